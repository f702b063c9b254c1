import RatchetCore.Numbering
import RatchetCore.Scanner
import RatchetCore.State

/-!
The steps of a certificate, as in `format-spec/certificate.md`, with slots in place of ids.
No theorem depends on this file: the checker is sound for any steps.
-/

namespace Ratchet.Core

open Std.Sat

structure Reader where
  position : Nat
  binary : Bool := false
  /-- The slots of the live ids. -/
  slots : Numbering
  /-- The formula's variables keep their numbers, and new ones follow without gaps. -/
  variables : Numbering

inductive Item
  /-- `replaced` is the slot of a live clause with the same id, or 0. -/
  | addition (id : Nat) (start : Nat) (step : Addition) (replaced : Slot) (reader : Reader)
  | deletion (slots : Array Slot) (reader : Reader)
  | malformed (message : String)
  | finished

def largestVariable : Nat := 2 ^ 31 - 2

/-- The number of a formula's largest variable in DIMACS. -/
def variableCount (formula : CNF Nat) : Nat :=
  formula.clauses.foldl (List.foldl fun count literal => max count (literal.1 + 1)) 0

def place (bytes : ByteArray) (binary : Bool) (position : Nat) : String :=
  if binary then s!"byte {position}" else s!"line {lineAt bytes position}"

def pairUp : List Lit → Option Witness
  | [] => some []
  | [_] => none
  | lit :: target :: rest => ((lit, target) :: ·) <$> pairUp rest

/-- Cuts a step's literals at the copies of the pivot. It fails if a pair is incomplete. -/
def splitWitness (lits : Array Lit) : Option (Array Lit × Witness) := do
  let some pivot := lits[0]? | return (#[], [])
  -- The copy takes no more memory than its literals need.
  unless lits.any (· = pivot) (start := 1) do return (lits.extract, [(pivot, trueLit)])
  let (others, witness) := lits.toList.tail.span (· ≠ pivot)
  let (made, rest) := witness.tail.span (· ≠ pivot)
  let pairs ← pairUp rest.tail
  let made := if pairs.any (·.1 / 2 = pivot / 2) then made else pivot :: made
  return ((pivot :: others).toArray, made.map (·, trueLit) ++ pairs)

/-- Cuts the codes after a step's literals into its first hints and its groups. -/
def splitGroups (slots : Numbering) (id : Nat) (codes : Array Nat) : Array Slot × List Group :=
  if codes.all (· % 2 = 0) then (codes.map fun code => slots.get (code / 2), [])
  else Id.run do
    let hints (start stop : Nat) := (codes.extract start stop).map fun code => slots.get (code / 2)
    let mut groups := []
    let mut stop := codes.size
    for back in [0:codes.size] do
      let index := codes.size - 1 - back
      let code := codes[index]!
      if code % 2 = 1 then
        let slot := slots.get (code / 2)
        let slot := if slot = 0 && code / 2 = id then slots.next else slot
        groups := ⟨slot, hints (index + 1) stop⟩ :: groups
        stop := index
    return (hints 0 stop, groups)

namespace Reader

def initial (formula : CNF Nat) (bytes : ByteArray) : Reader where
  position := afterMark bytes
  slots := .identity formula.clauses.size
  variables := .identity (variableCount formula)

/-- Scans at a position, and goes on with the numbers and the position after them. -/
@[inline] def withNumbers (bytes : ByteArray) (binary one : Bool) (position : Nat)
    (next : Array Nat → Nat → Item) : Item :=
  match scan binary one bytes position with
  | .ok codes position => next codes position
  | .error cause position => .malformed s!"{place bytes binary position}: {cause}"

/-- Reads a deletion's ids, which begin at `position`. -/
def deletion (bytes : ByteArray) (position : Nat) (reader : Reader) : Item :=
  let ⟨start, binary, slots, variables⟩ := reader
  withNumbers bytes binary false position fun codes position =>
    if codes.any (· % 2 = 1) then .malformed s!"{place bytes binary start}: an id is negative"
    else
      let deleted := codes.map fun code => slots.get (code / 2)
      let slots := codes.foldl (fun slots code => slots.erase (code / 2)) slots
      .deletion deleted ⟨position, binary, slots, variables⟩

/-- Reads an addition, whose id has this code and whose literals begin at `position`. -/
def addition (bytes : ByteArray) (code position : Nat) (reader : Reader) : Item :=
  let ⟨start, binary, slots, variables⟩ := reader
  let malformed (cause : String) := Item.malformed s!"{place bytes binary start}: {cause}"
  if code = 0 || code % 2 = 1 then malformed "a step's id is not positive" else
  withNumbers bytes binary false position fun lits position =>
  if lits.any (· / 2 > largestVariable) then malformed "a variable is above the limit" else
  withNumbers bytes binary false position fun codes position =>
  let variables := lits.foldl (init := variables) fun variables lit =>
    if variables.get (lit / 2) = 0 then variables.add (lit / 2) else variables
  match splitWitness (lits.map fun lit => 2 * variables.get (lit / 2) + lit % 2) with
  | none => malformed "the witness ends inside a pair"
  | some (clause, witness) =>
    let id := code / 2
    let (hints, groups) := splitGroups slots id codes
    let replaced := slots.get id
    let slots := if replaced = 0 then slots else slots.erase id
    .addition id start ⟨clause, witness, hints, groups⟩ replaced
      ⟨position, binary, slots.add id, variables⟩

def next (bytes : ByteArray) (reader : Reader) : Item :=
  let start := nextWord bytes reader.position
  if start ≥ bytes.size then .finished else
  let byte := bytes[start]!
  let adds := byte == byteOf 'a' || byte == 3
  let binary := reader.binary || adds || byte == byteOf 'd' || byte == 4
  let reader := { reader with position := start, binary }
  if !binary then
    withNumbers bytes false true start fun codes position =>
      let word := nextWord bytes position
      if bytes[word]? != some (byteOf 'd') then addition bytes codes[0]! word reader
      else deletion bytes (word + 1) reader
  else if adds then
    withNumbers bytes true true (start + 1) fun codes position =>
      addition bytes codes[0]! position reader
  else if byte == byteOf 'd' then deletion bytes (start + 1) reader
  else if byte == 4 then
    withNumbers bytes true true (start + 1) fun _ position => deletion bytes position reader
  else .malformed s!"{place bytes true start}: expected a step"

end Ratchet.Core.Reader
