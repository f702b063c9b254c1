/-!
The numbers of a certificate, in text and binary. No theorem depends on this file.

A number `n` is read as its code in the binary format: `2 * |n|`, plus 1 if it is negative.
-/

namespace Ratchet.Core

/-- Some numbers and the position after them, or a cause and the position of the fault. -/
inductive Scanned
  | ok (codes : Array Nat) (position : Nat)
  | error (cause : String) (position : Nat)
  deriving Inhabited

@[inline] def isBlank (byte : UInt8) : Bool := byte == 32 || byte - 9 < 5

@[inline] def byteOf (char : Char) : UInt8 := char.toNat.toUInt8

def cutShort : String := "the file ends inside a step"

/-- The position of the next word, after blanks and lines that start with `c` or `s`. -/
partial def nextWord (bytes : ByteArray) (position : Nat) (inComment := false) : Nat :=
  if h : position < bytes.size then
    let byte := bytes[position]
    if inComment then nextWord bytes (position + 1) (byte != byteOf '\n')
    else if isBlank byte then nextWord bytes (position + 1) false
    else if byte == byteOf 'c' || byte == byteOf 's' then nextWord bytes (position + 1) true
    else position
  else position

/-- Reads on in a binary number, of which `value` holds the lowest `shift` bits. -/
partial def binaryNumbers (one : Bool) (bytes : ByteArray) (position : Nat)
    (value shift : UInt64) (codes : Array Nat) : Scanned :=
  if h : position < bytes.size then
    let byte := bytes[position]
    let value := value ||| (byte &&& 127).toUInt64 <<< shift
    if shift == 63 && byte > 1 then .error "a number is too large" position
    else if byte ≥ 128 then binaryNumbers one bytes (position + 1) value (shift + 7) codes
    else if value == 1 then .error "a number is minus zero" position
    else if one then .ok (codes.push value.toNat) (position + 1)
    else if value == 0 then .ok codes (position + 1)
    else binaryNumbers one bytes (position + 1) 0 0 (codes.push value.toNat)
  else .error cutShort position

/-- Reads on in a decimal number, whose digits begin at `start`. Between words, that is `position`. -/
partial def textNumbers (one : Bool) (bytes : ByteArray) (start position : Nat)
    (value sign : UInt64) (codes : Array Nat) : Scanned :=
  let byte := if h : position < bytes.size then bytes[position] else byteOf ' '
  let digit := (byte - byteOf '0').toUInt64
  if digit < 10 then
    let larger := 10 * value + digit
    if value > 0x7fffffffffffffff / 10 || larger > 0x7fffffffffffffff then
      .error "a number is too large" position
    else textNumbers one bytes start (position + 1) larger sign codes
  else if start < position then
    if !isBlank byte then .error "expected a number" position
    else if value == 0 && sign == 1 then .error "a number is minus zero" position
    else if one then .ok (codes.push (2 * value + sign).toNat) position
    else if value == 0 then .ok codes position
    else textNumbers one bytes (position + 1) (position + 1) 0 0 (codes.push (2 * value + sign).toNat)
  else if sign == 1 then .error "expected a number" position
  else if byte == byteOf '-' then textNumbers one bytes (position + 1) (position + 1) 0 1 codes
  else if position ≥ bytes.size then .error cutShort bytes.size
  else
    let word := nextWord bytes position
    if word == position then .error "expected a number" position
    else textNumbers one bytes word word 0 0 codes

/-- With `one`, a single number. Otherwise the numbers before the next 0. -/
def scan (binary one : Bool) (bytes : ByteArray) (position : Nat) : Scanned :=
  let codes := Array.emptyWithCapacity (if one then 1 else 64)
  if binary then binaryNumbers one bytes position 0 0 codes
  else textNumbers one bytes position position 0 0 codes

/-- The number of the line at this position. -/
def lineAt (bytes : ByteArray) (position : Nat) : Nat :=
  bytes.foldl (fun line byte => if byte == byteOf '\n' then line + 1 else line) 1 0 position

/-- The position after a byte-order mark, or 0. -/
def afterMark (bytes : ByteArray) : Nat :=
  if (bytes.extract 0 3).data == #[0xef, 0xbb, 0xbf] then 3 else 0

end Ratchet.Core
