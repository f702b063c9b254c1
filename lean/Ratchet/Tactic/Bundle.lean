import Ratchet.Tactic.Files
import RatchetCore.Bundle
import RatchetCore.Dimacs

/-! The folder of a bundle, as in `format-spec/bundle.md`. No theorem depends on this file. -/

namespace Ratchet.Tactic

open Lean Std.Sat

structure BundleFolder where
  path : System.FilePath
  ignoreHeader : Bool
  hasModel : Bool
  hasSymmetries : Bool
  hasCubes : Bool

/-- The arguments of `Bundle.read`. -/
structure Evidence where
  isRest : Bool
  files : List ByteArray
  /-- The paths of the certificates, in the order of `Bundle.verdicts`. -/
  paths : List System.FilePath

namespace BundleFolder

/-- Returns `none` if the path is no folder, and fails if it is a folder but no bundle. -/
def find? (path : System.FilePath) : CoreM (Option BundleFolder) := do
  unless ← path.isDir do return none
  let has (name : String) := (path / name).pathExists
  unless ← has "manifest" do throwError "{path}: this folder has no manifest, so it is no bundle"
  let manifest ← IO.FS.lines (path / "manifest")
  unless manifest[0]? == some "ratchet-bundle 1" do throwError "{path}: not a bundle of version 1"
  return some {
    path
    ignoreHeader := manifest.contains "ignore-header"
    hasModel := ← has "model"
    hasSymmetries := ← has "symmetries.sym"
    hasCubes := ← has "cubes.icnf" }

variable (folder : BundleFolder)

def formulaPath : System.FilePath := folder.path / "formula.cnf"

def symmetriesPath : System.FilePath := folder.path / "symmetries.sym"

def certificatePath (part : String) : System.FilePath :=
  folder.path / "certificates" / s!"{part}.lrat.zst"

def readEvidence : CoreM Evidence := do
  let symmetries ← if folder.hasSymmetries then readFile folder.symmetriesPath else pure .empty
  unless folder.hasCubes do
    -- The whole formula is the one empty cube, whose cover needs no step.
    let whole := folder.certificatePath "whole"
    return ⟨false, [symmetries, "a 0".toUTF8, .empty, ← readFile whole], [folder.path, whole]⟩
  let cubesPath := folder.path / "cubes.icnf"
  let cubes ← readFile cubesPath
  let count := (← inFile cubesPath (Text.cubes cubes)).length
  let isRest ← (folder.certificatePath "rest").pathExists
  let parts := (if isRest then "rest" else "cover") :: (List.range' 1 count).map toString
  let paths := parts.map folder.certificatePath
  return ⟨isRest, symmetries :: cubes :: (← readFiles paths), paths⟩

/-- Throws the reason why the evidence does not refute the formula. -/
def explainFailure {α : Type} (evidence : Evidence) (formula : CNF Nat) : CoreM α := do
  if let .ok own := Dimacs.parse (← readFile folder.formulaPath) folder.ignoreHeader then
    let indices := List.range (max own.clauses.size formula.clauses.size)
    if let some index := indices.find? fun index => own.clauses[index]? != formula.clauses[index]? then
      throwError "{folder.path}: the bundle's formula differs from this one at clause {index + 1}"
  let bundle ← inFile folder.path (Bundle.read formula evidence.isRest evidence.files)
  if bundle.symmetries.hold formula then
    for (path, verdict) in evidence.paths.zip (bundle.verdicts (bundle.symmetries.broken formula)) do
      inFile path (require verdict)
  throwError "{folder.symmetriesPath}: a generator is not a symmetry of the formula"

end Ratchet.Tactic.BundleFolder
