import RatchetCore.Hints

/-! WITNESS of `format-spec/rules.md`, for RAT, PR and SR steps alike. -/

namespace Ratchet.Core

/-- Literals with their images. A literal that is made true has the image `trueLit`. -/
abbrev Witness := List (Lit × Lit)

namespace Witness

def write (witness : Witness) (substitution : Substitution) : Substitution :=
  witness.foldl (fun table (lit, target) => table.set (lit / 2) (lit ^^^ target)) substitution

def erase (witness : Witness) (substitution : Substitution) : Substitution :=
  witness.foldl (fun table (lit, _) => table.set (lit / 2) 0) substitution

/-- Whether the constants stay as they are, and no variable got two images. -/
def isConsistent (witness : Witness) (substitution : Substitution) : Bool :=
  image substitution trueLit = trueLit
    && witness.all fun (lit, target) => image substitution lit = target

/-- The literals that change into anything but true. A clause without one needs no check. -/
def endangered (witness : Witness) (substitution : Substitution) : List Lit :=
  (witness.flatMap fun (lit, _) => [lit, negate lit]).filter fun lit =>
    image substitution lit ≠ lit && image substitution lit ≠ trueLit

end Witness

structure Group where
  slot : Slot
  hints : Array Slot

inductive Fault
  | firstHints (status : Status)
  | twoImages
  | candidate (slot : Slot) (status : Status)

/-- What stays the same while a step's candidates are checked. -/
structure Context where
  clauses : Clauses
  substitution : Substitution
  /-- The new clause, and the slot that it will get. -/
  lemma : Array Lit
  slot : Slot
  /-- The time before the step. -/
  start : Time

@[inline] def Context.clause (context : Context) (slot : Slot) : Array Lit :=
  if slot = context.slot then context.lemma else context.clauses.get slot

@[inline] def Context.isCandidate (context : Context) (slot : Slot) : Bool :=
  slot = context.slot
    || (context.clauses.get slot).any fun lit => image context.substitution lit ≠ lit

/-- What changes meanwhile. Each candidate is checked at a time of its own. -/
structure Progress where
  assignment : Assignment
  /-- For each slot, when its clause was last checked as a candidate. -/
  checked : Table Time
  now : Time

/-- Checks the groups of candidates. With `once`, it skips those that this step has checked. -/
def checkGroups (context : Context) (once : Bool) : List Group → Progress → Except Fault Progress
  | [], progress => .ok progress
  | ⟨slot, hints⟩ :: rest, ⟨assignment, checked, now⟩ =>
    if (once && context.start < checked.get slot) || !context.isCandidate slot then
      checkGroups context once rest ⟨assignment, checked, now⟩
    else
      match refute context.clauses context.substitution (context.clause slot) hints now 0 assignment with
      | ⟨.conflict, assignment⟩ =>
        checkGroups context once rest ⟨assignment, checked.set slot now, now + 1⟩
      | ⟨status, _⟩ => .error (.candidate slot status)

/-- Checks the step's groups, and then each of `slots` that had none, without hints. -/
def checkCandidates (context : Context) (groups : List Group) (slots : List Slot)
    (progress : Progress) : Except Fault Progress :=
  match checkGroups context false groups progress with
  | .error fault => .error fault
  | .ok progress => checkGroups context true (slots.map (⟨·, #[]⟩)) progress

end Ratchet.Core
