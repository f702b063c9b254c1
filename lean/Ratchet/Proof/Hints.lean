import Ratchet.Proof.Model

/-! Assumptions and hints reach no conflict while a model agrees with them. -/

namespace Ratchet.Core

variable {model : Model} {clauses : Clauses} {assignment : Assignment} {now : Time}

/-- Each literal that is false now is false in the model. -/
def Model.Agrees (model : Model) (assignment : Assignment) (now : Time) : Prop :=
  ∀ lit, now ≤ assignment.get lit → model.value lit = false

/-- The only time that has been written is `now`. -/
def Stamped (before after : Assignment) (now : Time) : Prop :=
  ∀ lit, after.get lit = before.get lit ∨ after.get lit = now

theorem Stamped.refl : Stamped assignment assignment now := fun _ => .inl rfl

theorem Stamped.of_falsify {after : Assignment} {lit : Lit}
    (h : Stamped (falsify assignment now lit) after now) : Stamped assignment after now := by
  intro other
  have := h other
  grind [falsify, Table.get_set]

theorem Model.Agrees.falsify (h : model.Agrees assignment now) {lit : Lit}
    (isFalse : model.value lit = false) : model.Agrees (falsify assignment now lit) now := by
  intro other
  have := h other
  grind [Core.falsify, Table.get_set]

theorem implied_sound (agrees : model.Agrees assignment now) {clause : Array Lit}
    (holds : model.Holds clause) : model.value (implied assignment now clause) = true := by
  obtain ⟨lit, mem, isTrue⟩ := holds
  obtain ⟨index, bound, rfl⟩ := Array.getElem_of_mem mem
  refine Array.foldl_induction (fun done unit => index < done → model.value unit = true)
    (by omega) ?_ bound
  intro next unit ih _
  have := model.value_true
  have := model.value_false
  have := agrees clause[index]
  grind [isFalse]

theorem propagate_stamped (hints : Array Slot) (index : Nat) :
    Stamped assignment (propagate clauses hints now index assignment).assignment now := by
  fun_induction propagate clauses hints now index assignment with
  | case2 => exact .of_falsify ‹_›
  | case3 => assumption
  | _ => exact .refl

theorem propagate_sound (satisfies : model.Satisfies clauses) (hints : Array Slot) (index : Nat)
    (agrees : model.Agrees assignment now) :
    (propagate clauses hints now index assignment).status ≠ .conflict ∧
      model.Agrees (propagate clauses hints now index assignment).assignment now := by
  fun_induction propagate clauses hints now index assignment with
  | case1 index assignment _ clause unit isConflict =>
    refine ⟨?_, agrees⟩
    by_cases dead : clause = #[]
    · simp [dead]
    · have : model.value unit = true := implied_sound agrees (satisfies _ dead)
      simp [isConflict, model.value_false] at this
  | case2 index assignment _ clause unit noConflict _ ih =>
    have live : clause ≠ #[] := fun dead => noConflict (by simp [unit, dead, implied])
    have : model.value unit = true := implied_sound agrees (satisfies _ live)
    exact ih (agrees.falsify (by simp [model.value_negate, this]))
  | case3 _ _ _ _ _ _ _ _ ih => exact ih agrees
  | _ => exact ⟨by simp, agrees⟩

variable (substitution : Substitution) (clause : Array Lit) (hints : Array Slot) (index : Nat)

theorem refute_stamped :
    Stamped assignment (refute clauses substitution clause hints now index assignment).assignment now := by
  fun_induction refute clauses substitution clause hints now index assignment with
  | case1 => exact .refl
  | case2 => exact .of_falsify ‹_›
  | case3 => exact propagate_stamped _ _

theorem refute_sound (satisfies : model.Satisfies clauses) (agrees : model.Agrees assignment now)
    (falsifies : ∀ lit ∈ clause, model.value (image substitution lit) = false) :
    (refute clauses substitution clause hints now index assignment).status ≠ .conflict ∧
      model.Agrees (refute clauses substitution clause hints now index assignment).assignment now := by
  fun_induction refute clauses substitution clause hints now index assignment with
  | case1 index assignment bound lit isTrue =>
    have : model.value lit = false := falsifies _ (Array.getElem_mem bound)
    simpa [model.value_negate, this] using agrees (negate lit) (by simpa [isFalse] using isTrue)
  | case2 index assignment bound lit _ ih =>
    exact ih (agrees.falsify (falsifies _ (Array.getElem_mem bound)))
  | case3 => exact propagate_sound satisfies _ _ agrees

end Ratchet.Core
