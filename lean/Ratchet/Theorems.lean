import Ratchet.Proof.Bundle
import RatchetCore.Packed

/-!
What is proved. `CNF`, `Sat` and `Unsat` are those of Lean's standard library. Each conclusion is in
those terms alone, so a theorem that you get from here needs no trust in any definition of ours.
-/

namespace Ratchet

open Std.Sat

variable {formula : CNF Nat}

/-- The checker for RUP, RAT, PR and SR steps accepts no certificate of a formula with a model. -/
theorem verify_sound (certificate : ByteArray) (h : verify formula certificate = .refuted) :
    formula.Unsat :=
  unsat_iff.2 fun _ sat => Core.verify_ne_refuted sat certificate h

/-- Cube and conquer, where each assignment that satisfies the formula satisfies some cube. -/
theorem unsat_of_cubes_of_rest (cubes : List Cube) (rest : (formula ++ cover cubes).Unsat)
    (parts : ∀ cube ∈ cubes, (withCube formula cube).Unsat) : formula.Unsat :=
  unsat_iff.2 fun _ sat => unsat_iff.1 rest _ (sat_append.2 ⟨sat, sat_cover sat parts⟩)

/-- The same, where each assignment at all satisfies some cube. -/
theorem unsat_of_cubes (cubes : List Cube) (covers : (cover cubes).Unsat)
    (parts : ∀ cube ∈ cubes, (withCube formula cube).Unsat) : formula.Unsat :=
  unsat_iff.2 fun _ sat => unsat_iff.1 covers _ (sat_cover sat parts)

/-- The lex-leader constraints for symmetries of a formula keep it satisfiable. -/
theorem unsat_of_broken (symmetries : Symmetries) (hold : symmetries.hold formula = true)
    (refuted : (symmetries.broken formula).Unsat) : formula.Unsat :=
  unsat_iff.2 fun _ sat => (Symmetries.exists_sat_broken hold sat).elim (unsat_iff.1 refuted)

/-- Symmetries, cubes and certificates together refute the original formula. -/
theorem Bundle.check_sound (bundle : Bundle) (h : bundle.check formula = true) : formula.Unsat :=
  unsat_iff.2 fun _ sat => Bundle.not_check sat h

/-! The tactic applies the following. With `+kernel` it applies those of `Proof/Kernel.lean`. -/

theorem Packed.refutes_sound (formula : CNF Nat) (packed : String)
    (h : Packed.refutes formula packed = true) : formula.Unsat :=
  have ⟨certificate, _, h⟩ := List.any_eq_true.1 h
  verify_sound certificate (of_decide_eq_true h)

theorem Packed.bundleRefutes_sound (formula : CNF Nat) (isRest : Bool) (packed : String)
    (h : Packed.bundleRefutes formula isRest packed = true) : formula.Unsat :=
  have ⟨bundle, _, h⟩ := (Option.any_eq_true _ _).1 h
  bundle.check_sound h

theorem Packed.satisfies_sound (formula : CNF Nat) (packed : String)
    (h : Packed.satisfies formula packed = true) : ∃ assignment, formula.Sat assignment :=
  have ⟨_, _, h⟩ := List.any_eq_true.1 h
  ⟨_, h⟩

end Ratchet
