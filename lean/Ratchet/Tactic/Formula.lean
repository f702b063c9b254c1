import Lean.Elab.Term
import Lean.Meta.Eval
import Std.Sat.CNF.Dimacs
import Ratchet.Tactic.Bundle
import Ratchet.Tactic.Kernel

/-! From a file to a formula's term, and from a term to its clauses. -/

namespace Ratchet.Tactic

open Lean Elab Std.Sat

/-- The formula with each clause spelled out, which is the only form that the kernel reads quickly. -/
def spellOut (formula : CNF Nat) : Expr :=
  let literalType := mkApp (mkConst ``Std.Sat.Literal [0]) Nat.mkType
  let clauseType := mkApp (mkConst ``List [0]) literalType
  let pair := mkApp2 (mkConst ``Prod.mk [0, 0]) Nat.mkType (mkConst ``Bool)
  let literal (literal : Std.Sat.Literal Nat) := mkApp2 pair (mkRawNatLit literal.1) (toExpr literal.2)
  let clauses := formula.clauses.map fun clause => listOf literalType (clause.toArray.map literal)
  let array := mkApp2 (mkConst ``Array.mk [0]) clauseType (listOf clauseType clauses)
  mkApp2 (mkConst ``CNF.mk [0]) Nat.mkType array

syntax kernelFlag := " +" noWs &"kernel "

/--
`cnf% "f.cnf"` is the formula in a DIMACS file or a bundle. Its variable 1 is Lean's variable 0.
`cnf% +kernel "f.cnf"` is the same for `ratchet +kernel`, and is noncomputable.
-/
elab "cnf% " kernel:(kernelFlag)? path:str : term => do
  let path ← resolve path
  let bundle ← BundleFolder.find? path
  let path := (bundle.map (·.formulaPath)).getD path
  let ignoreHeader := bundle.any (·.ignoreHeader)
  let bytes ← readFile path
  let formula ← inFile path (Dimacs.parse bytes ignoreHeader)
  if kernel.isSome then return ← addDefinition `_cnf formulaType (spellOut formula)
  -- A comment may hold any bytes, and a string may not.
  let text := (String.fromUTF8? bytes).getD formula.dimacs
  return mkApp2 (mkConst ``Dimacs.ofText) (mkStrLit text) (toExpr ignoreHeader)

def reduce (term : Expr) : CoreM Expr := do
  ofExceptKernelException (Lean.Kernel.whnf (← getEnv) {} term)

def stuck {α : Type} (term : Expr) : MetaM α :=
  throwError "the formula cannot be computed, because of{indentExpr term}"

def reduceList (list : Expr) : MetaM (Array Expr) := do
  let mut (items, rest) := (#[], ← reduce list)
  while rest.isAppOfArity ``List.cons 3 do
    items := items.push rest.appFn!.appArg!
    rest ← reduce rest.appArg!
  if rest.isAppOf ``List.nil then return items else stuck rest

def reduceLiteral (literal : Expr) : MetaM (Std.Sat.Literal Nat) := do
  let (var, sign) := (← reduce (.proj ``Prod 0 literal), ← reduce (.proj ``Prod 1 literal))
  let some var := if var.isConstOf ``Nat.zero then some 0 else var.rawNatLit? | stuck var
  return (var, sign.isConstOf ``Bool.true)

/-- Whether the term reads a DIMACS text, itself or through definitions. -/
def readsText (environment : Environment) (term : Expr) : Bool := Id.run do
  let mut seen : NameSet := {}
  let mut pending := term.getUsedConstants
  while let some name := pending.back? do
    pending := pending.pop
    if name == ``Dimacs.ofText then return true
    unless seen.contains name do
      seen := seen.insert name
      if let some (.defnInfo info) := environment.find? name then
        pending := pending ++ info.value.getUsedConstants
  return false

/-- Runs the formula's code. For the kernel, a formula that has none is reduced instead. -/
def evaluate (kernel : Bool) (formula : Expr) : MetaM (CNF Nat) := do
  let environment ← getEnv
  if formula.getUsedConstants.any (isNoncomputable environment ·) then
    unless kernel do throwError "the formula is noncomputable, so it needs `ratchet +kernel`"
    let clauses ← reduceList (.proj ``Array 0 (.proj ``CNF 0 formula))
    return ⟨← clauses.mapM fun clause => do (← reduceList clause).toList.mapM reduceLiteral⟩
  if kernel && readsText environment formula then
    throwError "the kernel cannot read a text, so use `cnf% +kernel`"
  unsafe Meta.evalExpr (CNF Nat) formulaType formula

end Ratchet.Tactic
