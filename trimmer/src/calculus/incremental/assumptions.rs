//! A proof under assumptions is a refutation of the formula with a unit clause for each.

use crate::base::error::{Error, printable};
use crate::base::types::{ClauseId, Lit, Var};
use crate::engine;
use crate::proof::{self, Ending, Origin, Proof, Reading, Snapshot};
use crate::read::formula::variable_limit;
use crate::read::source::Source;
use crate::read::{Assumption, Inputs};
use foldhash::HashSet;

/// A message shows so many characters of a word.
const SHOWN: usize = 40;

/// Literals between blanks or commas. A letter may come first and a 0 last, as in a cube or a core.
pub fn read(list: &Source, formula: &Source) -> Result<Vec<Lit>, Error> {
    let text = String::from_utf8_lossy(list.bytes());
    let lines = text.trim_start_matches('\u{FEFF}').split(['\n', '\r']);
    let lines = lines.filter(|line| !line.trim_start().starts_with('c'));
    let words = lines.flat_map(|line| line.split([' ', '\t', ',']));
    let words: Vec<&str> = words.filter(|word| !word.is_empty()).collect();
    let (["a" | "q" | "u", words @ ..] | words) = &words[..];
    let limit = variable_limit(formula.bytes()).min(Var::MAX.0.into());
    let literal = |word: &&str| match word.parse::<i64>() {
        Ok(number) if (1..=limit).contains(&number.unsigned_abs()) => {
            let positive = Var(number.unsigned_abs() as u32).positive();
            Ok(if number < 0 { !positive } else { positive })
        }
        _ => {
            let shown = printable(&String::from_iter(word.chars().take(SHOWN)));
            let cause = format!("expected a literal up to {limit}, found \"{shown}\"");
            Err(Error::bad_input(cause).in_file(&list.name))
        }
    };
    words.strip_suffix(&["0"]).unwrap_or(words).iter().map(literal).collect()
}

/// The same assumptions, of which only those are kept that the proof seems to end in a conflict with.
/// Returns `None` if that would drop none. No lemma is checked for this.
///
/// As units, the others would shorten the check of earlier lemmas, and so get into the core.
pub fn guess_core(start: Option<&Snapshot>, inputs: &Inputs) -> Option<Vec<Assumption>> {
    let all = Vec::from_iter(inputs.assumptions.iter().map(|assumption| assumption.lit));
    if all.len() <= 1 {
        return None;
    }
    // Whatever is wrong with the files comes up again when they are trimmed, with its likely cause.
    let without = Inputs { assumptions: Vec::new(), ..inputs.borrowed() };
    let kept = find_failed(start, &without, &all).ok()??;
    let guess =
        Vec::from_iter(all.iter().map(|lit| Assumption { lit: *lit, is_kept: kept.contains(lit) }));
    guess.iter().any(|assumption| !assumption.is_kept).then_some(guess)
}

fn find_failed(
    start: Option<&Snapshot>,
    inputs: &Inputs,
    assumptions: &[Lit],
) -> Result<Option<HashSet<Lit>>, Error> {
    let assumed: HashSet<Lit> = assumptions.iter().copied().collect();
    if let Some(lit) = assumptions.iter().find(|lit| assumed.contains(&!**lit)) {
        return Ok(Some([*lit, !*lit].into_iter().collect()));
    }
    let mut proof = proof::load_from(start, inputs, &Reading::USUAL)?;
    if proof.ending == Ending::Conflict {
        return Ok(Some(HashSet::default()));
    }
    let negations =
        |proof: &Proof, id: ClauseId| Vec::from_iter(proof.external(id).map(|lit| !lit));
    let steps = (proof.inputs..proof.goal().index()).map(ClauseId::at);
    let last = steps.rev().find(|id| proof.origin(*id) == Origin::Lemma);
    let failed = last.map(|id| negations(&proof, id));
    if let Some(failed) = failed.filter(|failed| failed.iter().all(|lit| assumed.contains(lit))) {
        return Ok(Some(failed.into_iter().collect()));
    }
    let mut seen = HashSet::default();
    proof.fill_goal(assumptions.iter().filter(|lit| seen.insert(**lit)).map(|lit| !*lit));
    Ok(engine::conflict_of(&proof, proof.goal()).map(|cited| {
        let falsified = cited.into_iter().flat_map(|id| negations(&proof, id));
        falsified.filter(|lit| assumed.contains(lit)).collect()
    }))
}
