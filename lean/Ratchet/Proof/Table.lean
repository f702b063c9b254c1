import RatchetCore.Table

/-! A table behaves like a function that is changed at one place. -/

namespace Ratchet.Core.Table

variable {α : Type} [Inhabited α] (table : Table α)

theorem get_eq (index : Nat) : table.get index = table.items[index]?.getD default := by
  simp [get]

@[simp] theorem get_empty (index : Nat) : ({} : Table α).get index = default := by
  simp [get_eq]

theorem get_of_size_le {index : Nat} (h : table.items.size ≤ index) : table.get index = default := by
  simp [get_eq, h]

theorem get_extend {index : Nat} (h : table.items.size ≤ index) (value : α) (other : Nat) :
    (table.extend index value).get other = if other = index then value else table.get other := by
  simp only [get_eq, extend]
  grind

theorem get_set (index : Nat) (value : α) (other : Nat) :
    (table.set index value).get other = if other = index then value else table.get other := by
  unfold set
  split
  · simp only [get_eq]
    grind
  · exact get_extend _ (by omega) _ _

theorem get_modify (index : Nat) (change : α → α) (other : Nat) :
    (table.modify index change).get other =
      if other = index then change (table.get index) else table.get other := by
  unfold modify
  split
  · simp only [get_eq]
    grind
  · rw [get_extend _ (by omega), get_of_size_le table (index := index) (by omega)]

end Ratchet.Core.Table
