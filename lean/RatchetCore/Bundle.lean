import RatchetCore.Replay
import RatchetCore.Text

/-! A refutation in parts: the symmetries are broken first, and the result is split into cubes. -/

namespace Ratchet

open Std.Sat

structure Bundle where
  symmetries : Symmetries
  /-- Each cube with its certificate. -/
  parts : List (Cube × ByteArray)
  /-- The certificate that the cubes cover all cases. -/
  covering : ByteArray
  /-- Whether that refutes the part `rest`, which has the formula too, or the part `cover`. -/
  isRest : Bool

namespace Bundle

def coverPart (bundle : Bundle) (broken : CNF Nat) : CNF Nat :=
  let clauses := cover (bundle.parts.map (·.1))
  if bundle.isRest then broken ++ clauses else clauses

/-- The verdict on the cover, and then on each cube. All of them are replayed in parallel. -/
def verdicts (bundle : Bundle) (broken : CNF Nat) : List Core.Verdict :=
  let covering := Task.spawn fun _ => verify (bundle.coverPart broken) bundle.covering
  let cubes := bundle.parts.map fun part => Task.spawn fun _ => verify (withCube broken part.1) part.2
  (covering :: cubes).map Task.get

def check (bundle : Bundle) (formula : CNF Nat) : Bool :=
  bundle.symmetries.hold formula
    && (bundle.verdicts (bundle.symmetries.broken formula)).all (· = .refuted)

/-- Reads the files of the symmetries, the cubes, the cover's certificate and each cube's. -/
def read (formula : CNF Nat) (isRest : Bool) : List ByteArray → Except String Bundle
  | symmetries :: cubes :: covering :: certificates => do
    let symmetries ← (Text.symmetries formula symmetries).mapError ("the symmetries: " ++ ·)
    let cubes ← (Text.cubes cubes).mapError ("the cubes: " ++ ·)
    return ⟨symmetries, cubes.zip certificates, covering, isRest⟩
  | _ => throw "a file is missing"

end Ratchet.Bundle
