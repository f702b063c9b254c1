import Ratchet.Proof.LeastModel

/-! The least model extends to a model of the lex-leader constraints. -/

namespace Ratchet.Symmetries

open Std.Sat

/-- The clause has a true literal that no later choice of a fresh variable can change. -/
def Settled (assignment : Nat → Bool) (fresh : Nat) (clause : CNF.Clause Nat) : Prop :=
  ∃ literal ∈ clause, literal.1 < fresh ∧ value assignment literal

/-- `extension` equals `least` below `first`, and settles each clause so far. -/
structure Extends (least : Nat → Bool) (first : Nat) (extension : Nat → Bool) (formula : CNF Nat)
    (fresh : Nat) : Prop where
  above : first ≤ fresh
  agrees : ∀ var < first, extension var = least var
  settles : ∀ clause ∈ formula.clauses, Settled extension fresh clause

variable {least extension : Nat → Bool} {first fresh : Nat} {formula : CNF Nat} {clause : CNF.Clause Nat}

def choose (assignment : Nat → Bool) (fresh : Nat) (truth : Bool) (var : Nat) : Bool :=
  if var = fresh then truth else assignment var

theorem Settled.choose (h : Settled extension fresh clause) (truth : Bool) :
    Settled (choose extension fresh truth) (fresh + 1) clause := by
  obtain ⟨literal, mem, below, isTrue⟩ := h
  exact ⟨literal, mem, by omega, by grind [value, Symmetries.choose]⟩

theorem Settled.append (h : Settled extension fresh clause) (more : CNF.Clause Nat) :
    Settled extension fresh (clause ++ more) :=
  h.imp fun _ h => ⟨List.mem_append_left _ h.1, h.2⟩

theorem Extends.choose (h : Extends least first extension formula fresh) (truth : Bool) :
    Extends least first (choose extension fresh truth) formula (fresh + 1) where
  above := Nat.le_succ_of_le h.above
  agrees var below := by grind [Symmetries.choose, h.agrees var below, h.above]
  settles clause mem := (h.settles clause mem).choose truth

theorem Extends.add (h : Extends least first extension formula fresh)
    (settled : Settled extension fresh clause) : Extends least first extension (formula.add clause) fresh :=
  { h with settles := fun other mem => (Array.mem_push.1 mem).elim (h.settles other) (· ▸ settled) }

theorem Extends.settled (h : Extends least first extension formula fresh) (literal : Literal Nat)
    (mem : literal ∈ clause) (below : literal.1 < first) (isTrue : value least literal) :
    Settled extension fresh clause :=
  ⟨literal, mem, Nat.lt_of_lt_of_le below h.above, by rwa [value, h.agrees _ below]⟩

theorem extends_addChain (pairs : List (Literal Nat × Literal Nat)) {guard : CNF.Clause Nat}
    (below : ∀ pair ∈ pairs, pair.1.1 < first ∧ pair.2.1 < first)
    (h : Extends least first extension formula fresh)
    (ordered : Settled extension fresh guard ∨ AtMost least pairs) :
    ∃ extension, Extends least first extension (addChain formula fresh guard pairs).1
      (addChain formula fresh guard pairs).2 := by
  induction pairs generalizing formula fresh guard extension with
  | nil => exact ⟨_, h⟩
  | cons pair rest ih =>
    obtain ⟨literal, image⟩ := pair
    obtain ⟨⟨literalBelow, imageBelow⟩, restBelow⟩ := List.forall_mem_cons.1 below
    have compared : Extends least first extension (formula.add (guard ++ [literal.negate, image])) fresh := by
      refine h.add (ordered.elim (·.append _) fun atMost => ?_)
      by_cases isTrue : value least literal
      · exact h.settled image (by simp) imageBelow (atMost.1 isTrue)
      · exact h.settled literal.negate (by simp) literalBelow (by simpa using isTrue)
    unfold addChain
    split
    · subst image
      refine ⟨_, h.add (ordered.elim (·.append _) fun atMost => ?_)⟩
      exact h.settled literal.negate (by simp) literalBelow (by have := atMost.1; grind [value_negate])
    split
    · exact ⟨_, compared⟩
    have chosen (truth : Bool) {clause : CNF.Clause Nat} (mem : (fresh, truth) ∈ clause) :
        Settled (choose extension fresh truth) (fresh + 1) clause :=
      ⟨_, mem, Nat.lt_succ_self _, by simp [value, choose]⟩
    -- The fresh variable is true exactly if all literals so far equal their images.
    obtain earlier | atMost := ordered
    · have guarded := (earlier.choose false).append
      exact ih restBelow (((compared.choose false).add (guarded _)).add (guarded _))
        (.inl (chosen false (by simp)))
    by_cases same : value least literal = value least image
    · exact ih restBelow (((compared.choose true).add (chosen true (by simp))).add (chosen true (by simp)))
        (.inr (atMost.2 same))
    · have : value least literal = false ∧ value least image := by grind [atMost.1]
      have next := compared.choose false
      exact ih restBelow
        ((next.add (next.settled literal.negate (by simp) literalBelow (by simp [this]))).add
          (next.settled image (by simp) imageBelow this.2))
        (.inl (chosen false (by simp)))

theorem exists_sat_broken {symmetries : Symmetries} {assignment : Nat → Bool}
    (hold : symmetries.hold formula) (sat : formula.Sat assignment) :
    ∃ extension, (symmetries.broken formula).Sat extension := by
  obtain ⟨least, satLeast, isLeast⟩ := exists_least symmetries.order sat
  simp only [Symmetries.hold, Bool.and_eq_true, Array.all_eq_true_iff_forall_mem, List.all_eq_true,
    decide_eq_true_eq] at hold
  suffices ∃ extension fresh, Extends least symmetries.fresh extension (symmetries.broken formula) fresh by
    obtain ⟨extension, _, h⟩ := this
    exact ⟨extension, sat_iff.2 fun clause mem => (h.settles clause mem).imp fun _ h => ⟨h.1, h.2.2⟩⟩
  refine Exists.imp (fun _ h => ⟨_, h⟩) (List.foldlRecOn (motive := fun sofar : CNF Nat × Nat =>
    ∃ extension, Extends least symmetries.fresh extension sofar.1 sofar.2) _ _ ?_ ?_)
  · refine ⟨least, Nat.le_refl _, fun _ _ => rfl, fun clause mem => ?_⟩
    exact (sat_iff.1 satLeast clause mem).imp fun _ h => ⟨h.1, hold.1 clause mem _ h.1, h.2⟩
  · intro sofar ⟨extension, h⟩ generator mem
    have ⟨symmetric, below⟩ := hold.2 generator mem
    exact extends_addChain _ below h
      (.inr (atMost_of_rank_le (isLeast _ (sat_permuted satLeast symmetric))))

end Ratchet.Symmetries
