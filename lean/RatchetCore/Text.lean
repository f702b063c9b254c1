import RatchetCore.Cubes
import RatchetCore.Reader
import RatchetCore.Symmetries

/-!
The files of cubes, symmetries and models, as in `format-spec/`. No theorem depends on this file:
whatever it reads is checked.
-/

namespace Ratchet.Text

open Std.Sat

/-- The words of each line. A parenthesis is a word, and a comma is a blank. -/
def lines (bytes : ByteArray) : List (List String) := Id.run do
  let mut lines := #[]
  let mut words := #[]
  let mut word := ""
  for byte in (bytes.extract (Core.afterMark bytes) bytes.size).push 10 do
    let char := Char.ofUInt8 byte
    if Core.isBlank byte || char == ',' || char == '(' || char == ')' then
      unless word.isEmpty do words := words.push word
      word := ""
    else word := word.push char
    if char == '(' || char == ')' then words := words.push char.toString
    if (char == '\n' || char == '\r') && !words.isEmpty then
      lines := lines.push words.toList
      words := #[]
  return lines.toList

/-- The literals before a 0, or before the end. -/
def literals (words : List String) : Except String (List (Literal Nat)) :=
  (words.takeWhile (· != "0")).mapM fun word => do
    let number := word.toInt?.getD 0
    if number = 0 || number.natAbs > Core.largestVariable then
      throw s!"expected a literal, found {word.quote}"
    return (number.natAbs - 1, number > 0)

def cubes (bytes : ByteArray) : Except String (List Cube) :=
  ((lines bytes).filter (·.head? == some "a")).mapM (literals ·.tail)

/-- The variables that a solver's answer makes true. -/
def model (bytes : ByteArray) : Except String (List Nat) := do
  let all := lines bytes
  let answer := all.dropWhile (·.head? != some "v")
  let isRemark (line : List String) := line.head?.any (['c', 's', 'S'].contains ·.front)
  let words := ((if answer.isEmpty then all else answer).filter (!isRemark ·)).flatten
  return ((← literals (words.filter (· != "v"))).filter (·.2)).map (·.1)

/-- A permutation as its file has it: literals with their images. -/
abbrev Pairs := List (Literal Nat × Literal Nat)

def cycles (words : List String) : Except String Pairs := do
  let cycles ← ((words.filter (· != "(")).splitOn ")").mapM literals
  return cycles.flatMap fun cycle => cycle.zip (cycle.rotateLeft 1)

/-- The generators, and the literals of the `order` lines. -/
partial def declarations (generators : Array Pairs) (order : List (Literal Nat)) :
    List (List String) → Except String (Array Pairs × List (Literal Nat))
  | [] => return (generators, order)
  | ("order" :: words) :: rest => do declarations generators (order ++ (← literals words)) rest
  | ["rows", count, "columns", _] :: rest => do
    let count := count.toNat?.getD 0
    let rows ← (rest.take count).mapM literals
    let swaps := rows.zipWith (fun row next => row.zip next ++ next.zip row) rows.tail
    declarations (generators ++ swaps) order (rest.drop count)
  | words :: rest => do declarations (generators.push (← cycles words)) order rest

/-- The cycles and matrices that stand behind a `c`. -/
partial def commentedOut : List (List String) → List (List String)
  | [] => []
  | ("c" :: "(" :: words) :: rest => ("(" :: words) :: commentedOut rest
  | ["c", "rows", count, "columns", width] :: rest =>
    let (rows, rest) := rest.splitAt (count.toNat?.getD 0)
    ["rows", count, "columns", width] :: rows.map (·.tail) ++ commentedOut rest
  | _ :: rest => commentedOut rest

def symmetries (formula : CNF Nat) (bytes : ByteArray) : Except String Symmetries := do
  let isComment (line : List String) := line.head?.any fun word => word.front == 'c' || word.startsWith "--"
  let (comments, body) := (lines bytes).partition isComment
  let mut (generators, first) ← declarations #[] [] body
  if generators.isEmpty then generators := (← declarations #[] [] (commentedOut comments)).1
  let mentioned := Std.HashSet.ofList (generators.toList.flatten.map (·.1.1))
  -- A variable that no generator mentions makes no difference to the order.
  let mut unplaced := mentioned
  let mut order := #[]
  for literal in first ++ mentioned.toList.mergeSort.map (·, true) do
    if unplaced.contains literal.1 then order := order.push literal
    unplaced := unplaced.erase literal.1
  let permutation (pairs : Pairs) : Permutation :=
    ⟨.ofList (pairs.map fun (literal, image) => (literal.1, (image.1, image.2 == literal.2)))⟩
  let fresh := mentioned.fold (fun fresh var => max fresh (var + 1)) (Core.variableCount formula)
  return ⟨generators.toList.map permutation, order.toList, fresh⟩

end Ratchet.Text
