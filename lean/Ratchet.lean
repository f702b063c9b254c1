import Std.Tactic.BVDecide

/-!
From a certificate that `ratchet check --lean` has written to a theorem:

```lean
def formula := Ratchet.dimacs (include_str "f.cnf")

theorem formula_unsat : formula.Unsat :=
  Ratchet.unsat (include_str "f.lrat") (by native_decide)
```

The checker and its proof of soundness are Lean's own.
-/

namespace Ratchet

open Std.Sat Std.Tactic.BVDecide

/-- A DIMACS literal. Lean's variables count from 0, so the number 1 is the variable 0. -/
def literal (number : Int) : Literal Nat := (number.natAbs - 1, number > 0)

/-- The words of a line, without the header and without a comment. -/
def words (line : String) : List String :=
  let all := (line.split Char.isWhitespace).toStringList.filter (!·.isEmpty)
  let body := if all.take 2 == ["p", "cnf"] then all.drop 4 else all
  body.takeWhile (!·.startsWith "c")

/-- The clauses of a DIMACS file, in their order. The header's counts are not looked at. -/
def parseDimacs (text : String) : Except String (CNF Nat) := do
  let mut formula := CNF.empty
  let mut clause := #[]
  let lines := (text.dropPrefix "\uFEFF").toString.splitOn "\n"
  for word in (lines.flatMap words).takeWhile (!·.startsWith "%") do
    let some number := word.toInt? | throw s!"expected a literal, found {word.quote}"
    if number == 0 then
      formula := formula.add clause.toList
      clause := #[]
    else
      clause := clause.push (literal number)
  unless clause.isEmpty do throw "the file ends inside a clause"
  return formula

/-- The same, where a malformed file has no clauses, and so is never proved unsatisfiable. -/
def dimacs (text : String) : CNF Nat := (parseDimacs text).toOption.getD .empty

/-- Adds a clause that always holds. Lean's checker takes no variable above the formula's largest. -/
def pad (formula : CNF Nat) (var : Nat) : CNF Nat := formula.add [(var, true), (var, false)]

theorem unsat_of_pad {formula : CNF Nat} {var : Nat} (h : (pad formula var).Unsat) :
    formula.Unsat := by
  intro assignment
  have := h assignment
  cases value : assignment var <;> simpa [pad, value] using this

/-- Whether the certificate refutes the formula. Its first step is the clause to pad with. -/
def check (formula : CNF Nat) (certificate : String) : Bool :=
  match LRAT.parseLRATProof certificate.toUTF8 with
  | .error _ => false
  | .ok steps =>
    match (steps[0]? : Option LRAT.IntAction) with
    | some (.addRup _ clause _) => LRAT.check (steps.drop 1) (pad formula (literal clause[0]!).1)
    | _ => false

theorem unsat {formula : CNF Nat} (certificate : String) (h : check formula certificate = true) :
    formula.Unsat := by
  unfold check at h
  split at h
  · contradiction
  · split at h
    · exact unsat_of_pad (LRAT.check_sound _ _ h)
    · contradiction

end Ratchet
