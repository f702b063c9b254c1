import Ratchet.Proof.Model

/-! The occurrence lists miss no live clause that they cover. -/

namespace Ratchet.Core.Occurrences

variable {clauses : Clauses} {occurrences : Occurrences}

def Complete (occurrences : Occurrences) (clauses : Clauses) : Prop :=
  ∀ slot < occurrences.covered, ∀ lit ∈ clauses.get slot, slot ∈ occurrences.lists.get lit

theorem mem_foldl_push (slot other : Slot) (lit : Lit) (lits : List Lit) (lists : Table (Array Slot))
    (h : other ∈ lists.get lit ∨ other = slot ∧ lit ∈ lits) :
    other ∈ (lits.foldl (fun lists lit => lists.modify lit (·.push slot)) lists).get lit := by
  induction lits generalizing lists with
  | nil => simpa using h
  | cons first rest ih => exact ih _ (by grind [Table.get_modify])

theorem covered_enter (count : Nat) :
    (occurrences.enter clauses count).covered = occurrences.covered + count := by
  fun_induction enter clauses count occurrences <;> grind

theorem Complete.enter (h : occurrences.Complete clauses) (count : Nat) :
    (occurrences.enter clauses count).Complete clauses := by
  induction count generalizing occurrences with
  | zero => exact h
  | succ count ih =>
    refine ih fun slot bound lit mem => ?_
    have := h slot
    simp only [← Array.foldl_toList] at bound ⊢
    exact mem_foldl_push _ _ _ _ _ (by grind)

theorem covered_prune (lits : List Lit) :
    (occurrences.prune clauses lits).covered = occurrences.covered := by
  fun_induction prune clauses lits occurrences <;> simp [*]

theorem Complete.prune (h : occurrences.Complete clauses) (lits : List Lit) :
    (occurrences.prune clauses lits).Complete clauses := by
  induction lits generalizing occurrences with
  | nil => exact h
  | cons first rest ih =>
    refine ih fun slot bound lit mem => ?_
    have listed := h slot bound lit mem
    simp only [Table.get_modify]
    split
    · subst first
      exact Array.mem_filter.2 ⟨listed, by simpa using Array.ne_empty_of_mem mem⟩
    · exact listed

end Ratchet.Core.Occurrences
