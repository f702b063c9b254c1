import Ratchet.Proof.Hints

/-! A model that falsifies the new clause satisfies the image of each candidate that passes. -/

namespace Ratchet.Core

namespace Witness

theorem get_write (witness : Witness) (substitution : Substitution) {var : Nat}
    (h : ∀ pair ∈ witness, pair.1 / 2 ≠ var) :
    (witness.write substitution).get var = substitution.get var := by
  induction witness generalizing substitution with
  | nil => rfl
  | cons pair rest ih => exact (ih _ (by grind)).trans (by grind [Table.get_set])

theorem get_erase (witness : Witness) (substitution : Substitution) {var : Nat}
    (h : (∀ pair ∈ witness, pair.1 / 2 ≠ var) → substitution.get var = 0) :
    (witness.erase substitution).get var = 0 := by
  induction witness generalizing substitution with
  | nil => exact h (by simp)
  | cons pair rest ih => exact ih _ (by grind [Table.get_set])

theorem mem_endangered {witness : Witness} {blank : Substitution} (isBlank : ∀ var, blank.get var = 0)
    {lit : Lit} (changes : image (witness.write blank) lit ≠ lit)
    (notTrue : image (witness.write blank) lit ≠ trueLit) :
    lit ∈ witness.endangered (witness.write blank) := by
  have ⟨pair, mem, same⟩ : ∃ pair ∈ witness, pair.1 / 2 = lit / 2 := by
    false_or_by_contra
    exact changes (by rw [image, get_write _ _ (by grind), isBlank, Nat.xor_zero])
  refine List.mem_filter.2 ⟨List.mem_flatMap.2 ⟨pair, mem, ?_⟩, by simp [changes, notTrue]⟩
  simpa using eq_or_eq_negate same

end Witness

variable {model : Model} {context : Context} {last : Time}

/-- The model satisfies the new clause, or else the image of the clause in this slot. -/
def Context.Safe (context : Context) (model : Model) (slot : Slot) : Prop :=
  model.Holds context.lemma ∨
    ∃ lit ∈ context.clause slot, model.value (image context.substitution lit) = true

structure Progress.Valid (progress : Progress) (context : Context) (model : Model) (last : Time) :
    Prop where
  started : context.start < progress.now
  /-- Only what the first hints gave is still false. -/
  assignment (lit : Lit) : progress.assignment.get lit < progress.now ∨
    progress.assignment.get lit = last ∧ (model.Holds context.lemma ∨ model.value lit = false)
  past (slot : Slot) : progress.checked.get slot < progress.now
  safe (slot : Slot) : context.start < progress.checked.get slot → context.Safe model slot

theorem Progress.Valid.next (satisfies : model.Satisfies context.clauses)
    {before after : Assignment} {checked : Table Time} {now : Time} {slot : Slot} {hints : Array Slot}
    (valid : Progress.Valid ⟨before, checked, now⟩ context model last)
    (h : refute context.clauses context.substitution (context.clause slot) hints now 0 before =
      ⟨.conflict, after⟩) :
    context.Safe model slot ∧ Progress.Valid ⟨after, checked.set slot now, now + 1⟩ context model last := by
  obtain ⟨started, assigned, past, safe⟩ := valid
  simp only at started assigned past safe
  have isSafe : context.Safe model slot := by
    false_or_by_contra
    rename_i notSafe
    rw [Context.Safe, not_or] at notSafe
    have agrees : model.Agrees before now := fun lit => by grind
    exact (refute_sound context.substitution (context.clause slot) hints 0 satisfies agrees
      (by simpa using notSafe.2)).1 (by rw [h])
  have stamped : Stamped before (Outcome.mk .conflict after).assignment now := h ▸ refute_stamped _ _ _ _
  refine ⟨isSafe, by simp only; omega, fun lit => ?_, fun other => ?_, fun other => ?_⟩
  · have := stamped lit
    grind
  · grind [Table.get_set]
  · grind [Table.get_set]

theorem checkGroups_sound (satisfies : model.Satisfies context.clauses) {once : Bool}
    {groups : List Group} {before after : Progress} (valid : before.Valid context model last)
    (h : checkGroups context once groups before = .ok after) :
    after.Valid context model last ∧
      ∀ group ∈ groups, context.isCandidate group.slot → context.Safe model group.slot := by
  fun_induction checkGroups context once groups before with
  | case1 => cases h; simpa
  | case2 slot hints rest assignment checked now skips ih =>
    have ⟨validAfter, others⟩ := ih valid h
    refine ⟨validAfter, List.forall_mem_cons.2 ⟨fun isCandidate => valid.safe slot ?_, others⟩⟩
    simp_all
  | case3 slot hints rest assignment checked now _ _ conflicts ih =>
    have ⟨isSafe, validNext⟩ := valid.next satisfies conflicts
    have ⟨validAfter, others⟩ := ih validNext h
    exact ⟨validAfter, List.forall_mem_cons.2 ⟨fun _ => isSafe, others⟩⟩
  | case4 => cases h

theorem checkCandidates_sound (satisfies : model.Satisfies context.clauses) {groups : List Group}
    {slots : List Slot} {before after : Progress} (valid : before.Valid context model last)
    (h : checkCandidates context groups slots before = .ok after) :
    after.Valid context model last ∧ ∀ slot ∈ slots, context.isCandidate slot → context.Safe model slot := by
  unfold checkCandidates at h
  split at h
  · cases h
  · simpa using checkGroups_sound satisfies (checkGroups_sound satisfies valid ‹_›).1 h

/-- The argument of the witness rule: the model will do, or else the one that the witness makes of it. -/
theorem Context.exists_model (satisfies : model.Satisfies context.clauses)
    (keepsTrue : image context.substitution trueLit = trueLit)
    (fresh : context.clauses.get context.slot = #[]) (own : context.Safe model context.slot)
    (others : ∀ slot, ∀ lit ∈ context.clauses.get slot, image context.substitution lit ≠ lit →
      image context.substitution lit ≠ trueLit → context.Safe model slot) :
    ∃ model : Model, model.Satisfies context.clauses ∧ model.Holds context.lemma := by
  by_cases holds : model.Holds context.lemma
  · exact ⟨model, satisfies, holds⟩
  refine ⟨model.after _ keepsTrue, fun slot live => ?_, ?_⟩
  · obtain ⟨lit, mem, isTrue⟩ := satisfies slot live
    by_cases stays : image context.substitution lit = lit
    · exact ⟨lit, mem, by simpa [Model.after, stays]⟩
    by_cases madeTrue : image context.substitution lit = trueLit
    · exact ⟨lit, mem, by simp [Model.after, madeTrue, model.value_true]⟩
    have old : slot ≠ context.slot := fun same => live (same ▸ fresh)
    have := (others slot lit mem stays madeTrue).resolve_left holds
    rwa [Context.clause, if_neg old] at this
  · have := own.resolve_left holds
    rwa [Context.clause, if_pos rfl] at this

end Ratchet.Core
