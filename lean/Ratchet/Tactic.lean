import Lean.Elab.Tactic.Basic
import Lean.Elab.Tactic.ElabTerm
import Lean.Meta.Native
import Ratchet.Tactic.Formula
import Ratchet.Theorems
import Std.Sat.CNF.Dimacs

/-!
The tactic `ratchet`. It only builds proofs, which Lean checks:

```lean
theorem f_unsat : (cnf% "f.cnf").Unsat := by ratchet "f.lrat"
```
-/

namespace Ratchet.Tactic

open Lean Elab Std.Sat

structure Goal where
  type : Expr
  formula : Expr
  clauses : CNF Nat
  wantsModel : Bool
  /-- Whether the kernel alone must check the proof. -/
  kernel : Bool

def Goal.read (type : Expr) (kernel : Bool) : MetaM Goal := do
  let formula ← Meta.mkFreshExprMVar formulaType
  let assignmentType ← mkArrow Nat.mkType (mkConst ``Bool)
  let satisfies := mkApp3 (mkConst ``CNF.Sat [0]) Nat.mkType (.bvar 0) formula
  let hasModel := mkApp2 (mkConst ``Exists [1]) assignmentType (.lam `a assignmentType satisfies .default)
  let fits (pattern : Expr) := Meta.withReducible (Meta.isDefEq type pattern)
  let wantsModel ← fits hasModel
  unless wantsModel || (← fits (unsatType formula)) do
    throwError "expected the goal `formula.Unsat` or `∃ a, formula.Sat a`, for a `Std.Sat.CNF Nat`"
  let formula ← instantiateMVars formula
  if formula.hasFVar || formula.hasMVar then
    throwError "the formula must not depend on variables:{indentExpr formula}"
  return ⟨type, formula, ← evaluate kernel formula, wantsModel, kernel⟩

/-- Runs `check` on the arguments as machine code, and applies the theorem `sound` if it holds. -/
def natively (check sound : Name) (arguments : Array Expr) : MetaM (Option Expr) := do
  match ← Meta.nativeEqTrue `ratchet (mkAppN (mkConst check) arguments) (← getRef) with
  | .success proof => return mkApp (mkAppN (mkConst sound) arguments) proof
  | .notTrue => return none

def packed (files : List ByteArray) : Expr := mkStrLit (Packed.pack files)

def fromCertificate (goal : Goal) (path : System.FilePath) : MetaM Expr := do
  let certificate ← readFile path
  unless goal.kernel do
    let arguments := #[goal.formula, packed [certificate]]
    if let some proof ← natively ``Packed.refutes ``Packed.refutes_sound arguments then return proof
  inFile path (require (verify goal.clauses certificate))
  replayInKernel goal.formula (← inFile path (Core.plan goal.clauses certificate))

def fromModel (goal : Goal) (path : System.FilePath) : MetaM Expr := do
  let answer ← readFile path
  unless goal.kernel do
    let arguments := #[goal.formula, packed [answer]]
    if let some proof ← natively ``Packed.satisfies ``Packed.satisfies_sound arguments then return proof
  let trues := Std.HashSet.ofList (← inFile path (Text.model answer))
  if let some index := goal.clauses.clauses.findIdx? (!CNF.Clause.eval trues.contains ·) then
    throwError "{path}: clause {index + 1} of the formula has no true literal"
  modelInKernel goal.formula goal.type (trues.toArray.filter (· < Core.variableCount goal.clauses))

def fromBundle (goal : Goal) (bundle : BundleFolder) : MetaM Expr := do
  match bundle.hasModel, goal.wantsModel with
  | true, true => return ← fromModel goal (bundle.path / "model")
  | true, false => throwError "{bundle.path}: the bundle holds a model, and no refutation"
  | false, true => throwError "{bundle.path}: the bundle holds no model"
  | false, false => pure ()
  if goal.kernel then
    if bundle.hasSymmetries then throwError "{bundle.path}: `+kernel` takes no symmetries"
    if bundle.hasCubes then
      throwError "{bundle.path}: `+kernel` takes no cubes, so join them with `campaign audit -o`"
    return ← fromCertificate goal (bundle.certificatePath "whole")
  let evidence ← bundle.readEvidence
  let arguments := #[goal.formula, toExpr evidence.isRest, packed evidence.files]
  match ← natively ``Packed.bundleRefutes ``Packed.bundleRefutes_sound arguments with
  | some proof => return proof
  | none => bundle.explainFailure evidence goal.clauses

def fromSolver (goal : Goal) : MetaM Expr := IO.FS.withTempDir fun folder => do
  let (formula, certificate, model) := (folder / "formula", folder / "certificate", folder / "model")
  IO.FS.writeFile formula goal.clauses.dimacs
  let mut args := #["solve", "-q", formula.toString, "-o", certificate.toString, "--model", model.toString]
  if goal.kernel then args := args ++ #["--rules-out", "rat"]
  if let some solver ← IO.getEnv "RATCHET_SOLVER" then args := args ++ #["--solver", solver]
  let output ← IO.Process.output { cmd := "ratchet", args }
  match output.stdout.trimAscii.toString, goal.wantsModel with
  | "s VERIFIED UNSAT", false => fromCertificate goal certificate
  | "s VERIFIED SAT", true => fromModel goal model
  | "s VERIFIED UNSAT", true => throwError "the formula has no model"
  | "s VERIFIED SAT", false => throwError "the formula has a model:\n{← IO.FS.readFile model}"
  | _, _ => throwError "`ratchet solve` gave no answer: {output.stderr.trimAscii.toString}"

/--
Proves `formula.Unsat` from a certificate or a bundle, or `∃ a, formula.Sat a` from a solver's model.

* `ratchet "f.lrat"` reads the file or folder, whose path starts at the folder of the Lean file.
* `ratchet` runs `ratchet solve` to get one.
* With `+kernel`, the proof does not rest on Lean's compiler. That is slower, and for RUP and RAT.
-/
elab "ratchet" kernel:(kernelFlag)? path:(str)? : tactic =>
  Tactic.closeMainGoalUsing `ratchet (checkNewUnassigned := false) fun type _ => do
    let goal ← Goal.read (← instantiateMVars type) kernel.isSome
    let some path := path | fromSolver goal
    let path ← resolve path
    if let some bundle ← BundleFolder.find? path then fromBundle goal bundle
    else if goal.wantsModel then fromModel goal path
    else fromCertificate goal path

end Ratchet.Tactic
