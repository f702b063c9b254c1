//! What a stretch of an incremental run holds beside its clauses.

use crate::base::types::{ClauseId, Lit};
use crate::read::incremental::Answer;
use crate::trim::spill::version2 as v2;
use crate::trim::stored::{Stored, stored_as};

#[derive(Default)]
pub struct RunNotes {
    /// The events in order. A core comes with its target, and any other with a dead clause that marks
    /// its place.
    pub events: Vec<(ClauseId, Event)>,
    /// How many queries the earlier stretches have answered.
    pub earlier_answers: usize,
    /// Whether some lemma has a variable that the interaction does not name.
    pub has_new_variables: bool,
    /// The answers of the whole run. Only the last stretch has them.
    pub answers: Vec<Answer>,
}

/// A line of the certificate that is no clause.
pub enum Event {
    Query(Vec<Lit>),
    Model(Option<Vec<Lit>>),
    /// With the clause that is its negation, or with the empty clause.
    Core(Vec<Lit>, ClauseId),
    Unknown,
}

impl RunNotes {
    pub fn after(earlier_answers: usize) -> RunNotes {
        RunNotes { earlier_answers, ..RunNotes::default() }
    }

    /// The event that a clause stands for.
    pub fn event(&self, id: ClauseId) -> Option<&Event> {
        let at = self.events.binary_search_by_key(&id, |(id, _)| *id).ok()?;
        Some(&self.events[at].1)
    }

    /// The clauses that the cores claim.
    pub fn targets(&self) -> Vec<ClauseId> {
        let target = |(_, event): &(ClauseId, Event)| match event {
            Event::Core(_, target) => Some(*target),
            _ => None,
        };
        self.events.iter().filter_map(target).collect()
    }

    /// The number of the query that a clause belongs to, from 1.
    pub fn query_of(&self, clause: ClauseId) -> usize {
        let earlier = self.events.iter().take_while(|(id, _)| *id < clause);
        let answers = earlier.filter(|(_, event)| !matches!(event, Event::Query(_)));
        self.earlier_answers + answers.count() + 1
    }
}

impl Event {
    /// About how much memory it takes.
    pub fn bytes(&self) -> usize {
        let literals: &[Lit] = match self {
            Event::Query(literals) | Event::Model(Some(literals)) | Event::Core(literals, _) => {
                literals
            }
            Event::Model(None) | Event::Unknown => &[],
        };
        size_of::<Event>() + size_of_val(literals)
    }

    /// A solver stops at a satisfiable cube, or at an empty core, which refutes the other cubes too.
    pub fn answer_to_later_cubes(&self) -> Option<Answer> {
        match self {
            Event::Model(_) => Some(Answer::Unknown),
            Event::Core(core, _) if core.is_empty() => Some(Answer::Unsatisfiable),
            _ => None,
        }
    }
}

stored_as! { RunNotes => v2::RunNotes;
    [RunNotes { events, earlier_answers, has_new_variables, answers }] =
    [v2::RunNotes { events, earlier_answers, has_new_variables, answers }]
    with events, answers;
}

stored_as! { Event => v2::Event;
    [Event::Query(assumptions)] = [v2::Event::Query(assumptions)] with assumptions;
    [Event::Model(model)] = [v2::Event::Model(model)] with model;
    [Event::Core(core, target)] = [v2::Event::Core(core, target)] with core, target;
    [Event::Unknown] = [v2::Event::Unknown];
}

stored_as! { Answer => v2::Answer;
    [Answer::Satisfiable] = [v2::Answer::Satisfiable];
    [Answer::Unsatisfiable] = [v2::Answer::Unsatisfiable];
    [Answer::Unknown] = [v2::Answer::Unknown];
}
