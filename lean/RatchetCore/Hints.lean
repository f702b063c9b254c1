import RatchetCore.Table

/-! ASSUME and HINT of `format-spec/rules.md`. This is the checker's inner loop. -/

namespace Ratchet.Core

/-- The variable `v` of DIMACS is `2 * v`, and its negation `2 * v + 1`. Variable 0 is constant. -/
scoped notation "Lit" => Nat

/-- A clause's place in the checker. No place is used twice, and 0 is never used. -/
scoped notation "Slot" => Nat

/-- The value of the checker's clock. -/
scoped notation "Time" => Nat

@[inline] def trueLit : Lit := 0
@[inline] def falseLit : Lit := 1
@[inline] def negate (lit : Lit) : Lit := lit ^^^ 1

/-- The clause in each slot. A clause that is not live is empty. -/
abbrev Clauses := Table (Array Lit)

/-- For each literal, the last time at which it is false. So advancing the clock undoes it. -/
abbrev Assignment := Table Time

@[inline] def isFalse (assignment : Assignment) (now : Time) (lit : Lit) : Bool :=
  now ≤ assignment.get lit

@[inline] def falsify (assignment : Assignment) (now : Time) (lit : Lit) : Assignment :=
  if isFalse assignment now lit then assignment else assignment.set lit now

/-- For each variable, the XOR of its literals with their images. So 0 leaves a variable alone. -/
abbrev Substitution := Table Nat

@[inline] def image (substitution : Substitution) (lit : Lit) : Lit :=
  lit ^^^ substitution.get (lit / 2)

/-- The clause's one open literal. It is `falseLit` if there is none, and `trueLit` if several. -/
def implied (assignment : Assignment) (now : Time) (clause : Array Lit) : Lit :=
  clause.foldl (init := falseLit) fun unit lit =>
    if isFalse assignment now lit then unit
    else if unit = falseLit || unit = lit then lit
    else trueLit

inductive Status
  | conflict
  | noConflict
  | hintNotLive
  | hintNotUnit
  deriving DecidableEq

structure Outcome where
  status : Status
  assignment : Assignment

/-- HINT each of the hints from `index` on. -/
def propagate (clauses : Clauses) (hints : Array Slot) (now : Time) (index : Nat)
    (assignment : Assignment) : Outcome :=
  if h : index < hints.size then
    let clause := clauses.get hints[index]
    let unit := implied assignment now clause
    if unit = falseLit then
      ⟨if clause.isEmpty then .hintNotLive else .conflict, assignment⟩
    else if unit ≠ trueLit then
      propagate clauses hints now (index + 1) (falsify assignment now (negate unit))
    else if clause.any fun lit => isFalse assignment now (negate lit) then
      propagate clauses hints now (index + 1) assignment
    else ⟨.hintNotUnit, assignment⟩
  else ⟨.noConflict, assignment⟩

/-- ASSUME the image of each of the clause's literals from `index` on, and then HINT each hint. -/
def refute (clauses : Clauses) (substitution : Substitution) (clause : Array Lit)
    (hints : Array Slot) (now : Time) (index : Nat) (assignment : Assignment) : Outcome :=
  if h : index < clause.size then
    let lit := image substitution clause[index]
    if isFalse assignment now (negate lit) then ⟨.conflict, assignment⟩
    else refute clauses substitution clause hints now (index + 1) (falsify assignment now lit)
  else propagate clauses hints now 0 assignment

end Ratchet.Core
