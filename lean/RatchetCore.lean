import RatchetCore.Dimacs
import RatchetCore.Packed
import RatchetCore.Plan
