import Ratchet.Proof.State
import RatchetCore.Replay

/-! No replay of a satisfiable formula reaches the empty clause. -/

namespace Ratchet.Core

open Std.Sat

theorem replay_ne_refuted {bytes : ByteArray} {fuel : Nat} {reader : Reader} {state : State}
    {model : Model} (valid : state.Valid model) : replay bytes fuel reader state ≠ .refuted := by
  induction fuel generalizing reader state model with
  | zero => simp [replay, unfinished]
  | succ fuel ih =>
    unfold replay
    split
    · simp [unfinished]
    · simp
    · exact ih (Array.foldl_induction (fun _ state => State.Valid state model) valid
        fun _ _ valid => valid.delete _)
    · split
      · simp
      · obtain ⟨next, validNext, holds⟩ := State.checkAddition_sound valid ‹_›
        have ⟨_, mem, _⟩ := holds
        rw [if_neg (by simpa using Array.ne_empty_of_mem mem)]
        exact ih ((validNext.push holds).delete _)

theorem verify_ne_refuted {formula : CNF Nat} {assignment : Nat → Bool} (h : formula.Sat assignment)
    (certificate : ByteArray) : verify formula certificate ≠ .refuted := by
  rw [verify, if_neg]
  · exact replay_ne_refuted (State.valid_initial h)
  · intro hasEmpty
    obtain ⟨clause, mem, isEmpty⟩ := Array.any_eq_true'.1 hasEmpty
    simpa [List.isEmpty_iff.1 isEmpty] using Array.all_eq_true_iff_forall_mem.1 h _ mem

end Ratchet.Core
