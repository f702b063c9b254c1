/-! An array without an end: it reads as the default value wherever nothing was written. -/

namespace Ratchet.Core

/-- At run time this is a plain array, in which numbers below 2^63 are stored unboxed. -/
structure Table (α : Type) where
  items : Array α := #[]

namespace Table

variable {α : Type} [Inhabited α]

@[inline] def get (table : Table α) (index : Nat) : α := table.items.getD index default

@[noinline] def extend (table : Table α) (index : Nat) (value : α) : Table α :=
  ⟨(table.items ++ Array.replicate (index - table.items.size) default).push value⟩

@[inline] def set (table : Table α) (index : Nat) (value : α) : Table α :=
  if h : index < table.items.size then ⟨table.items.set index value⟩ else table.extend index value

/-- The item is taken out first, so that `change` holds the only reference and works in place. -/
@[inline] def modify (table : Table α) (index : Nat) (change : α → α) : Table α :=
  if index < table.items.size then ⟨table.items.modify index change⟩
  else table.extend index (change default)

end Ratchet.Core.Table
