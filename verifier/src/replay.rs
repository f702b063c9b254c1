//! Feeds a certificate's steps to the kernel, and puts a refusal into words.

use crate::dimacs::Formula;
use crate::files::{about, open};
use crate::kernel::{Fault, Kernel, Lit, Mapping, NEW_CLAUSE, Reason, Refuted, Slot, TRUE};
use crate::scan::Scanner;
use crate::steps::{Batch, Step, Steps};
use crate::{BAD_INPUT, Failure, NOT_PROVED, Options, RULES};
use std::ffi::OsStr;

pub fn refute(formula: Formula, path: &OsStr, options: &Options) -> Result<Refuted, Failure> {
    let unfinished = || about(path, NOT_PROVED, "the certificate ends without the empty clause");
    let mut note = None;
    let kernel = replay_noting(formula, path, options, &mut note);
    kernel
        .and_then(|kernel| kernel.refutation().ok_or_else(unfinished))
        .map_err(|failure| noted(failure, note))
}

/// Replays steps until there is a refutation or the file ends.
pub fn replay(formula: Formula, path: &OsStr, options: &Options) -> Result<Kernel, Failure> {
    let mut note = None;
    replay_noting(formula, path, options, &mut note).map_err(|failure| noted(failure, note))
}

fn noted(Failure(status, message): Failure, note: Option<&str>) -> Failure {
    Failure(status, note.map_or(message.clone(), |note| format!("{message}; {note}")))
}

fn replay_noting(
    formula: Formula,
    path: &OsStr,
    options: &Options,
    note: &mut Option<&'static str>,
) -> Result<Kernel, Failure> {
    let batches = Steps::new(Scanner::new(open(path)?), &formula).read_ahead();
    let mut ids: Vec<u64> = (1..=formula.clauses.len() as u64).collect();
    let mut kernel = Kernel::new(formula.clauses, formula.variables);
    let mut reason = Reason { witness: Vec::new(), hints: Vec::new(), heads: Vec::new() };
    while let Some(batch) = kernel.refutation().map_or_else(|| batches.recv().ok(), |_| None) {
        *note = batch.note;
        kernel.declare(batch.variables);
        for step in &batch.steps {
            let (hints, (kind, at)) = (&batch.hints[step.hints.clone()], step.place);
            let Some(slot) = step.slot else {
                hints.iter().for_each(|slot| kernel.delete(*slot));
                continue;
            };
            let fail = |status: u8, cause: &str| {
                about(path, status, &format!("{kind} {at}: step {}: {cause}", step.id))
            };
            let clause =
                prepare(&mut reason, &batch, step).ok_or_else(|| fail(BAD_INPUT, "half a pair"))?;
            // Touching all hinted clauses at once overlaps their cache misses.
            let first = |slot: &Slot| kernel.clauses().get(slot.0 as usize)?.first();
            std::hint::black_box(hints.iter().filter_map(first).fold(0, |all, lit| all | lit.0));

            let refused = |fault| fail(NOT_PROVED, &describe(&fault, &reason, &batch, step, &ids));
            let by_witness = kernel.add(slot, clause, &reason).map_err(refused)?;
            let assigns = reason.witness.iter().all(|mapping| mapping.to == TRUE);
            let rule = if assigns { 1 + usize::from(reason.witness.len() == 1) } else { 0 };
            if by_witness && rule < options.forbidden {
                return Err(fail(NOT_PROVED, &format!("needs --rules {}", RULES[rule])));
            }
            ids.resize(ids.len().max(slot.0 as usize + 1), 0);
            ids[slot.0 as usize] = step.id;
        }
        batch.error.map_or(Ok(()), |cause| Err(about(path, BAD_INPUT, &cause)))?;
    }
    Ok(kernel)
}

/// Fills in a step's reason, and returns its clause. The pivot's second copy starts the witness;
/// after a third come the pairs, which may override the pivot's own value.
fn prepare<'a>(reason: &mut Reason, batch: &'a Batch, step: &Step) -> Option<&'a [Lit]> {
    let Reason { witness, hints, heads } = reason;
    let (literals, codes) =
        (&batch.literals[step.literals.clone()], &batch.codes[step.hints.clone()]);
    batch.hints[step.hints.clone()].clone_into(hints);
    heads.clear();
    heads.extend(
        (0..if step.has_groups { codes.len() } else { 0 }).filter(|at| codes[*at] % 2 == 1),
    );
    let [pivot, rest @ ..] = literals else { return Some(&[]) };
    let mut parts = rest.splitn(3, |lit| lit == pivot);
    let [rest, made_true, pairs] = [(); 3].map(|()| parts.next().unwrap_or_default());
    witness.clear();
    witness.extend(pairs.chunks_exact(2).map(|pair| Mapping { from: pair[0], to: pair[1] }));
    let own = witness.iter().all(|mapping| mapping.from.0 / 2 != pivot.0 / 2).then_some(pivot);
    witness.extend(made_true.iter().chain(own).map(|lit| Mapping { from: *lit, to: TRUE }));
    (pairs.len() % 2 == 0).then_some(&literals[..=rest.len()])
}

fn describe(fault: &Fault, reason: &Reason, batch: &Batch, step: &Step, ids: &[u64]) -> String {
    let id = |slot: Slot| if slot == NEW_CLAUSE { step.id } else { ids[slot.0 as usize] };
    let hint = |at: usize| batch.codes[step.hints.start + at] / 2;
    let last = reason.heads.first().unwrap_or(&reason.hints.len()).checked_sub(1);
    let end = last.map_or("before any hint".into(), |at| format!("after hint {}", hint(at)));
    match *fault {
        Fault::DeadHint(at) => format!("hint {} is deleted or was never added", hint(at)),
        Fault::OpenHint(at) => format!("hint {} is not unit: it has two open literals", hint(at)),
        Fault::NoConflict => format!("no conflict {end}, and the empty clause needs one"),
        Fault::OpenGroup(at) => format!("the group of candidate {} has no conflict", hint(at)),
        Fault::NoGroup(slot) => format!("no conflict {end}, and no group for clause {}", id(slot)),
        Fault::InconsistentWitness => "the witness gives a variable two values".into(),
    }
}
