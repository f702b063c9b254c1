import Std.Sat.CNF.Basic

/-! The standard library's formulas, in terms of literals. -/

namespace Ratchet

open Std.Sat

def value (assignment : Nat → Bool) (literal : Literal Nat) : Bool := assignment literal.1 == literal.2

@[simp] theorem value_negate (assignment : Nat → Bool) (literal : Literal Nat) :
    value assignment literal.negate = !value assignment literal := by
  simp only [value, Literal.negate]
  cases assignment literal.1 <;> cases literal.2 <;> rfl

theorem sat_iff {assignment : Nat → Bool} {formula : CNF Nat} :
    formula.Sat assignment ↔ ∀ clause ∈ formula.clauses, ∃ literal ∈ clause, value assignment literal := by
  simp only [CNF.Sat, CNF.eval, Array.all_eq_true_iff_forall_mem, CNF.Clause.eval, List.any_eq_true, value]

theorem unsat_iff {formula : CNF Nat} : formula.Unsat ↔ ∀ assignment, ¬formula.Sat assignment := by
  simp [CNF.Unsat, CNF.Sat]

theorem sat_append {assignment : Nat → Bool} {first second : CNF Nat} :
    (first ++ second).Sat assignment ↔ first.Sat assignment ∧ second.Sat assignment := by
  simp [CNF.Sat]

end Ratchet
