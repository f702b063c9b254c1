import Ratchet.Proof.Table
import RatchetCore.State

/-! What the checker's literals, clauses and substitutions mean. -/

namespace Ratchet.Core

open Std.Sat

/-- A truth value for each literal. -/
structure Model where
  value : Lit → Bool
  value_true : value trueLit = true
  value_negate (lit : Lit) : value (negate lit) = !value lit

theorem negate_div (lit : Lit) : negate lit / 2 = lit / 2 := by
  simp [negate, Nat.xor_div_two]

theorem negate_mod (lit : Lit) : negate lit % 2 = 1 - lit % 2 := by
  have := Nat.xor_mod_two_eq_one (a := lit) (b := 1)
  unfold negate
  omega

theorem eq_or_eq_negate {a b : Lit} (h : a / 2 = b / 2) : b = a ∨ b = negate a := by
  have := negate_div a
  have := negate_mod a
  omega

theorem image_negate (substitution : Substitution) (lit : Lit) :
    image substitution (negate lit) = negate (image substitution lit) := by
  rw [image, negate_div, image, negate, negate]
  ac_rfl

@[simp] theorem default_eq_zero : (default : Nat) = 0 := rfl

@[simp] theorem default_eq_empty : (default : Array Nat) = #[] := rfl

@[simp] theorem image_empty (lit : Lit) : image {} lit = lit := by simp [image]

namespace Model

def Holds (model : Model) (clause : Array Lit) : Prop := ∃ lit ∈ clause, model.value lit = true

def Satisfies (model : Model) (clauses : Clauses) : Prop :=
  ∀ slot, clauses.get slot ≠ #[] → model.Holds (clauses.get slot)

theorem value_false (model : Model) : model.value falseLit = false := by
  simpa [model.value_true, show negate trueLit = falseLit from rfl] using model.value_negate trueLit

/-- The model that gives each literal the value of its image. -/
def after (model : Model) (substitution : Substitution) (h : image substitution trueLit = trueLit) :
    Model where
  value lit := model.value (image substitution lit)
  value_true := by rw [h, model.value_true]
  value_negate lit := by rw [image_negate, model.value_negate]

def ofAssignment (assignment : Nat → Bool) : Model where
  value lit := (lit / 2 = 0 || assignment (lit / 2 - 1)) == decide (lit % 2 = 0)
  value_true := rfl
  value_negate lit := by
    rw [negate_div, negate_mod]
    rcases Nat.mod_two_eq_zero_or_one lit with h | h <;> simp [h]

theorem value_encode (assignment : Nat → Bool) (literal : Literal Nat) :
    (ofAssignment assignment).value (encode literal) = (assignment literal.1 == literal.2) := by
  obtain ⟨v, sign⟩ := literal
  have var : encode (v, sign) / 2 = v + 1 := by cases sign <;> simp [encode] <;> omega
  have positive : encode (v, sign) % 2 = 0 ↔ sign := by cases sign <;> simp [encode]
  simp only [ofAssignment, var, positive]
  simp

end Ratchet.Core.Model
