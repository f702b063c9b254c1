import Ratchet.Proof.Clauses
import RatchetCore.Symmetries
import Std.Data.HashSet.Lemmas

/-! A symmetry maps models to models, so the least model is at most its image. -/

namespace Ratchet.Symmetries

open Std.Sat

variable {formula : CNF Nat} {assignment : Nat → Bool} {permutation : Permutation}

def permuted (assignment : Nat → Bool) (permutation : Permutation) (var : Nat) : Bool :=
  value assignment (permutation.apply (var, true))

theorem value_permuted (literal : Literal Nat) :
    value (permuted assignment permutation) literal = value assignment (permutation.apply literal) := by
  simp only [value, permuted, Permutation.apply]
  cases permutation.images[literal.1]? with
  | none => simp
  | some image => cases literal.2 <;> simp only [] <;> cases assignment image.1 <;> simp

theorem mem_normalForm {clause : CNF.Clause Nat} {literal : Literal Nat} :
    literal ∈ normalForm clause ↔ literal ∈ clause := by
  simp [normalForm]

theorem sat_permuted (sat : formula.Sat assignment)
    (h : isSymmetry formula (.ofList (formula.clauses.toList.map normalForm)) permutation) :
    formula.Sat (permuted assignment permutation) := by
  rw [sat_iff] at sat ⊢
  intro clause mem
  suffices ∃ image ∈ clause.map permutation.apply, value assignment image by
    obtain ⟨_, inImage, isTrue⟩ := this
    obtain ⟨literal, inClause, rfl⟩ := List.mem_map.1 inImage
    exact ⟨literal, inClause, by rwa [value_permuted]⟩
  have fits := Array.all_eq_true_iff_forall_mem.1 h clause mem
  simp only [Bool.or_eq_true, beq_iff_eq] at fits
  generalize clause.map permutation.apply = image at fits
  obtain (rfl | known) | tautology := fits
  · exact sat _ mem
  · rw [Std.HashSet.contains_ofList, List.contains_iff_mem] at known
    obtain ⟨other, inFormula, same⟩ := List.mem_map.1 known
    obtain ⟨literal, inOther, isTrue⟩ := sat other (by simpa using inFormula)
    exact ⟨literal, mem_normalForm.1 (same ▸ mem_normalForm.2 inOther), isTrue⟩
  · obtain ⟨literal, positive, negative⟩ := List.any_eq_true.1 tautology
    by_cases isTrue : value assignment literal
    · exact ⟨literal, positive, isTrue⟩
    · exact ⟨literal.negate, List.contains_iff_mem.1 negative, by simpa using isTrue⟩

/-- The values of the order's literals, as a binary number. -/
def rank (assignment : Nat → Bool) : List (Literal Nat) → Nat
  | [] => 0
  | literal :: rest => (if value assignment literal then 2 ^ rest.length else 0) + rank assignment rest

theorem rank_lt (assignment : Nat → Bool) (order : List (Literal Nat)) :
    rank assignment order < 2 ^ order.length := by
  induction order <;> grind [rank]

/-- At the first pair whose values differ, the literal is false and its image true. -/
def AtMost (assignment : Nat → Bool) : List (Literal Nat × Literal Nat) → Prop
  | [] => True
  | (literal, image) :: rest =>
    (value assignment literal → value assignment image) ∧
      (value assignment literal = value assignment image → AtMost assignment rest)

theorem atMost_of_rank_le {order : List (Literal Nat)}
    (h : rank assignment order ≤ rank (permuted assignment permutation) order) :
    AtMost assignment (moved order permutation) := by
  induction order with
  | nil => trivial
  | cons literal rest ih =>
    have := rank_lt (permuted assignment permutation) rest
    simp only [rank, value_permuted] at h
    simp only [moved, List.filter_cons] at ih ⊢
    split
    · exact ⟨by grind, fun same => ih (by grind)⟩
    · exact ih (by grind)

theorem exists_least {assignment : Nat → Bool} (order : List (Literal Nat)) (sat : formula.Sat assignment) :
    ∃ least, formula.Sat least ∧ ∀ other, formula.Sat other → rank least order ≤ rank other order := by
  by_cases h : ∃ other, formula.Sat other ∧ rank other order < rank assignment order
  · have ⟨other, satOther, _⟩ := h
    exact exists_least order satOther
  · exact ⟨assignment, sat, by grind⟩
termination_by rank assignment order

end Ratchet.Symmetries
