import Std.Sat.CNF.Basic

/-! The parts of `format-spec/cubes.md`. -/

namespace Ratchet

open Std.Sat

/-- A conjunction of literals. -/
abbrev Cube := List (Literal Nat)

/-- The formula, and then a unit clause for each literal of the cube. -/
def withCube (formula : CNF Nat) (cube : Cube) : CNF Nat :=
  formula ++ ⟨(cube.map fun literal => [literal]).toArray⟩

/-- For each cube, the clause of its negated literals. -/
def cover (cubes : List Cube) : CNF Nat := ⟨(cubes.map (·.map Literal.negate)).toArray⟩

end Ratchet
