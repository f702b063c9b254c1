import Std.Data.HashSet.Basic
import Std.Sat.CNF.Basic

/-! The check of symmetries, and their constraints in encoding 1 of `format-spec/symmetries.md`. -/

namespace Ratchet

open Std.Sat

/-- The image of each variable's positive literal. A variable that is not listed stays. -/
structure Permutation where
  images : Std.HashMap Nat (Literal Nat)

def Permutation.apply (permutation : Permutation) (literal : Literal Nat) : Literal Nat :=
  match permutation.images[literal.1]? with
  | some image => (image.1, image.2 == literal.2)
  | none => literal

structure Symmetries where
  generators : List Permutation
  /-- The literals by which assignments are compared. -/
  order : List (Literal Nat)
  /-- The first variable that the constraints may use for themselves. -/
  fresh : Nat

namespace Symmetries

/-- The literals of the order that the permutation moves, each with its image. -/
def moved (order : List (Literal Nat)) (permutation : Permutation) :
    List (Literal Nat × Literal Nat) :=
  (order.filter fun literal => permutation.apply literal != literal).map fun literal =>
    (literal, permutation.apply literal)

/-- Clauses with the same set of literals have the same normal form. -/
def normalForm (clause : CNF.Clause Nat) : CNF.Clause Nat :=
  (clause.mergeSort fun a b => 2 * a.1 + a.2.toNat ≤ 2 * b.1 + b.2.toNat).eraseDups

def isTautology (clause : CNF.Clause Nat) : Bool := clause.any (clause.contains ·.negate)

/-- Whether the permutation maps each clause to one of the formula, or to a tautology. -/
def isSymmetry (formula : CNF Nat) (known : Std.HashSet (CNF.Clause Nat))
    (permutation : Permutation) : Bool :=
  formula.clauses.all fun clause =>
    let image := clause.map permutation.apply
    image == clause || known.contains (normalForm image) || isTautology image

/-- Whether each generator is a symmetry of the formula, and the fresh variables are fresh. -/
def hold (symmetries : Symmetries) (formula : CNF Nat) : Bool :=
  let known := Std.HashSet.ofList (formula.clauses.toList.map normalForm)
  formula.clauses.all (·.all (·.1 < symmetries.fresh))
    && symmetries.generators.all fun generator =>
      isSymmetry formula known generator
        && (moved symmetries.order generator).all fun (literal, image) =>
          literal.1 < symmetries.fresh && image.1 < symmetries.fresh

/-- Adds the clauses for one permutation, and returns the next fresh variable too.
`guard` is false if all earlier literals equal their images. -/
def addChain (formula : CNF Nat) (fresh : Nat) (guard : CNF.Clause Nat) :
    List (Literal Nat × Literal Nat) → CNF Nat × Nat
  | [] => (formula, fresh)
  | (literal, image) :: rest =>
    if image = literal.negate then (formula.add (guard ++ [literal.negate]), fresh)
    else
      let formula := formula.add (guard ++ [literal.negate, image])
      if rest.isEmpty then (formula, fresh)
      else
        let formula := formula.add (guard ++ [literal.negate, (fresh, true)])
        let formula := formula.add (guard ++ [image, (fresh, true)])
        addChain formula (fresh + 1) [(fresh, false)] rest

/-- The formula with the lex-leader constraints of each generator. -/
def broken (symmetries : Symmetries) (formula : CNF Nat) : CNF Nat :=
  let add (sofar : CNF Nat × Nat) (generator : Permutation) :=
    addChain sofar.1 sofar.2 [] (moved symmetries.order generator)
  (symmetries.generators.foldl add (formula, symmetries.fresh)).1

end Ratchet.Symmetries
