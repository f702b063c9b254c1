import Ratchet.Proof.Occurrences
import Ratchet.Proof.Witness

/-! Each step keeps the live clauses satisfiable. -/

namespace Ratchet.Core.State

open Std.Sat

/-- What holds between steps, if the formula has a model. -/
structure Valid (state : State) (model : Model) : Prop where
  satisfies : model.Satisfies state.clauses
  assignment (lit : Lit) : state.assignment.get lit ≤ state.clock
  checked (slot : Slot) : state.checked.get slot ≤ state.clock
  substitution (var : Nat) : state.substitution.get var = 0
  complete : state.occurrences.Complete state.clauses
  covered : state.occurrences.covered ≤ state.clauses.items.size

variable {state after : State} {model : Model} {step : Addition}

theorem valid_initial {formula : CNF Nat} {assignment : Nat → Bool} (h : formula.Sat assignment) :
    (initial formula).Valid (.ofAssignment assignment) := by
  refine ⟨fun slot live => ?_, by simp [initial], by simp [initial], by simp [initial],
    by simp [initial, Occurrences.Complete], by simp [initial]⟩
  have mem : (initial formula).clauses.get slot ∈ (initial formula).clauses.items := by
    rw [Table.get_eq] at live ⊢
    cases found : (initial formula).clauses.items[slot]? with
    | none => simp [found] at live
    | some clause => exact Array.mem_of_getElem? found
  generalize (initial formula).clauses.get slot = encoded at live mem
  obtain ⟨clause, inFormula, rfl⟩ := Array.mem_map.1 ((Array.mem_append.1 mem).resolve_left (by simpa))
  obtain ⟨literal, inClause, isTrue⟩ := List.any_eq_true.1 (Array.all_eq_true_iff_forall_mem.1 h _ inFormula)
  exact ⟨encode literal, List.mem_toArray.2 (List.mem_map_of_mem inClause), by rwa [Model.value_encode]⟩

theorem get_delete (slot other : Slot) :
    (state.delete slot).clauses.get other = if other = slot then #[] else state.clauses.get other := by
  simp only [delete, Table.get_eq, default_eq_empty]
  grind

theorem get_push (clause : Array Lit) (slot : Slot) :
    (state.push clause).clauses.get slot =
      if slot = state.clauses.items.size then clause else state.clauses.get slot := by
  simp only [push, Table.get_eq]
  grind

theorem Valid.delete (valid : state.Valid model) (slot : Slot) : (state.delete slot).Valid model :=
  { valid with
    satisfies := fun other => by
      have := valid.satisfies other
      grind [get_delete]
    complete := fun other bound lit mem => valid.complete other bound lit (by grind [get_delete])
    covered := by simpa [State.delete] using valid.covered }

theorem Valid.push (valid : state.Valid model) {clause : Array Lit} (holds : model.Holds clause) :
    (state.push clause).Valid model :=
  { valid with
    satisfies := fun slot => by
      have := valid.satisfies slot
      grind [get_push]
    complete := fun slot (bound : slot < state.occurrences.covered) lit mem =>
      valid.complete slot bound lit (by have := valid.covered; grind [get_push])
    covered := by simpa [State.push] using Nat.le_succ_of_le valid.covered }

theorem checkWitness_sound (valid : state.Valid model) {assignment : Assignment} {last : Time}
    (stamped : Stamped state.assignment assignment last)
    (agrees : ¬model.Holds step.clause → model.Agrees assignment last)
    (h : checkWitness { state with assignment } step last = .ok after) :
    ∃ model, after.Valid model ∧ model.Holds step.clause := by
  simp only [checkWitness] at h
  split at h
  case isFalse => cases h
  rename_i consistent
  split at h
  · cases h
  rename_i passes
  cases h
  generalize hOcc : Occurrences.prune _ _ _ = occurrences at passes ⊢
  have complete : occurrences.Complete state.clauses := hOcc ▸ (valid.complete.enter _).prune _
  have covered : occurrences.covered = state.clauses.items.size := by
    rw [← hOcc, Occurrences.covered_prune, Occurrences.covered_enter, Nat.add_sub_of_le valid.covered]
  have ⟨progress, safe⟩ := checkCandidates_sound (model := model) (last := last) (h := passes) valid.satisfies
    { started := Nat.lt_succ_self _
      assignment := fun lit => by
        have := stamped lit
        have := valid.assignment lit
        grind [Model.Agrees]
      past := fun slot => Nat.lt_succ_of_le (valid.checked slot)
      safe := fun slot later => absurd (valid.checked slot) (Nat.not_le_of_lt later) }
  have keepsTrue := of_decide_eq_true (Bool.and_eq_true_iff.1 consistent).1
  have ⟨next, satisfies, holds⟩ := Context.exists_model
    (own := safe _ List.mem_cons_self (by simp [Context.isCandidate])) valid.satisfies keepsTrue
    (Table.get_of_size_le _ (Nat.le_refl _)) fun slot lit mem changes notTrue => by
      simp only at mem changes notTrue
      have bound : slot < occurrences.covered := Nat.lt_of_not_le fun beyond => by
        simp [state.clauses.get_of_size_le (covered ▸ beyond)] at mem
      refine safe slot (.tail _ (List.mem_flatMap.2 ⟨lit, ?_, ?_⟩)) ?_
      · exact Witness.mem_endangered valid.substitution changes notTrue
      · simpa using complete slot bound lit mem
      · exact Bool.or_eq_true_iff.2 (.inr (Array.any_eq_true'.2 ⟨lit, mem, by simpa⟩))
  refine ⟨next, ⟨satisfies, fun lit => ?_, fun slot => ?_, fun var => ?_, complete, Nat.le_of_eq covered⟩, holds⟩
  · have := progress.assignment lit
    simp only at this ⊢
    omega
  · have := progress.past slot
    simp only at this ⊢
    omega
  · exact Witness.get_erase _ _ fun h => (Witness.get_write _ _ h).trans (valid.substitution var)

theorem checkAddition_sound (valid : state.Valid model) (h : state.checkAddition step = .ok after) :
    ∃ model, after.Valid model ∧ model.Holds step.clause := by
  simp only [checkAddition] at h
  generalize hLast : state.clock + 1 + step.groups.length + state.clauses.items.size = last at h
  generalize hOutcome : refute _ _ _ _ _ _ _ = outcome at h
  have stamped : Stamped state.assignment outcome.assignment last :=
    hOutcome ▸ (refute_stamped _ _ _ _).of_falsify
  have blank : model.Agrees state.assignment last := fun lit _ => by
    have := valid.assignment lit
    omega
  have sound (fails : ¬model.Holds step.clause) :
      outcome.status ≠ .conflict ∧ model.Agrees outcome.assignment last :=
    hOutcome ▸ refute_sound _ _ _ _ valid.satisfies (blank.falsify model.value_false)
      (by simpa [Model.Holds] using fails)
  split at h
  · cases h
    refine ⟨model, { valid with assignment := fun lit => ?_, checked := fun slot => ?_ }, by grind⟩
    · have := stamped lit
      have := valid.assignment lit
      simp only
      omega
    · have := valid.checked slot
      simp only
      omega
  · split at h
    · exact checkWitness_sound valid stamped (fun fails => (sound fails).2) h
    · cases h

end Ratchet.Core.State
