import Ratchet.Tactic
import Waerden.Encoding

/-! The van der Waerden number W(3; 3) is 27. -/

open Waerden

/-- However 1 to 27 are coloured with three colours, three equally spaced numbers have one colour. -/
theorem upper_bound (colour : Nat → Fin 3) :
    ∃ a d, 0 < a ∧ 0 < d ∧ a + 2 * d ≤ 27 ∧ ∀ i < 3, colour (a + i * d) = colour a :=
  progression_of_unsat (colours := 3) (length := 3) (n := 27) (by decide) (by ratchet "bundle") colour

/-- For 1 to 26 there is a colouring without such numbers. -/
theorem lower_bound :
    ∃ colour : Nat → Fin 3,
      ¬∃ a d, 0 < a ∧ 0 < d ∧ a + 2 * d ≤ 26 ∧ ∀ i < 3, colour (a + i * d) = colour a :=
  colouring_of_sat (colours := 3) (length := 3) (n := 26) (by decide) (by decide)
    (by ratchet +kernel "lower")

#print axioms upper_bound
#print axioms lower_bound
