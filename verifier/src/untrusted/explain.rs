//! Puts the failures of the proved code into words.

use super::batch::Addition;
use super::certificate::CertificateReader;
use super::lidrup::{clause_name, explain_own_hint};
use super::recognise;
use super::refusal::{Input, Refusal};
use super::slots::Slots;
use ratchet_kernel::claim::{Failure, Settings};
use ratchet_kernel::dimacs::{Malformed, parse_constraints};
use ratchet_kernel::step::{Fault, Reason};

/// Why a step is refused, where `ids` are those of its hints. A missing index is no refusal.
pub fn fault(
    fault: Fault,
    step: &Addition,
    reason: &Reason,
    ids: &[u64],
    slots: &Slots,
) -> Option<String> {
    let is_lidrup = step.query > 0;
    let own_hint = ids.first().filter(|_| is_lidrup).and_then(|id| explain_own_hint(*id));
    if own_hint.is_some() && !matches!(fault, Fault::NoIndex) {
        return own_hint;
    }
    let end = match ids[..reason.group_start(0)].last() {
        Some(id) => format!("after hint {id}"),
        None => "before any hint".into(),
    };
    Some(match fault {
        Fault::DeadHint(at) => format!("hint {} is deleted or was never added", ids[at]),
        Fault::OpenHint(at) => format!("hint {} is not unit: it has two open literals", ids[at]),
        Fault::NoConflict => format!("no conflict {end}, and the empty clause needs one"),
        Fault::OpenGroup(at) => format!("the group of candidate {} has no conflict", ids[at]),
        Fault::NoGroup(slot) if is_lidrup => {
            format!("no conflict {end}, and no group for {}", clause_name(slots.id_of(slot)))
        }
        Fault::NoGroup(slot) => {
            format!("no conflict {end}, and no group for clause {}", slots.id_of(slot))
        }
        Fault::Frozen => {
            format!("no conflict {end}, and the witness moves a variable that must keep its value")
        }
        Fault::InconsistentWitness => "the witness gives a variable two values".into(),
        Fault::Needs(rules) => format!("needs --rules {rules:?}").to_lowercase(),
        Fault::NoIndex => return None,
    })
}

/// Why a claim about this formula failed, where no certificate is to blame.
pub fn failure(failure: Failure, formula: &[u8], otherwise: Option<Refusal>) -> Refusal {
    match failure {
        Failure::MalformedFormula(wrong) => malformed(Input::Formula, formula, &wrong),
        Failure::MissingPart(number) => otherwise.unwrap_or_else(|| missing_part(number)),
        _ => otherwise.unwrap_or_else(|| Refusal::internal(Input::Formula)),
    }
}

/// Why a claim about this formula failed, where this certificate was meant to show it.
pub fn replay_failure(failed: Failure, formula: &[u8], certificate: &CertificateReader) -> Refusal {
    let unfinished = matches!(failed, Failure::NoEmptyClause).then(|| {
        let cause = "the certificate ends without the empty clause";
        Refusal::not_proved(Input::Certificate, cause).with_note(certificate.oddity())
    });
    failure(failed, formula, certificate.refusal().or(unfinished))
}

fn missing_part(number: usize) -> Refusal {
    let part = if number == 0 { "the cover".into() } else { format!("cube {number}") };
    Refusal::not_proved(Input::Parts, format!("{part} has no certificate"))
}

pub fn malformed(input: Input, bytes: &[u8], wrong: &Malformed) -> Refusal {
    if let Some(packaging) = recognise::packaging(bytes) {
        return Refusal::bad_input(input, packaging);
    }
    let line = bytes[..wrong.at].split(|byte| *byte == b'\n').count();
    hidden_clauses(input, bytes).unwrap_or(Refusal::bad_input(input, wrong.cause).at_line(line))
}

/// Refuses a formula in which a comment hides clauses behind a CR, unless its header vouches for it.
pub fn screen(input: Input, bytes: &[u8], settings: Settings) -> Result<(), Refusal> {
    if settings.ignore_header
        && let Some(refusal) = hidden_clauses(input, bytes)
        && parse_constraints(bytes, false, true).is_err()
    {
        return Err(refusal);
    }
    Ok(())
}

fn hidden_clauses(input: Input, bytes: &[u8]) -> Option<Refusal> {
    let line = recognise::line_with_hidden_clauses(bytes)?;
    Some(Refusal::bad_input(input, recognise::CR_IN_COMMENT).at_line(line))
}
