import RatchetCore.Hints

/-! Occurrence lists. They are brought up to date only when a witness needs them. -/

namespace Ratchet.Core

structure Occurrences where
  /-- For each literal, the clauses that have it. Some of them may have been deleted. -/
  lists : Table (Array Slot) := {}
  /-- The first slot that the lists do not cover. -/
  covered : Slot := 0

namespace Occurrences

/-- Enters the next `count` slots. -/
def enter (clauses : Clauses) : (count : Nat) → Occurrences → Occurrences
  | 0, occurrences => occurrences
  | count + 1, ⟨lists, slot⟩ =>
    let lists := (clauses.get slot).foldl (fun lists lit => lists.modify lit (·.push slot)) lists
    enter clauses count ⟨lists, slot + 1⟩

/-- Drops the deleted clauses from the lists of these literals, so that each is met only once. -/
def prune (clauses : Clauses) : List Lit → Occurrences → Occurrences
  | [], occurrences => occurrences
  | lit :: rest, ⟨lists, covered⟩ =>
    let lists := lists.modify lit (·.filter fun slot => !(clauses.get slot).isEmpty)
    prune clauses rest ⟨lists, covered⟩

end Ratchet.Core.Occurrences
