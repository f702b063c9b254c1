//! `ratchet drat-trim`: drat-trim's command line. `docs/drat-trim.md` lists the differences.

mod arguments;

pub use arguments::{Arguments, without_unknown_options};

use super::console::{self, Outcome};
use super::options::{Console, encoding};
use crate::api::{DratTrimOptions, DratTrimVerdict, Options, Output, Outputs, ProofFormat, Rules};
use crate::base::error::{Error, printable};
use crate::context::input::Input;
use crate::read::source::is_standard_stream;

pub fn run(arguments: &Arguments) -> Result<Outcome, Error> {
    let (context, Arguments { input, proof, .. }) = (console::context(), arguments);
    let is_encoded = arguments.certificate.is_some() || arguments.lemmas.is_some();
    let outputs = Outputs::in_encoding(encoding(is_encoded && !arguments.compress))
        .with(Output::Certificate, arguments.certificate.as_ref())
        .with(Output::Core, arguments.core.as_ref())
        .with(Output::Lemmas, arguments.lemmas.as_ref())
        .with(Output::Trace, arguments.trace.as_ref())
        .with(Output::Active, arguments.active.as_ref());
    let flags = Console {
        quiet: arguments.no_warnings,
        time_limit: arguments.time_limit,
        ..Console::default()
    };
    console::begin("drat-trim", &flags, &[input, proof], &outputs.paths())?;
    let options = Options::default()
        .rules(if arguments.rup_only { Rules::Rup } else { Rules::Sr })
        .forward(arguments.forward)
        .optimize(arguments.optimize)
        .format(ProofFormat::Drat);
    let mode = DratTrimOptions {
        binary: (arguments.binary || arguments.text).then_some(arguments.binary),
        satisfiable: arguments.satisfiable,
        allows_derivation: arguments.forward || arguments.backward_forced,
        ignores_deletions: arguments.plain,
        warnings_are_errors: arguments.warnings_are_errors,
        say,
    };
    let checker = console::checker(options)?.writing(outputs);
    let verdict = checker.check_as_drat_trim(Input::argument(input), Input::argument(proof), &mode);
    let is_derivation = matches!(verdict, Ok(DratTrimVerdict::Derivation));
    if is_derivation {
        context.warn("the proof does not reach the empty clause, so this is no refutation");
    }
    if arguments.verbose {
        let work = context.record().work.clone();
        for (name, count) in work {
            context.note(&format!("{name}: {count}"));
        }
    }
    say(&format!("verification time: {:.3} seconds", context.elapsed().as_secs_f64()));
    let verdict = verdict?;
    if arguments.delete_proof && !is_derivation && !is_standard_stream(proof) && proof.is_file() {
        context.files.commit()?;
        let name = proof.display().to_string();
        std::fs::remove_file(proof).map_err(|error| Error::io(&name, &error))?;
        say(&format!("deleted proof {}", printable(&name)));
    }
    Ok(Outcome::DratTrim(verdict))
}

/// One of the comments that scripts search for. drat-trim prints them under `-w` too.
fn say(text: &str) {
    // If nobody reads this, printing the `s` line will fail too, and say so.
    drop(console::print(&format!("c {text}")));
}
