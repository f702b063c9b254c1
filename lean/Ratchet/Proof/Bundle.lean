import Ratchet.Proof.Cubes
import Ratchet.Proof.LexLeader
import Ratchet.Proof.Replay
import RatchetCore.Bundle

/-! No bundle for a satisfiable formula passes its check. -/

namespace Ratchet

open Std.Sat

theorem Bundle.not_check {bundle : Bundle} {formula : CNF Nat} {assignment : Nat → Bool}
    (sat : formula.Sat assignment) : ¬bundle.check formula := by
  intro h
  simp only [check, verdicts, Task.spawn, Bool.and_eq_true, List.map_cons, List.map_map, List.all_cons,
    List.all_map, List.all_eq_true, Function.comp, decide_eq_true_eq] at h
  obtain ⟨hold, covered, refuted⟩ := h
  obtain ⟨extension, satBroken⟩ := Symmetries.exists_sat_broken hold sat
  have satCover : (cover (bundle.parts.map (·.1))).Sat extension :=
    sat_cover satBroken <| List.forall_mem_map.2 fun part mem =>
      unsat_iff.2 fun _ sat => Core.verify_ne_refuted sat _ (refuted part mem)
  refine Core.verify_ne_refuted (assignment := extension) ?_ _ covered
  unfold coverPart
  split
  · exact sat_append.2 ⟨satBroken, satCover⟩
  · exact satCover

end Ratchet
