import RatchetCore.Occurrences
import RatchetCore.Witness
import Std.Sat.CNF.Basic

/-!
ADD and DELETE of `format-spec/rules.md`.

Each function takes the state apart before it changes a table. Lean would copy a table that the
state still refers to.
-/

namespace Ratchet.Core

open Std.Sat

structure Addition where
  clause : Array Lit
  witness : Witness
  hints : Array Slot
  groups : List Group

structure State where
  clauses : Clauses
  assignment : Assignment := {}
  substitution : Substitution := {}
  occurrences : Occurrences := {}
  checked : Table Time := {}
  /-- No time in `assignment` or `checked` is later. -/
  clock : Time := 0

/-- Lean's variables count from 0, and those of DIMACS from 1. -/
@[inline] def encode (literal : Literal Nat) : Lit := 2 * (literal.1 + 1) + (!literal.2).toNat

namespace State

def initial (formula : CNF Nat) : State :=
  { clauses := ⟨#[#[]] ++ formula.clauses.map fun clause => (clause.map encode).toArray⟩ }

def delete (state : State) (slot : Slot) : State :=
  { state with clauses := ⟨state.clauses.items.setIfInBounds slot #[]⟩ }

def push (state : State) (clause : Array Lit) : State :=
  { state with clauses := ⟨state.clauses.items.push clause⟩ }

/-- WITNESS. What the first hints have made false stays so until the time `last`. -/
def checkWitness (state : State) (step : Addition) (last : Time) : Except Fault State :=
  let ⟨clauses, assignment, substitution, occurrences, checked, clock⟩ := state
  let slot := clauses.items.size
  let substitution := step.witness.write substitution
  if step.witness.isConsistent substitution then
    let endangered := step.witness.endangered substitution
    let occurrences := occurrences.enter clauses (slot - occurrences.covered)
    let occurrences := occurrences.prune clauses endangered
    let slots := slot :: endangered.flatMap fun lit => (occurrences.lists.get lit).toList
    let context : Context := ⟨clauses, substitution, step.clause, slot, clock⟩
    match checkCandidates context step.groups slots ⟨assignment, checked, clock + 1⟩ with
    | .error fault => .error fault
    | .ok ⟨assignment, checked, now⟩ =>
      .ok ⟨clauses, assignment, step.witness.erase substitution, occurrences, checked, max last now⟩
  else .error .twoImages

/-- Checks that the step's clause may be added. -/
def checkAddition (state : State) (step : Addition) : Except Fault State :=
  let ⟨clauses, assignment, substitution, occurrences, checked, clock⟩ := state
  -- This leaves a time before `last` for each group and each candidate.
  let last := clock + 1 + step.groups.length + clauses.items.size
  match refute clauses {} step.clause step.hints last 0 (falsify assignment last falseLit) with
  | ⟨status, assignment⟩ =>
    if status = .conflict then
      .ok ⟨clauses, assignment, substitution, occurrences, checked, last⟩
    else if status = .noConflict && !step.clause.isEmpty then
      checkWitness ⟨clauses, assignment, substitution, occurrences, checked, clock⟩ step last
    else .error (.firstHints status)

end Ratchet.Core.State
