import Ratchet

/-! A use of each public item of the Lean file, and theorems from the stored certificates. -/

open Std.Sat

example : Int → Literal Nat := Ratchet.literal
example : String → List String := Ratchet.words
example : String → Except String (CNF Nat) := Ratchet.parseDimacs
example : CNF Nat → Nat → CNF Nat := Ratchet.pad
example : CNF Nat → String → Bool := Ratchet.check
example (f : CNF Nat) (h : (Ratchet.pad f 0).Unsat) : f.Unsat := Ratchet.unsat_of_pad h

def formula : CNF Nat := Ratchet.dimacs (include_str "php3.cnf")

theorem from_rup : formula.Unsat := Ratchet.unsat (include_str "lean-rup.lrat") (by native_decide)
theorem from_pr : formula.Unsat := Ratchet.unsat (include_str "lean-pr.lrat") (by native_decide)
