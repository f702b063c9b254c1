import RatchetCore.Reader

/-!
Turns a valid certificate into what the kernel's checker wants: each hint with its literal, and each
clause with its last use. No theorem depends on this file.
-/

namespace Ratchet.Core

open Std.Sat

inductive Ending
  | stop
  | clash (lit : Lit)
  | conflict (slot : Slot)
  deriving Inhabited

/-- The hints that propagate, each with the literal that it makes true, and what comes after them. -/
structure Chain where
  units : Array (Slot × Lit) := #[]
  ending : Ending
  deriving Inhabited

structure Derivation where
  hints : Chain
  /-- For a RAT step, each candidate with its group, by rising slots. -/
  groups : Array (Slot × Chain)
  deriving Inhabited

structure Plan where
  /-- The formula's clauses and then the lemmas, from slot 1 on. -/
  clauses : Clauses
  /-- For each clause, the slot of the last lemma that cites it. -/
  deaths : Table Slot := {}
  /-- One for each lemma. -/
  derivations : Array Derivation := #[]

partial def traceHints (clauses : Clauses) (hints : Array Slot) (now : Time) (index : Nat)
    (units : Array (Slot × Lit)) (assignment : Assignment) : Chain × Assignment :=
  if h : index < hints.size then
    let slot := hints[index]
    let unit := implied assignment now (clauses.get slot)
    if unit = falseLit then (⟨units, .conflict slot⟩, assignment)
    else if unit = trueLit || isFalse assignment now (negate unit) then
      traceHints clauses hints now (index + 1) units assignment
    else
      let assignment := assignment.set (negate unit) now
      traceHints clauses hints now (index + 1) (units.push (slot, unit)) assignment
  else (⟨units, .stop⟩, assignment)

def trace (clauses : Clauses) (hints : Array Slot) (now : Time) :
    (assumed : List Lit) → Assignment → Chain × Assignment
  | [], assignment => traceHints clauses hints now 0 #[] assignment
  | lit :: rest, assignment =>
    if isFalse assignment now (negate lit) then ({ ending := .clash lit }, assignment)
    else trace clauses hints now rest (falsify assignment now lit)

def Chain.cite (chain : Chain) (citer : Slot) (deaths : Table Slot) : Table Slot :=
  let deaths := chain.units.foldl (fun deaths (slot, _) => deaths.set slot citer) deaths
  if let .conflict slot := chain.ending then deaths.set slot citer else deaths

/-- The plan for a certificate that `verify` accepts. It fails if a step needs PR or SR. -/
def plan (formula : CNF Nat) (bytes : ByteArray) : Except String Plan := do
  let mut clauses := (State.initial formula).clauses
  if let some index := formula.clauses.findIdx? (·.isEmpty) then
    let deaths := Table.set {} (index + 1) clauses.items.size
    return ⟨⟨clauses.items.push #[]⟩, deaths, #[⟨{ ending := .conflict (index + 1) }, #[]⟩]⟩
  let mut live := clauses
  let mut reader := Reader.initial formula bytes
  let mut occurrences : Occurrences := {}
  let mut assignment : Assignment := {}
  let mut deaths : Table Slot := {}
  let mut derivations := #[]
  let mut clock := 0
  repeat
    match reader.next bytes with
    | .finished | .malformed _ => throw "the certificate is not valid"
    | .deletion slots next =>
      reader := next
      live := slots.foldl (·.set · #[]) live
    | .addition id _ step replaced next =>
      reader := next
      let slot := clauses.items.size
      let last := clock + slot
      let (hints, after) := trace live step.hints last step.clause.toList assignment
      assignment := after
      deaths := hints.cite slot deaths
      let mut groups := #[]
      if let .stop := hints.ending then
        let pivot := step.clause[0]!
        unless step.witness.all (· == (pivot, trueLit)) do
          throw s!"step {id}: the kernel takes no PR or SR step (see `--rules-out rat`)"
        occurrences := (occurrences.enter live (slot - occurrences.covered)).prune live [negate pivot]
        let given := Std.HashMap.ofList (step.groups.map fun group => (group.slot, group.hints))
        for candidate in (occurrences.lists.get (negate pivot)).eraseReps do
          clock := clock + 1
          let assumed := (live.get candidate).toList.filter (· ≠ negate pivot)
          let (group, after) := trace live (given.getD candidate #[]) clock assumed assignment
          assignment := after
          deaths := group.cite slot deaths
          groups := groups.push (candidate, group)
      clock := last
      derivations := derivations.push ⟨hints, groups⟩
      clauses := clauses.set slot step.clause
      live := (live.set slot step.clause).set replaced #[]
      if step.clause.isEmpty then break
  return ⟨clauses, deaths, derivations⟩

def maskOf (clause : Array Lit) : Nat := clause.foldl (fun mask lit => mask ||| 1 <<< lit) 0

end Ratchet.Core
