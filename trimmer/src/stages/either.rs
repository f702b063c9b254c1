//! Stage one for whichever answer a solver gave. A model decides if there is one, and else the proof.
//!
//! This choice is not trusted: the verifier confirms the model or the refutation as it would alone.

use super::arriving;
use super::proof::{self, Steps};
use crate::base::error::{Culprit, Error};
use crate::base::lock::lock;
use crate::context::input::Input;
use crate::plan::Plan;
use crate::read::decode::Stream;
use crate::read::lists::{Values, read_values};
use crate::read::model_lines::ModelLines;
use crate::read::source::Source;
use std::io::{self, Read};
use std::sync::{Arc, Mutex};

/// A model that nobody has checked, and the name of the file that it comes from.
pub struct StatedModel {
    pub name: String,
    pub values: Values,
}

pub enum Given<Refutation> {
    Proof(Refutation),
    Model(StatedModel),
}

/// What is to become of a proof.
type Conclude<'a, T> = &'a dyn Fn(Steps) -> Result<T, Error>;

/// `output` is what the solver printed, if its proof went elsewhere.
pub fn take_answer<T>(
    plan: &Plan,
    output: Option<&Source>,
    evidence: Input,
    conclude: Conclude<T>,
) -> Result<Given<T>, Error> {
    let conclude_proof = |evidence| conclude(proof::open(plan, evidence)?);
    let Some(output) = output else { return take_mixed(plan, evidence, conclude) };
    let Some(model) = model_in(output)? else { return conclude_proof(evidence).map(Given::Proof) };
    match plan.call.options.forward {
        true => after_every_lemma(conclude_proof(evidence), model),
        false => Ok(Given::Model(model)),
    }
}

/// The model in a file that holds no proof, where bare numbers will do too.
pub fn model_in(output: &Source) -> Result<Option<StatedModel>, Error> {
    let bare = || {
        let values = read_values(output).ok()?;
        Some(StatedModel { name: output.name.clone(), values })
    };
    Ok(stated_model(&ModelLines::of(output), &output.name)?.or_else(bare))
}

pub fn stated_model(lines: &ModelLines, name: &str) -> Result<Option<StatedModel>, Error> {
    if !lines.has_answer() {
        return Ok(None);
    }
    let values = lines.values(name).map_err(|error| error.blaming(Culprit::Model))?;
    Ok(Some(StatedModel { name: name.into(), values }))
}

/// For one file or stream, in which steps may come before the model.
fn take_mixed<T>(plan: &Plan, evidence: Input, conclude: Conclude<T>) -> Result<Given<T>, Error> {
    let given = if evidence.is_stream() && arriving::can_follow(plan) {
        take_arriving(plan, evidence, conclude)?
    } else {
        take_steps(plan, proof::open(plan, evidence)?, conclude)?
    };
    if let Given::Model(_) = given {
        let inputs = &mut plan.call.context.record().inputs;
        let listed = inputs.remove("proof");
        inputs.extend(listed.map(|listed| ("model", listed)));
    }
    Ok(given)
}

fn take_steps<T>(plan: &Plan, steps: Steps, conclude: Conclude<T>) -> Result<Given<T>, Error> {
    let model = match &steps {
        Steps::Whole(file) => stated_model(&ModelLines::of(file), &file.name)?,
        Steps::Followed(_) | Steps::Searched(..) => None,
    };
    match model {
        None => conclude(steps).map(Given::Proof),
        Some(model) if plan.call.options.forward => after_every_lemma(conclude(steps), model),
        Some(model) => Ok(Given::Model(model)),
    }
}

/// The steps are checked as they arrive, and are dropped if a model follows them.
fn take_arriving<T>(
    plan: &Plan,
    evidence: Input,
    conclude: Conclude<T>,
) -> Result<Given<T>, Error> {
    let (context, needs_every_lemma) = (plan.call.context, plan.call.options.forward);
    let lines = Arc::new(Mutex::new(ModelLines::default()));
    let watch = |stream| Box::new(Watched { stream, lines: lines.clone(), needs_every_lemma }) as _;
    let arriving = context.open_arriving_through("proof", evidence, watch)?;
    let taken =
        proof::await_start(plan, &arriving).and_then(|steps| take_steps(plan, steps, conclude));
    let error = match taken {
        Err(error) if !needs_every_lemma || error.lacks_only_refutation() => error,
        taken => return taken,
    };
    if lock(&lines).has_answer() {
        // The rest of the model may still be on its way. Its end reads as an error.
        drop(arriving.backlog.discard());
    }
    let model = stated_model(&lock(&lines), &arriving.backlog.name)?.ok_or(error)?;
    context.list_arrived("proof", &arriving, &[]);
    Ok(Given::Model(model))
}

/// Where every lemma is to be checked, a model counts only once they all hold.
fn after_every_lemma<T>(checked: Result<T, Error>, model: StatedModel) -> Result<Given<T>, Error> {
    match checked {
        Err(error) if error.lacks_only_refutation() => Ok(Given::Model(model)),
        checked => checked.map(Given::Proof),
    }
}

/// A stream that is searched for a model as it is read.
struct Watched {
    stream: Stream,
    lines: Arc<Mutex<ModelLines>>,
    needs_every_lemma: bool,
}

impl Read for Watched {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.stream.read(buffer)?;
        let mut lines = lock(&self.lines);
        if count > 0 {
            lines.push(&buffer[..count]);
            return Ok(count);
        }
        lines.end();
        // An error in the place of the stream's end spares the check of the steps that are waiting.
        match lines.is_stated() && !self.needs_every_lemma {
            true => Err(io::Error::other("the solver has no refutation")),
            false => Ok(0),
        }
    }
}
