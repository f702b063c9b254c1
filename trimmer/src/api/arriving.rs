//! Both stages for a proof that comes through a pipe: they begin while it is still being written.

use super::call::{Call, Findings};
use super::certificate::{Certificate, Stored};
use super::claim::{Kind, OpenClaim};
use super::outputs::NAME;
use super::summary::Summary;
use crate::base::error::Error;
use crate::calculus::xor;
use crate::process::verifier::Verifier;
use crate::read::screen::Content;
use crate::read::source::Source;
use crate::run::open::ArrivingInput;
use crate::run::{thread_count, thread_pool};
use crate::trim::follow::{Arriving, Destination, Follower, Pace};
use crate::write::Sink;
use crate::write::certificate::Layout;
use std::io::{self, Write};

const MEGABYTE: f64 = 1e6;

/// A claim, the formula that its proof is about, and that proof.
#[derive(Clone, Copy)]
pub(super) struct Stream<'a> {
    pub claim: &'a OpenClaim<'a>,
    pub formula: &'a Source<'a>,
    pub proof: &'a ArrivingInput,
}

impl Call<'_> {
    /// Whether a proof can be checked as it arrives. The other options need all of it at once, and
    /// on a single core the check would only hold its writer up.
    pub(super) fn can_follow(self, claim: &OpenClaim) -> bool {
        let options = self.options;
        let needs_whole_proof = options.repair
            || options.optimize
            || options.only_rat
            || options.uses_disk()
            || self.wants_extras()
            || self.outputs.lean.is_some()
            || self.run.record().wants_profile
            || claim.xors.is_some()
            || !matches!(claim.kind, Kind::Usual | Kind::Symmetries(_));
        let has_spare_core = thread_count(None) > 1;
        !needs_whole_proof && (has_spare_core || options.forward || options.follow.is_some())
    }

    /// Hints go straight into the built-in verifier, unless somebody else is to see the certificate.
    pub(super) fn check_stream(
        self,
        stream: Stream,
        verifier: Verifier,
    ) -> Result<Findings, Error> {
        let is_seen = self.outputs.certificate.is_some() || self.options.verifier.is_some();
        if !is_seen
            && let Some(findings) =
                self.follow(stream, |follower| self.replay(stream, follower, verifier.clone()))?
        {
            return Ok(findings);
        }
        let verifier = verifier.start()?;
        if is_seen && let Some(certificate) = self.trim_followed(stream)? {
            return self.conclude(stream.formula, certificate, verifier);
        }
        self.check_whole(stream.claim, stream.formula, self.await_whole(stream)?, verifier)
    }

    pub(super) fn trim_stream(self, stream: Stream) -> Result<Certificate, Error> {
        match self.trim_followed(stream)? {
            Some(certificate) => Ok(certificate),
            None => self.trim_whole(stream.claim, stream.formula, self.await_whole(stream)?),
        }
    }

    /// Hints wait on disk until the proof's end shows which are needed.
    fn trim_followed(self, stream: Stream) -> Result<Option<Certificate>, Error> {
        let followed = self.follow(stream, |follower| {
            let journal = follower.finish_in_journal();
            self.conclude_following(stream, follower, journal)
        })?;
        let stored = followed.map(|journal| Stored::Journal(Box::new(journal)));
        Ok(stored.map(|stored| Certificate::new(stored, stream.claim.has_core())))
    }

    /// Calls `finish` once a first stretch has held. `None` says that the proof is to be checked whole.
    fn follow<T>(
        self,
        stream: Stream,
        finish: impl FnOnce(&mut Follower) -> Result<T, Error>,
    ) -> Result<Option<T>, Error> {
        if !self.can_follow(stream.claim) {
            return Ok(None);
        }
        let options = self.options;
        let arriving = Arriving {
            formula: stream.formula,
            ignore_header: options.common.ignore_header,
            proof: &stream.proof.backlog,
            format: options.format,
            trim_with_xors: xor::trim_into_store,
        };
        let pace = match options.follow {
            Some(bytes) => Pace::Fixed(bytes),
            None if options.forward => Pace::Prompt,
            None => Pace::Usual,
        };
        let pool = thread_pool(spare_threads())?;
        let mut follower = Follower::new(arriving, &self.plan()?, pace, &pool);
        match follower.advance() {
            Ok(false) => Ok(None),
            Ok(true) => {
                self.run.stage("checking as the proof arrives");
                match finish(&mut follower) {
                    Err(_) if stream.proof.backlog.is_rewound() => Ok(None),
                    finished => finished.map(Some),
                }
            }
            Err(error) => self.conclude_following(stream, &follower, Err(error)),
        }
    }

    /// Streams the hints into the verifier, stretch by stretch.
    fn replay(
        self,
        stream: Stream,
        follower: &mut Follower,
        verifier: Verifier,
    ) -> Result<Findings, Error> {
        let verifier = verifier.on_threads(u16::try_from(spare_threads()).ok()).start()?;
        let cited = vec![false; follower.tally.input_clauses as usize];
        let (mut replayed, mut finished) =
            (Replayed { summary: Summary::default(), cited }, Ok(()));
        let fed = verifier.feed(NAME, |pipe| {
            // Writing fails only once the verifier has stopped listening, and it will say why.
            finished = follower.finish(&mut ToVerifier(pipe, &mut replayed)).map(drop);
            Ok(())
        });
        self.conclude_following(stream, follower, finished)?;
        let confirmed = fed.map_err(|error| Error::io(NAME, &error))??;
        let Replayed { summary, cited } = replayed;
        let core = Vec::from_iter((0..cited.len()).filter(|position| cited[*position]));
        summary.report_with_counts(self.run, core.len());
        let core = (self.run.program.is_none() && stream.claim.has_core()).then_some(core);
        Ok(Findings { confirmed, core, model: None })
    }

    /// For a proof of which nothing was checked as it arrived.
    fn await_whole(self, Stream { proof, .. }: Stream) -> Result<Source<'static>, Error> {
        let whole = proof.backlog.whole(Content::Refutation, self.damage());
        let whole = whole.map_err(|error| self.suggest_repair(error))?;
        self.run.list_arrived("proof", proof, &whole.layers);
        self.run.note_damage(&whole)?;
        Ok(whole)
    }

    fn conclude_following<T>(
        self,
        stream: Stream,
        follower: &Follower,
        outcome: Result<T, Error>,
    ) -> Result<T, Error> {
        if stream.proof.backlog.is_rewound() {
            return outcome;
        }
        if let Some(proof) = &follower.hinted_proof {
            self.warn_of_wrong_hints(stream.claim, proof)?;
        }
        let (run, early) = (self.run, follower.bytes_followed());
        run.list_arrived("proof", stream.proof, &[]);
        follower.syntax().into_iter().for_each(|syntax| self.report_syntax(syntax));
        run.record().counts.extend([
            ("followed_bytes", early),
            ("followed_stretches", follower.stretches),
            ("backlog_bytes", follower.bytes_left),
            ("backlog_bytes_on_disk", stream.proof.backlog.most_on_disk()),
        ]);
        if outcome.is_ok() {
            let [early, late] = [early, follower.bytes_left].map(|bytes| bytes as f64 / MEGABYTE);
            run.note(&format!(
                "{early:.1} MB checked as the proof arrived, and {late:.1} MB after"
            ));
        }
        let outcome = self.conclude_trimming(outcome, &follower.tally);
        outcome.map_err(|error| match stream.claim.kind {
            Kind::Usual => self.suggest_assumptions(self.suggest_repair(error)),
            _ => self.suggest_repair(error),
        })
    }
}

/// One thread's core is left to whoever writes the proof.
fn spare_threads() -> usize {
    (rayon::current_num_threads() - 1).max(1)
}

/// What the verifier has been given.
struct Replayed {
    summary: Summary,
    /// By position in the formula.
    cited: Vec<bool>,
}

struct ToVerifier<'a, 'b>(Sink<'a>, &'b mut Replayed);

impl Destination for ToVerifier<'_, '_> {
    fn note(&mut self, part: &Layout) {
        let Replayed { summary, cited } = &mut *self.1;
        summary.add_lemmas(part);
        for hint in part.lemmas.iter().flat_map(|lemma| part.core.hints(*lemma).iter()) {
            if hint.id().index() < part.proof.inputs
                && !hint.is_candidate()
                && let Some(is_cited) = cited.get_mut(part.number(hint.id()) as usize - 1)
            {
                *is_cited = true;
            }
        }
    }
}

impl Write for ToVerifier<'_, '_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.flush()
    }
}
