import RatchetCore.Table
import Std.Data.HashMap.Basic

/-! Small, dense numbers for a certificate's ids and variables. No theorem depends on this file. -/

namespace Ratchet.Core

/-- A map from keys of any size to positive numbers, with 0 for a key that has none. -/
structure Numbering where
  dense : Table Nat
  sparse : Std.HashMap Nat Nat := {}
  /-- The next number to give out. -/
  next : Nat

namespace Numbering

/-- Gives the keys from 1 to `count` their own numbers. -/
def identity (count : Nat) : Numbering := { dense := ⟨Array.range (count + 1)⟩, next := count + 1 }

@[noinline] def getSparse (numbering : Numbering) (key : Nat) : Nat := numbering.sparse.getD key 0

@[inline] def get (numbering : Numbering) (key : Nat) : Nat :=
  let number := numbering.dense.get key
  if number = 0 then numbering.getSparse key else number

def erase (numbering : Numbering) (key : Nat) : Numbering :=
  let ⟨dense, sparse, next⟩ := numbering
  if dense.get key = 0 then ⟨dense, sparse.erase key, next⟩ else ⟨dense.set key 0, sparse, next⟩

/-- Gives the next number to a key that has none. The array is at most 16 times too long. -/
def add (numbering : Numbering) (key : Nat) : Numbering :=
  let ⟨dense, sparse, next⟩ := numbering
  if key < 16 * next then ⟨dense.set key next, sparse, next + 1⟩
  else ⟨dense, sparse.insert key next, next + 1⟩

/-- The key of a number. This is slow, and only for messages. -/
def keyOf (numbering : Numbering) (number : Nat) : Option Nat :=
  numbering.dense.items.idxOf? number <|> (numbering.sparse.toList.find? (·.2 = number)).map (·.1)

end Ratchet.Core.Numbering
