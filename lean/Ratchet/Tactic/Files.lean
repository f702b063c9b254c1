import Lean.CoreM
import RatchetCore.Replay

/-! Finds and reads the user's files, and names them in errors. -/

namespace Ratchet.Tactic

open Lean

/-- A relative path starts at the folder of the Lean file, as for `include_str`. -/
def resolve (path : TSyntax `str) : CoreM System.FilePath := do
  return (System.FilePath.mk (← getFileName)).parent.getD "." / path.getString

def inFile {α : Type} (path : System.FilePath) : Except String α → CoreM α
  | .ok value => return value
  | .error message => throwError "{path}: {message}"

def require : Core.Verdict → Except String Unit
  | .refuted => return
  | .notProved message | .malformed message => throw message

/-- A file's bytes. A compressed one is unpacked by the program that its name calls for. -/
def readFile (path : System.FilePath) : IO ByteArray := do
  unless ← path.pathExists do throw (.userError s!"{path}: no such file")
  let programs := [("gz", "gzip"), ("bz2", "bzip2"), ("xz", "xz"), ("lz4", "lz4"), ("zst", "zstd")]
  let some program := path.extension.bind (List.lookup · programs) | IO.FS.readBinFile path
  let child ← IO.Process.spawn
    { cmd := program, args := #["-dcf", "--", path.toString], stdout := .piped, stderr := .piped }
  let complaint ← IO.asTask child.stderr.readToEnd .dedicated
  let bytes ← child.stdout.readBinToEnd
  if (← child.wait) != 0 then
    throw (.userError s!"{path}: `{program}` cannot unpack it: {← IO.ofExcept complaint.get}")
  return bytes

/-- Reads the files in parallel. -/
def readFiles (paths : List System.FilePath) : IO (List ByteArray) := do
  let tasks ← paths.mapM fun path => IO.asTask (readFile path)
  tasks.mapM fun task => IO.ofExcept task.get

end Ratchet.Tactic
