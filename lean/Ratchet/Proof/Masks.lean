import Ratchet.Kernel.Check
import Ratchet.Proof.Model

/-! What the kernel's masks and trees mean. -/

namespace Ratchet.Kernel

open Core Std.Sat

@[simp] theorem both_eq (first second : Bool) : both first second = (first && second) := by
  cases first <;> rfl

theorem rec_eq_ite {α : Type} (no yes : α) (test : Bool) :
    (Bool.rec no yes test : α) = if test then yes else no := by
  cases test <;> rfl

@[simp] theorem testBit_bit (lit other : Nat) : (bit lit).testBit other = decide (lit = other) := by
  show (1 <<< lit).testBit other = _
  rw [Nat.one_shiftLeft, Nat.testBit_two_pow]

theorem negationBit_eq (lit : Nat) : negationBit lit = bit (negate lit) := rfl

theorem subset_iff {small large : Nat} :
    subset small large ↔ ∀ lit, small.testBit lit → large.testBit lit := by
  rw [subset, Nat.beq_eq, Nat.land_eq, Nat.eq_iff_testBit_eq]
  simp

def Falsifies (model : Model) (mask : Nat) : Prop := ∀ lit, mask.testBit lit → model.value lit = false

variable {model : Model} {first second : Nat}

theorem Falsifies.of_subset (h : Falsifies model second) (within : subset first second) :
    Falsifies model first :=
  fun lit mem => h lit (subset_iff.1 within lit mem)

theorem falsifies_lor :
    Falsifies model (Nat.lor first second) ↔ Falsifies model first ∧ Falsifies model second := by
  simp only [Falsifies, Nat.lor_eq, Nat.testBit_or]
  grind

theorem falsifies_bit {lit : Nat} : Falsifies model (bit lit) ↔ model.value lit = false := by
  simp [Falsifies]

theorem not_falsifies_maskOf {assignment : Nat → Bool} {clause : CNF.Clause Nat}
    (h : clause.eval assignment) : ¬Falsifies (.ofAssignment assignment) (maskOf clause) := by
  induction clause with
  | nil => simp at h
  | cons literal rest ih =>
    have unfolded : maskOf (literal :: rest) = Nat.lor (maskOf rest) (bit (encode literal)) := by
      obtain ⟨_, _ | _⟩ := literal <;> rfl
    rw [unfolded, falsifies_lor, falsifies_bit, Model.value_encode]
    rw [CNF.Clause.eval_cons] at h
    grind

namespace Tree

variable {tree left right : Tree} {middle death salted id now lits : Nat} {later : List Nat}

theorem isLive_iff : tree.isLive now id ↔ id < now ∧ now ≤ tree.deathOf id := by
  simp [isLive, Nat.succ_le_iff]

theorem mayHave_iff : tree.mayHave now lits ↔ now ≤ tree.death ∧ subset lits tree.mask := by
  simp [mayHave]

theorem find_node :
    (node middle death salted left right).find id = if middle ≤ id then right.find id else left.find id := by
  simp [find, rec_eq_ite]

theorem covers_node {last : Nat} : (node middle last salted left right).covers id death lits =
    ((leaf last salted).mayHave death lits &&
      if middle ≤ id then right.covers id death lits else left.covers id death lits) := by
  simp [covers, rec_eq_ite]

theorem candidates_leaf : (leaf death salted).candidates now lits later =
    if (leaf death salted).mayHave now lits then (leaf death salted).mask :: later else later :=
  rec_eq_ite ..

theorem candidates_node : (node middle death salted left right).candidates now lits later =
    if (leaf death salted).mayHave now lits then
      left.candidates now lits (if now ≤ middle then later else right.candidates now lits later)
    else later := by
  simp [candidates, rec_eq_ite]

theorem mem_candidates_of_mem {mask : Nat} (h : mask ∈ later) : mask ∈ tree.candidates now lits later := by
  induction tree generalizing later with
  | leaf => grind [candidates_leaf]
  | node => rw [candidates_node]; grind

theorem mem_candidates (born : id < now) (fits : (tree.find id).mayHave now lits)
    (indexed : tree.covers id (tree.find id).death (tree.find id).mask) :
    (tree.find id).mask ∈ tree.candidates now lits later := by
  induction tree generalizing later with
  | leaf death salted =>
    rw [candidates_leaf, if_pos (show (leaf death salted).mayHave now lits from fits)]
    exact List.mem_cons_self
  | node middle death salted left right ihLeft ihRight =>
    rw [covers_node, Bool.and_eq_true] at indexed
    have may : (leaf death salted).mayHave now lits := by
      have covered := indexed.1
      simp only [mayHave_iff, subset_iff] at fits covered ⊢
      exact ⟨Nat.le_trans fits.1 covered.1, fun lit mem => covered.2 lit (fits.2 lit mem)⟩
    rw [candidates_node, if_pos may]
    by_cases side : middle ≤ id <;> simp only [find_node, side, if_true, if_false] at fits indexed ⊢
    · rw [if_neg (by omega)]
      exact mem_candidates_of_mem (ihRight fits indexed.2)
    · exact ihLeft fits indexed.2

end Ratchet.Kernel.Tree
