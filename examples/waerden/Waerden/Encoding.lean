import Std.Sat.CNF.Basic

/-! The formula of `waerden.py`, clause for clause, and the proof that it means what it should. -/

namespace Waerden

open Std.Sat

/-- Among 1 to `n`, some arithmetic progression of this length has only one colour. -/
def HasProgression {colours : Nat} (length n : Nat) (colour : Nat → Fin colours) : Prop :=
  ∃ a d, 0 < a ∧ 0 < d ∧ a + (length - 1) * d ≤ n ∧ ∀ i < length, colour (a + i * d) = colour a

/-- The variable for "`x` has the colour `c`". Numbers count from 1, and colours from 0. -/
def var (colours x c : Nat) : Nat := (x - 1) * colours + c

def someColour (colours x : Nat) : CNF.Clause Nat :=
  (List.range colours).map fun c => (var colours x c, true)

def notAll (colours length a d c : Nat) : CNF.Clause Nat :=
  (List.range length).map fun i => (var colours (a + i * d) c, false)

def formula (colours length n : Nat) : CNF Nat :=
  let coloured := (List.range' 1 n).map (someColour colours)
  let mixed := (List.range' 1 n).flatMap fun a =>
    (List.range' 1 ((n - a) / (length - 1))).flatMap fun d =>
      (List.range colours).map (notAll colours length a d)
  ⟨(coloured ++ mixed).toArray⟩

variable {colours length n : Nat}

theorem steps_iff (long : 1 < length) (a d : Nat) :
    a ∈ List.range' 1 n ∧ d ∈ List.range' 1 ((n - a) / (length - 1)) ↔
      0 < a ∧ 0 < d ∧ a + (length - 1) * d ≤ n := by
  have := Nat.le_div_iff_mul_le (x := d) (y := n - a) (k := length - 1) (by omega)
  have positive : 0 < d → 0 < (length - 1) * d := Nat.mul_pos (by omega)
  rw [Nat.mul_comm] at this
  simp only [List.mem_range'_1]
  omega

theorem sat_iff (long : 1 < length) (assignment : Nat → Bool) :
    (formula colours length n).Sat assignment ↔
      (∀ x ∈ List.range' 1 n, ∃ c < colours, assignment (var colours x c) = true) ∧
      ∀ a d, 0 < a ∧ 0 < d ∧ a + (length - 1) * d ≤ n →
        ∀ c < colours, ∃ i < length, assignment (var colours (a + i * d) c) = false := by
  simp only [← steps_iff long, CNF.Sat, CNF.eval, formula, List.all_toArray, List.all_append,
    List.all_flatMap, List.all_map, Bool.and_eq_true, List.all_eq_true, Function.comp, CNF.Clause.eval,
    someColour, notAll, List.any_map, List.any_eq_true, List.mem_range, beq_iff_eq]
  exact and_congr_right fun _ => ⟨fun h a d both => h a both.1 d both.2, fun h a ha d hd => h a d ⟨ha, hd⟩⟩

theorem progression_of_unsat (long : 1 < length) (unsat : (formula colours length n).Unsat)
    (colour : Nat → Fin colours) : HasProgression length n colour := by
  let assignment (v : Nat) := decide (colour (v / colours + 1) = v % colours)
  have means (x c : Nat) (hx : 0 < x) (hc : c < colours) :
      assignment (var colours x c) = decide (colour x = c) := by
    have number : var colours x c / colours + 1 = x := by
      rw [var, Nat.mul_comm, Nat.mul_add_div (by omega), Nat.div_eq_of_lt hc]
      omega
    have shade : var colours x c % colours = c := Nat.mul_add_mod_of_lt hc
    simp only [assignment, number, shade]
  false_or_by_contra
  rename_i none
  refine Bool.eq_false_iff.1 (unsat assignment) ((sat_iff long _).2 ⟨fun x mem => ?_, ?_⟩)
  · exact ⟨colour x, (colour x).isLt, by simp [means x _ (List.mem_range'_1.1 mem).1]⟩
  · intro a d ⟨ha, hd, fits⟩ c hc
    false_or_by_contra
    rename_i allTrue
    have same (i : Nat) (hi : i < length) : colour (a + i * d) = c := by
      simpa [means (a + i * d) c (by omega) hc] using fun h => allTrue ⟨i, hi, h⟩
    have first : colour a = c := by simpa using same 0 (by omega)
    exact none ⟨a, d, ha, hd, fits, fun i hi => Fin.ext ((same i hi).trans first.symm)⟩

theorem colouring_of_sat (some : 0 < colours) (long : 1 < length)
    (sat : ∃ assignment, (formula colours length n).Sat assignment) :
    ∃ colour : Nat → Fin colours, ¬HasProgression length n colour := by
  obtain ⟨assignment, sat⟩ := sat
  obtain ⟨coloured, mixed⟩ := (sat_iff long _).1 sat
  have choice (x : Nat) : ∃ c : Fin colours, x ∈ List.range' 1 n → assignment (var colours x c) := by
    by_cases mem : x ∈ List.range' 1 n
    · have ⟨c, hc, holds⟩ := coloured x mem
      exact ⟨⟨c, hc⟩, fun _ => holds⟩
    · exact ⟨⟨0, some⟩, fun h => absurd h mem⟩
  obtain ⟨colour, chosen⟩ := Classical.axiomOfChoice choice
  refine ⟨colour, fun ⟨a, d, ha, hd, fits, same⟩ => ?_⟩
  obtain ⟨i, hi, isFalse⟩ := mixed a d ⟨ha, hd, fits⟩ (colour a) (colour a).isLt
  have within : i * d ≤ (length - 1) * d := Nat.mul_le_mul_right d (by omega)
  have isTrue := chosen (a + i * d) (List.mem_range'_1.2 (by omega))
  simp [same i hi, isFalse] at isTrue

end Waerden
