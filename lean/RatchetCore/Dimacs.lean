import Std.Sat.CNF.Basic

/-!
Formulas, as in `format-spec/dimacs.md`. This file says which formula a file holds, so a verdict
on a file rests on it.
-/

namespace Ratchet.Dimacs

open Std.Sat

/-- A fault is a position and a cause. -/
abbrev Parsed := Except (Nat × String)

@[inline] def holds (bytes : ByteArray) (position : Nat) (char : Char) : Bool :=
  bytes[position]? == some char.toNat.toUInt8

@[inline] def isBlank (byte : UInt8) : Bool := byte == 32 || (9 ≤ byte && byte ≤ 13)

@[inline] def isDigit (byte : UInt8) : Bool := 48 ≤ byte && byte ≤ 57

/-- The first position from this one on whose byte fails the test, or the end of the file. -/
@[specialize] def skip (test : UInt8 → Bool) (bytes : ByteArray) (position : Nat) : Nat :=
  if h : position < bytes.size then
    if test bytes[position] then skip test bytes (position + 1) else position
  else position

/-- The position after blanks and comments. -/
def gap (bytes : ByteArray) (position : Nat) (inComment := false) : Nat :=
  if h : position < bytes.size then
    if inComment then gap bytes (position + 1) (!holds bytes position '\n')
    else if holds bytes position 'c' then gap bytes (position + 1) true
    else if isBlank bytes[position] then gap bytes (position + 1) false
    else position
  else position

/-- A number below 2^32, and the position of the next word. -/
@[inline] def number (bytes : ByteArray) (start : Nat) : Parsed (Nat × Nat) := do
  let stop := skip isDigit bytes start
  if stop = start || !(bytes[stop]?.all isBlank) then throw (start, "expected a number")
  let append (value : UInt64) (digit : UInt8) := min (10 * value + (digit - 48).toUInt64) 0x100000000
  let value := bytes.foldl append 0 start stop
  if value = 0x100000000 then throw (start, "a number is too large")
  return (value.toNat, gap bytes stop)

/-- The header's two counts, and the position of the next word. -/
def header (bytes : ByteArray) (isOptional : Bool) : Parsed (Nat × Nat × Nat) := do
  let hasMark := (bytes.extract 0 3).data == #[0xef, 0xbb, 0xbf]
  let start := gap bytes (if hasMark then 3 else 0)
  if isOptional && !holds bytes start 'p' then return (0, 0, start)
  let word := skip isBlank bytes (start + 1)
  unless holds bytes start 'p' && (bytes.extract word (word + 3)).data == "cnf".toUTF8.data
      && bytes[word + 3]?.any isBlank do
    throw (start, "expected the header `p cnf`")
  let (variables, position) ← number bytes (gap bytes (word + 3))
  let (count, position) ← number bytes position
  return (variables, count, position)

def formula (bytes : ByteArray) (ignoreHeader : Bool) : Parsed (CNF Nat) := do
  let (variables, count, start) ← header bytes ignoreHeader
  let limit := min (max (2 ^ 26) bytes.size) (2 ^ 31 - 2)
  let mut position := start
  let mut clauses := #[]
  let mut reversed := []
  -- There are fewer words than bytes.
  for _ in [0:bytes.size] do
    if position ≥ bytes.size || holds bytes position '%' then break
    let negative := holds bytes position '-'
    let (value, next) ← number bytes (if negative then position + 1 else position)
    if value > variables && !ignoreHeader then throw (position, "a variable is above the header's count")
    if value > limit then throw (position, "a variable is above the limit for a file of this size")
    if value > 0 then
      reversed := (value - 1, !negative) :: reversed
    else if negative then
      throw (position, "a number is minus zero")
    else
      clauses := clauses.push reversed.reverse
      reversed := []
    position := next
  unless reversed.isEmpty do throw (position, "the file ends inside a clause")
  if clauses.size ≠ count && !ignoreHeader then
    throw (position, "the number of clauses is not the header's count")
  return ⟨clauses⟩

/-- The clauses of a file, in their order. The variable 1 of DIMACS is Lean's variable 0. -/
def parse (bytes : ByteArray) (ignoreHeader := false) : Except String (CNF Nat) :=
  (formula bytes ignoreHeader).mapError fun (position, cause) =>
    s!"line {(bytes.extract 0 position).data.count 10 + 1}: {cause}"

/-- The same for a text. A malformed one has no clauses. -/
def ofText (text : String) (ignoreHeader : Bool) : CNF Nat :=
  (parse text.toUTF8 ignoreHeader).toOption.getD .empty

end Ratchet.Dimacs
