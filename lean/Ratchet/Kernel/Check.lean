import Std.Sat.CNF.Basic

/-!
A checker for RUP and RAT steps that Lean's kernel can run.

The kernel is fast only at arithmetic on large numbers and at recursors. So a set of literals is a
bit mask, and the definitions use no pattern matching, type classes or `if`.

Nothing is updated either. One tree holds all clauses of the proof, numbered in their order, and the
clause `id` is live at the step `now` if `id < now ≤ death`. So chunks of steps are checked apart.
-/

namespace Ratchet.Kernel

open Std.Sat

noncomputable section

/-- A node's death and mask cover those of its leaves, so it serves as their occurrence list.
The kernel hashes a number by its low bits, so a salted mask has 32 arbitrary ones below it. -/
inductive Tree
  | leaf (death salted : Nat)
  | node (middle death salted : Nat) (left right : Tree)

inductive Hints
  /-- No conflict yet. -/
  | stop
  /-- The literal and its negation are both false. -/
  | clash (lit : Nat)
  | conflict (id : Nat)
  | unit (id lit : Nat) (rest : Hints)

inductive Steps
  | done
  | rup (hints : Hints) (rest : Steps)
  /-- There is a group for each candidate, in the order of their ids. -/
  | rat (hints : Hints) (pivot : Nat) (groups : List Hints) (rest : Steps)

def both (first second : Bool) : Bool := Bool.rec false second first

def bit (lit : Nat) : Nat := Nat.shiftLeft (nat_lit 1) lit

def negationBit (lit : Nat) : Nat := bit (Nat.xor lit (nat_lit 1))

def subset (small large : Nat) : Bool := Nat.beq (Nat.land small large) small

namespace Tree

def death (tree : Tree) : Nat := tree.rec (fun death _ => death) fun _ death _ _ _ _ _ => death

def mask (tree : Tree) : Nat :=
  Nat.shiftRight (tree.rec (fun _ salted => salted) fun _ _ salted _ _ _ _ => salted) (nat_lit 32)

def find (tree : Tree) (id : Nat) : Tree :=
  tree.rec leaf fun middle _ _ _ _ left right => Bool.rec left right (Nat.ble middle id)

def clause (tree : Tree) (id : Nat) : Nat := (tree.find id).mask

def deathOf (tree : Tree) (id : Nat) : Nat := (tree.find id).death

def isLive (tree : Tree) (now id : Nat) : Bool :=
  both (Nat.ble (Nat.succ id) now) (Nat.ble now (tree.deathOf id))

/-- Whether the tree may have a clause with all of `lits` that lives until `now`. -/
def mayHave (tree : Tree) (now lits : Nat) : Bool :=
  both (Nat.ble now tree.death) (subset lits tree.mask)

/-- Whether each node on the way to `id` covers this death and these literals. -/
def covers (tree : Tree) (id death lits : Nat) : Bool :=
  tree.rec (fun _ _ => true) fun middle last salted _ _ left right =>
    both ((leaf last salted).mayHave death lits) (Bool.rec left right (Nat.ble middle id))

def isIndexed (tree : Tree) (id : Nat) : Bool := tree.covers id (tree.deathOf id) (tree.clause id)

/-- Puts the live clauses that have all of `lits` before a list. -/
def candidates (tree : Tree) (now lits : Nat) : List Nat → List Nat :=
  tree.rec
    (fun death salted later =>
      Bool.rec later ((leaf death salted).mask :: later) ((leaf death salted).mayHave now lits))
    fun middle death salted _ _ left right later =>
      Bool.rec later (left (Bool.rec (right later) later (Nat.ble now middle)))
        ((leaf death salted).mayHave now lits)

end Tree

/-- Takes the mask of the false literals through the hints. At a `stop` it asks `finish`. -/
def follow (tree : Tree) (now : Nat) (finish : Nat → Bool) (hints : Hints) : Nat → Bool :=
  hints.rec finish
    (fun lit falses => both (subset (bit lit) falses) (subset (negationBit lit) falses))
    (fun id falses => both (tree.isLive now id) (subset (tree.clause id) falses))
    fun id lit _ next falses =>
      both (both (tree.isLive now id) (subset (Nat.xor (tree.clause id) (bit lit)) falses))
        (next (Nat.lor falses (negationBit lit)))

def refutes (tree : Tree) (now : Nat) (hints : Hints) (falses : Nat) : Bool :=
  follow tree now (fun _ => false) hints falses

def checkGroups (tree : Tree) (now pivot falses : Nat) (candidates : List Nat) : List Hints → Bool :=
  candidates.rec (fun _ => true) fun candidate _ next groups =>
    groups.rec false fun hints rest _ =>
      both (refutes tree now hints (Nat.lor falses (Nat.xor candidate (negationBit pivot)))) (next rest)

def checkRat (tree : Tree) (now : Nat) (hints : Hints) (pivot : Nat) (groups : List Hints) : Bool :=
  both (both (Nat.ble (nat_lit 2) pivot) (subset (bit pivot) (tree.clause now)))
    (follow tree now
      (fun falses => checkGroups tree now pivot falses (tree.candidates now (negationBit pivot) []) groups)
      hints (tree.clause now))

/-- Checks the steps that add the clauses from the last argument up to `stop`. -/
def checkSteps (tree : Tree) (steps : Steps) (stop : Nat) : Nat → Bool :=
  steps.rec (Nat.beq stop)
    (fun hints _ next now =>
      both (both (tree.isIndexed now) (refutes tree now hints (tree.clause now))) (next (Nat.succ now)))
    fun hints pivot groups _ next now =>
      both (both (tree.isIndexed now) (checkRat tree now hints pivot groups)) (next (Nat.succ now))

def maskOf (clause : CNF.Clause Nat) : Nat :=
  clause.rec (nat_lit 0) fun literal _ others =>
    Nat.lor others
      (bit (Nat.add (Nat.mul (nat_lit 2) literal.1) (Bool.rec (nat_lit 3) (nat_lit 2) literal.2)))

/-- Checks that the tree has these clauses from the last argument up to `stop`, or never uses them. -/
def checkInputs (tree : Tree) (clauses : List (CNF.Clause Nat)) (stop : Nat) : Nat → Bool :=
  clauses.rec (Nat.beq stop) fun clause _ next id =>
    both
      (Bool.rec true (both (tree.isIndexed id) (subset (maskOf clause) (tree.clause id)))
        (Nat.ble stop (tree.deathOf id)))
      (next (Nat.succ id))

/-- Whether the clause `id` is empty, and live at the step `now`. -/
def checkEmpty (tree : Tree) (now id : Nat) : Bool :=
  both (tree.isLive now id) (Nat.beq (tree.clause id) (nat_lit 0))

/-- Whether each clause holds if just the variables in the mask `trues` are true. -/
def checkModel (clauses : List (CNF.Clause Nat)) (trues : Nat) : Bool :=
  clauses.rec true fun clause _ others =>
    both (CNF.Clause.eval trues.testBit clause) others

end

end Ratchet.Kernel
