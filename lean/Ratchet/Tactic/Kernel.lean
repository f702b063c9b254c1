import Lean.AddDecl
import Lean.Compiler.NoncomputableAttr
import Ratchet.Proof.Kernel
import RatchetCore.Plan

/-! Writes a plan as terms, and has the kernel check them in chunks. -/

namespace Ratchet.Tactic

open Lean Std.Sat Core

/-- The kernel keeps all that it computes for one theorem, so a chunk has about this many hints. -/
def chunkSize : Nat := 2000

/-- Has the kernel check a declaration now, with no limit on its time or depth. -/
def addUnlimited (declaration : Declaration) : CoreM Unit := do
  let before ← IO.getNumHeartbeats
  let unlimited (options : Options) :=
    Elab.async.set (maxRecDepth.set (maxHeartbeats.set options 0) 100000000) false
  try withOptions unlimited (addDecl declaration)
  finally IO.setNumHeartbeats before

def addDefinition (kind : Name) (type value : Expr) : CoreM Expr := do
  let name ← mkAuxDeclName kind
  addUnlimited (.defnDecl { name, levelParams := [], type, value, hints := .abbrev, safety := .safe })
  modifyEnv (addNoncomputable · name)
  return mkConst name

def addTheorem (name : Name) (type value : Expr) : CoreM Expr := do
  addUnlimited (.thmDecl { name, levelParams := [], type, value })
  return mkConst name

def formulaType : Expr := mkApp (mkConst ``CNF [0]) Nat.mkType

def unsatType (formula : Expr) : Expr := mkApp2 (mkConst ``CNF.Unsat [0]) Nat.mkType formula

def listOf (type : Expr) (items : Array Expr) : Expr :=
  items.foldr (mkApp2 (mkApp (mkConst ``List.cons [0]) type)) (mkApp (mkConst ``List.nil [0]) type)

/-- The kernel's ids count from 0, and slots from 1. -/
def idOf (slot : Slot) : Expr := mkRawNatLit (slot - 1)

structure Subtree where
  term : Expr
  death : Slot
  mask : Nat
  deriving Inhabited

/-- The tree of the slots from `start` up to `stop`. An input that is never cited is left empty. -/
partial def treeOf (plan : Plan) (start stop : Slot) : Subtree :=
  let salted (mask : Nat) := mkRawNatLit (mask <<< 32 + (start + stop) % 2 ^ 32)
  if start + 1 = stop then
    let isLast := stop = plan.clauses.items.size
    let death := if isLast then stop else plan.deaths.get start
    let isUnusedInput := death = 0 && start < plan.clauses.items.size - plan.derivations.size
    let mask := if isUnusedInput then 0 else maskOf (plan.clauses.get start)
    ⟨mkApp2 (mkConst ``Kernel.Tree.leaf) (idOf death) (salted mask), death, mask⟩
  else
    let middle := (start + stop) / 2
    let (left, right) := (treeOf plan start middle, treeOf plan middle stop)
    let (death, mask) := (max left.death right.death, left.mask ||| right.mask)
    let node := mkApp3 (mkConst ``Kernel.Tree.node) (idOf middle) (idOf death) (salted mask)
    ⟨mkApp2 node left.term right.term, death, mask⟩

/-- The term `Hints.unit id lit` for each slot and literal so far. Sharing these saves memory. -/
abbrev Sharing := StateM (Std.HashMap (Slot × Lit) Expr)

def hintsOf (chain : Chain) : Sharing Expr := do
  let ending := match chain.ending with
    | .stop => mkConst ``Kernel.Hints.stop
    | .clash lit => mkApp (mkConst ``Kernel.Hints.clash) (mkRawNatLit lit)
    | .conflict slot => mkApp (mkConst ``Kernel.Hints.conflict) (idOf slot)
  chain.units.foldrM (init := ending) fun unit rest => do
    if let some head := (← get)[unit]? then return mkApp head rest
    let head := mkApp2 (mkConst ``Kernel.Hints.unit) (idOf unit.1) (mkRawNatLit unit.2)
    modify (·.insert unit head)
    return mkApp head rest

/-- Steps from the lemma before `stop` backward, until the chunk is full, and their first slot. -/
def chunkOf (plan : Plan) (stop : Slot) : Sharing (Expr × Slot) := do
  let firstLemma := plan.clauses.items.size - plan.derivations.size
  let mut (steps, slot, size) := (mkConst ``Kernel.Steps.done, stop, 0)
  while slot > firstLemma && size < chunkSize do
    slot := slot - 1
    let ⟨hints, groups⟩ := plan.derivations[slot - firstLemma]!
    size := size + hints.units.size + 3
    if let .stop := hints.ending then
      let groups := (groups.filter (slot ≤ plan.deaths.get ·.1)).map (·.2)
      size := groups.foldl (· + ·.units.size + 3) (size + 10)
      let groups := listOf (mkConst ``Kernel.Hints) (← groups.mapM hintsOf)
      let pivot := mkRawNatLit (plan.clauses.get slot)[0]!
      steps := mkApp4 (mkConst ``Kernel.Steps.rat) (← hintsOf hints) pivot groups steps
    else
      steps := mkApp2 (mkConst ``Kernel.Steps.rup) (← hintsOf hints) steps
  return (steps, slot)

/-- A proof that the formula is unsatisfiable. Each chunk's theorem rests on the next chunk's. -/
def replayInKernel (formula : Expr) (plan : Plan) : CoreM Expr := do
  let mut stop := plan.clauses.items.size
  let firstLemma := stop - plan.derivations.size
  let tree ← addDefinition `_clauses (mkConst ``Kernel.Tree) (treeOf plan 1 stop).term
  let name := tree.constName!
  let mut proof :=
    mkApp4 (mkConst ``Kernel.refuted_of_empty) tree (idOf stop) (idOf (stop - 1)) reflBoolTrue
  let mut shared := {}
  while stop > firstLemma do
    Core.checkInterrupted
    let ((steps, start), more) := (chunkOf plan stop).run shared
    shared := more
    proof ← addTheorem (name.str s!"from_{start}") (mkApp2 (mkConst ``Kernel.Refuted) tree (idOf start))
      (mkApp6 (mkConst ``Kernel.refuted_of_steps) tree steps (idOf stop) (idOf start) reflBoolTrue proof)
    stop := start
  addTheorem (name.str "unsat") (unsatType formula)
    (mkApp5 (mkConst ``Kernel.unsat_of_refuted) formula tree (idOf stop) reflBoolTrue proof)

/-- A proof of `goal`, which says that the formula has a model. These variables are true in it. -/
def modelInKernel (formula goal : Expr) (trues : Array Nat) : CoreM Expr := do
  addTheorem (← mkAuxDeclName `_model) goal
    (mkApp3 (mkConst ``Kernel.sat_of_checkModel) formula (mkRawNatLit (maskOf trues)) reflBoolTrue)

end Ratchet.Tactic
