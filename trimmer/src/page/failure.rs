//! What the page shows of a failure: the message, and the clauses to blame.

use super::chart::{note, section, table};
use super::text::{count, escape, name};
use crate::base::error::Error;
use crate::base::types::Lit;
use crate::trim::diagnose::{Cited, Explanation};

const MOST_LITERALS: usize = 200;
const MOST_DELETIONS: usize = 20;

pub fn describe(error: &Error, explanation: Option<&Explanation>) -> String {
    let message = format!("<pre>{}</pre>\n", escape(&error.to_string()));
    let blamed = explanation.filter(|it| !it.is_unfinished()).map(blame);
    section("What went wrong", &(message + &blamed.unwrap_or_default()))
}

fn blame(Explanation { lemma, candidate, deletions, assignment, .. }: &Explanation) -> String {
    let mut rows = vec![("lemma", cited(lemma, &[]))];
    if let Some((witness, candidate)) = candidate {
        rows.push(("witness", literals(witness, &[])));
        rows.push(("candidate", cited(candidate, assignment)));
    }
    let shown = deletions.iter().take(MOST_DELETIONS);
    rows.extend(shown.map(|deletion| ("deleted too soon", cited(deletion, assignment))));
    if deletions.len() > MOST_DELETIONS {
        rows.push(("", format!("and {} more deletions", count(deletions.len() - MOST_DELETIONS))));
    }
    rows.push(("true when propagation stops", literals(assignment, &[])));
    table(rows.into_iter().map(|(heading, content)| (heading.into(), content)))
        + &note("A literal that is <u>underlined</u> is false when propagation stops.")
}

fn cited(clause: &Cited, assignment: &[Lit]) -> String {
    let place = match &clause.at {
        Some((file, place)) => format!("{}: {place}", name(file)),
        None => "implied by the steps before".into(),
    };
    format!("{} <small>{place}</small>", literals(&clause.literals, assignment))
}

/// `assignment` is sorted.
fn literals(literals: &[Lit], assignment: &[Lit]) -> String {
    let mut markup = String::new();
    for lit in literals.iter().take(MOST_LITERALS) {
        let is_false = assignment.binary_search(&!*lit).is_ok();
        markup += &if is_false { format!("<u>{lit}</u> ") } else { format!("{lit} ") };
    }
    match literals.len().saturating_sub(MOST_LITERALS) {
        0 => format!("<code>{markup}0</code>"),
        more => format!("<code>{markup}</code>and {} more", count(more)),
    }
}
