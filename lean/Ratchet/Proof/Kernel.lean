import Ratchet.Proof.Masks

/-! The kernel's checker is sound. The tactic applies the last four theorems. -/

namespace Ratchet.Kernel

open Core Std.Sat

variable {tree : Tree} {model : Model} {now stop : Nat}

def Satisfies (model : Model) (tree : Tree) (now : Nat) : Prop :=
  ∀ id, tree.isLive now id → tree.isIndexed id ∧ ¬Falsifies model (tree.clause id)

/-- The clauses that are live at this step have no model. -/
def Refuted (tree : Tree) (now : Nat) : Prop := ∀ model, ¬Satisfies model tree now

theorem follow_sound (satisfies : Satisfies model tree now) {finish : Nat → Bool} {hints : Hints}
    {falses : Nat} (h : follow tree now finish hints falses) (falsifies : Falsifies model falses) :
    ∃ falses, Falsifies model falses ∧ finish falses := by
  induction hints generalizing falses with
  | stop => exact ⟨falses, falsifies, h⟩
  | clash lit =>
    have ⟨positive, negative⟩ := Bool.and_eq_true_iff.1 ((both_eq ..).symm.trans h)
    have := falsifies_bit.1 (falsifies.of_subset (negationBit_eq _ ▸ negative))
    simp [model.value_negate, falsifies_bit.1 (falsifies.of_subset positive)] at this
  | conflict id =>
    have ⟨live, allFalse⟩ := Bool.and_eq_true_iff.1 ((both_eq ..).symm.trans h)
    exact absurd (falsifies.of_subset allFalse) (satisfies id live).2
  | unit id lit rest ih =>
    have ⟨isUnit, next⟩ := Bool.and_eq_true_iff.1 ((both_eq ..).symm.trans h)
    rw [both_eq, Bool.and_eq_true] at isUnit
    have isTrue : model.value lit = true := by
      false_or_by_contra
      refine (satisfies id isUnit.1).2 fun other mem => ?_
      have := falsifies.of_subset isUnit.2 other
      simp only [Nat.xor_eq, Nat.testBit_xor, testBit_bit] at this
      grind
    exact ih next (falsifies_lor.2 ⟨falsifies, by simp [negationBit_eq, falsifies_bit, model.value_negate, isTrue]⟩)

theorem refutes_sound (satisfies : Satisfies model tree now) {hints : Hints} {falses : Nat}
    (h : refutes tree now hints falses) : ¬Falsifies model falses :=
  fun falsifies => by simpa using follow_sound satisfies h falsifies

theorem checkGroups_sound (satisfies : Satisfies model tree now) {pivot falses : Nat}
    (falsifies : Falsifies model falses) {candidates : List Nat} {groups : List Hints}
    (h : checkGroups tree now pivot falses candidates groups) :
    ∀ candidate ∈ candidates, ¬Falsifies model (Nat.xor candidate (negationBit pivot)) := by
  induction candidates generalizing groups with
  | nil => simp
  | cons candidate rest ih =>
    cases groups with
    | nil => cases h
    | cons hints groups =>
      have ⟨refuted, others⟩ := Bool.and_eq_true_iff.1 ((both_eq ..).symm.trans h)
      exact List.forall_mem_cons.2
        ⟨fun also => refutes_sound satisfies refuted (falsifies_lor.2 ⟨falsifies, also⟩), ih others⟩

/-- The model with the value of one variable flipped. -/
def flip (model : Model) (var : Nat) (h : var ≠ 0) : Model where
  value lit := model.value lit != decide (lit / 2 = var)
  value_true := by simp [model.value_true, show trueLit / 2 = 0 from rfl, h.symm]
  value_negate lit := by simp [model.value_negate, negate_div]

theorem checkRat_sound (satisfies : Satisfies model tree now) {hints : Hints} {pivot : Nat}
    {groups : List Hints} (h : checkRat tree now hints pivot groups) :
    ∃ model, Satisfies model tree now ∧ ¬Falsifies model (tree.clause now) := by
  by_cases falsifies : Falsifies model (tree.clause now)
  case neg => exact ⟨model, satisfies, falsifies⟩
  simp only [checkRat, both_eq, Bool.and_eq_true, Nat.ble_eq] at h
  obtain ⟨⟨isVariable, hasPivot⟩, follows⟩ := h
  have pivotFalse := falsifies_bit.1 (falsifies.of_subset hasPivot)
  obtain ⟨falses, falsifiesMore, passes⟩ := follow_sound satisfies follows falsifies
  have ⟨flipped, pivotTrue, keeps⟩ : ∃ flipped : Model, flipped.value pivot ∧
      ∀ lit, lit ≠ negate pivot → flipped.value lit = false → model.value lit = false := by
    have : 2 ≤ pivot := isVariable
    refine ⟨flip model (pivot / 2) (by omega), by simp [flip, pivotFalse], fun lit => ?_⟩
    have := @eq_or_eq_negate pivot lit
    simp only [flip]
    grind
  refine ⟨flipped, fun id live => ⟨(satisfies id live).1, fun broken => ?_⟩, fun broken => ?_⟩
  · by_cases isCandidate : (tree.clause id).testBit (negate pivot)
    · have ⟨born, lives⟩ := Tree.isLive_iff.1 live
      have fits : (tree.find id).mayHave now (negationBit pivot) :=
        Tree.mayHave_iff.2 ⟨lives, subset_iff.2 (by simpa [negationBit_eq, Tree.clause] using isCandidate)⟩
      refine checkGroups_sound satisfies falsifiesMore passes (tree.clause id)
        (Tree.mem_candidates born fits (satisfies id live).1) fun lit mem => ?_
      simp only [Nat.xor_eq, Nat.testBit_xor, negationBit_eq, testBit_bit] at mem
      exact keeps lit (by grind) (broken lit (by grind))
    · exact (satisfies id live).2 fun lit mem => keeps lit (by grind) (broken lit mem)
  · simp [falsifies_bit.1 (broken.of_subset hasPivot)] at pivotTrue

theorem Satisfies.next (satisfies : Satisfies model tree now) (indexed : tree.isIndexed now)
    (holds : ¬Falsifies model (tree.clause now)) : Satisfies model tree (now + 1) := by
  intro id live
  have := satisfies id
  rw [Tree.isLive_iff] at live this
  grind

theorem checkInputs_sound {assignment : Nat → Bool} {clauses : List (CNF.Clause Nat)} {start : Nat}
    (sat : ∀ clause ∈ clauses, clause.eval assignment) (h : checkInputs tree clauses stop start)
    {id : Nat} (later : start ≤ id) (live : tree.isLive stop id) :
    tree.isIndexed id ∧ ¬Falsifies (.ofAssignment assignment) (tree.clause id) := by
  have ⟨born, lives⟩ := Tree.isLive_iff.1 live
  induction clauses generalizing start with
  | nil => exact absurd (Nat.eq_of_beq_eq_true h) (by omega)
  | cons clause rest ih =>
    have ⟨matching, others⟩ := Bool.and_eq_true_iff.1 ((both_eq ..).symm.trans h)
    obtain rfl | further := Nat.eq_or_lt_of_le later
    · simp only [rec_eq_ite, Nat.ble_eq, lives, if_true, both_eq, Bool.and_eq_true] at matching
      exact ⟨matching.1, fun h => not_falsifies_maskOf (sat _ List.mem_cons_self) (h.of_subset matching.2)⟩
    · exact ih (List.forall_mem_cons.1 sat).2 others further

theorem refuted_of_empty (tree : Tree) (now id : Nat) (h : checkEmpty tree now id = true) :
    Refuted tree now := by
  simp only [checkEmpty, both_eq, Bool.and_eq_true, Nat.beq_eq] at h
  exact fun model satisfies => (satisfies id h.1).2 (by simp [h.2, Falsifies])

theorem refuted_of_steps (tree : Tree) (steps : Steps) (stop start : Nat)
    (h : checkSteps tree steps stop start = true) (refuted : Refuted tree stop) : Refuted tree start := by
  induction steps generalizing start with
  | done => exact Nat.eq_of_beq_eq_true h ▸ refuted
  | rup hints rest ih =>
    have ⟨passes, others⟩ := Bool.and_eq_true_iff.1 ((both_eq ..).symm.trans h)
    rw [both_eq, Bool.and_eq_true] at passes
    exact fun model satisfies => ih _ others model (satisfies.next passes.1 (refutes_sound satisfies passes.2))
  | rat hints pivot groups rest ih =>
    have ⟨passes, others⟩ := Bool.and_eq_true_iff.1 ((both_eq ..).symm.trans h)
    rw [both_eq, Bool.and_eq_true] at passes
    intro model satisfies
    have ⟨next, satisfiesNext, holds⟩ := checkRat_sound satisfies passes.2
    exact ih _ others next (satisfiesNext.next passes.1 holds)

theorem unsat_of_refuted (formula : CNF Nat) (tree : Tree) (count : Nat)
    (h : checkInputs tree formula.clauses.toList count (nat_lit 0) = true) (refuted : Refuted tree count) :
    formula.Unsat := by
  refine fun assignment => Bool.eq_false_iff.2 fun sat => refuted (.ofAssignment assignment) fun id => ?_
  exact checkInputs_sound (fun clause mem => Array.all_eq_true_iff_forall_mem.1 sat clause (by simpa using mem))
    h (Nat.zero_le _)

theorem sat_of_checkModel (formula : CNF Nat) (trues : Nat)
    (h : checkModel formula.clauses.toList trues = true) : ∃ assignment, formula.Sat assignment := by
  refine ⟨trues.testBit, ?_⟩
  rw [CNF.Sat, CNF.eval, ← Array.all_toList]
  generalize formula.clauses.toList = clauses at h
  induction clauses with
  | nil => rfl
  | cons clause rest ih =>
    have ⟨holds, others⟩ := Bool.and_eq_true_iff.1 ((both_eq ..).symm.trans h)
    exact Bool.and_eq_true_iff.2 ⟨holds, ih others⟩

end Ratchet.Kernel
