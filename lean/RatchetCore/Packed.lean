import RatchetCore.Bundle

/-! The checks that the tactic runs. A Lean term cannot hold bytes, so files come in a string. -/

namespace Ratchet.Packed

open Std.Sat

/-- Each byte becomes a character, and this one ends a file. -/
def endOfFile : Char := Char.ofNat 256

def mapInParallel {α β : Type} (change : α → β) (items : List α) : List β :=
  (items.map fun item => Task.spawn fun _ => change item).map Task.get

def pack (files : List ByteArray) : String :=
  String.join (mapInParallel (fun file => (file.foldl (·.push <| .ofUInt8 ·) "").push endOfFile) files)

def unpack (text : String) : List ByteArray :=
  mapInParallel (·.foldl (·.push ·.toUInt8) .empty) (text.split endOfFile).toList.dropLast

def refutes (formula : CNF Nat) (packed : String) : Bool :=
  (unpack packed).any (verify formula · = .refuted)

def bundleRefutes (formula : CNF Nat) (isRest : Bool) (packed : String) : Bool :=
  (Bundle.read formula isRest (unpack packed)).toOption.any (·.check formula)

def satisfies (formula : CNF Nat) (packed : String) : Bool :=
  (unpack packed).any fun file =>
    let trues := Std.HashSet.ofList ((Text.model file).toOption.getD [])
    formula.eval trues.contains

end Ratchet.Packed
