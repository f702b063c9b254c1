import Ratchet.Proof.Clauses
import RatchetCore.Cubes

/-! A model of the formula that satisfies no cube is a model of the cover. -/

namespace Ratchet

open Std.Sat

theorem sat_cover {formula : CNF Nat} {cubes : List Cube} {assignment : Nat → Bool}
    (sat : formula.Sat assignment) (refuted : ∀ cube ∈ cubes, (withCube formula cube).Unsat) :
    (cover cubes).Sat assignment := by
  refine sat_iff.2 fun clause mem => ?_
  obtain ⟨cube, inCubes, rfl⟩ := List.mem_map.1 (List.mem_toArray.1 mem)
  false_or_by_contra
  rename_i allTrue
  refine unsat_iff.1 (refuted cube inCubes) assignment (sat_append.2 ⟨sat, sat_iff.2 fun unit mem => ?_⟩)
  obtain ⟨literal, inCube, rfl⟩ := List.mem_map.1 (List.mem_toArray.1 mem)
  have : ¬value assignment literal.negate := fun h => allTrue ⟨_, List.mem_map_of_mem inCube, h⟩
  exact ⟨literal, List.mem_singleton_self _, by simpa using this⟩

end Ratchet
