import RatchetCore.Reader

/-! Replays a certificate, step by step. -/

namespace Ratchet.Core

open Std.Sat

inductive Verdict
  | refuted
  | notProved (message : String)
  | malformed (message : String)
  deriving DecidableEq

def Status.describe : Status → String
  | .conflict => "a conflict"
  | .noConflict => "no conflict"
  | .hintNotLive => "a hint is not a live clause"
  | .hintNotUnit => "a hint has several open literals"

def Fault.describe (slots : Numbering) : Fault → String
  | .firstHints .noConflict => "no conflict, and the empty clause needs one"
  | .firstHints status => status.describe
  | .twoImages => "the witness gives a variable two images"
  | .candidate slot status =>
    match slots.keyOf slot with
    | some id => s!"not RUP, and for the candidate {id}: {status.describe}"
    | none => s!"not RUP, and for the clause that it replaces: {status.describe}"

def unfinished : Verdict := .notProved "the certificate ends without the empty clause"

/-- Each step takes at least a byte, so the number of bytes is enough `fuel`. -/
def replay (bytes : ByteArray) : (fuel : Nat) → Reader → State → Verdict
  | 0, _, _ => unfinished
  | fuel + 1, reader, state =>
    match reader.next bytes with
    | .finished => unfinished
    | .malformed message => .malformed message
    | .deletion slots reader => replay bytes fuel reader (slots.foldl State.delete state)
    | .addition id start step replaced reader =>
      match state.checkAddition step with
      | .error fault =>
        .notProved s!"{place bytes reader.binary start}: step {id}: {fault.describe reader.slots}"
      | .ok state =>
        if step.clause.isEmpty then .refuted
        else replay bytes fuel reader ((state.push step.clause).delete replaced)

end Core

/-- Replays an LRAT, LPR or LSR certificate, in text or binary. -/
def verify (formula : Std.Sat.CNF Nat) (certificate : ByteArray) : Core.Verdict :=
  if formula.clauses.any (·.isEmpty) then .refuted
  else Core.replay certificate certificate.size (.initial formula certificate) (.initial formula)

end Ratchet
