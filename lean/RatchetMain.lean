import RatchetCore.Dimacs
import RatchetCore.Replay

/-! The program `ratchet-lean FORMULA CERTIFICATE`. `Ratchet.verify_sound` is its theorem. -/

open Ratchet

def refuse (status : UInt32) (message : String) : IO UInt32 := do
  IO.eprintln s!"ratchet-lean: {message}"
  IO.println "s NOT VERIFIED"
  return status

def read (path : String) : IO ByteArray := do
  try IO.FS.readBinFile path
  catch error => throw (.userError s!"{path}: {(toString error).takeWhile (· ≠ '\n')}")

def run (formulaPath certificatePath : String) : IO UInt32 := do
  match Dimacs.parse (← read formulaPath) with
  | .error message => refuse 2 s!"{formulaPath}: {message}"
  | .ok formula =>
    match verify formula (← read certificatePath) with
    | .refuted => IO.println "s VERIFIED UNSAT"; return 0
    | .notProved message => refuse 1 s!"{certificatePath}: {message}"
    | .malformed message => refuse 2 s!"{certificatePath}: {message}"

def main : List String → IO UInt32
  | [formula, certificate] => try run formula certificate catch error => refuse 2 (toString error)
  | _ => refuse 2 "usage: ratchet-lean FORMULA CERTIFICATE"
