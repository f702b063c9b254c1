//! Puts a request to Ratchet by its way in, and gathers what came back.

use super::request::{Claim, Mode, Request, Way};
use ratchet::{Checker, Input, Options, Rules};
use ratchet_tests::program::{Folder, Run};

/// The language in which a request to the library is made.
#[derive(Clone, Copy)]
pub enum Language {
    Rust,
    Python,
}

/// The same facts from a program or from a library.
#[derive(Debug, Default)]
pub struct Reply {
    pub s_line: String,
    pub status: i32,
    pub model: Option<Vec<i32>>,
    pub failed_assumptions: Option<Vec<i32>>,
    /// The positions of the core's clauses, which only a library gives.
    pub core: Option<Vec<usize>>,
    pub messages: String,
}

/// The numbers on the lines that start with this letter, if there are such lines.
pub fn listed(text: &str, letter: &str) -> Option<Vec<i32>> {
    let lines = Vec::from_iter(text.lines().filter(|line| line.split(' ').next() == Some(letter)));
    let numbers = lines.iter().flat_map(|line| line.split_whitespace().skip(1));
    let numbers = numbers.map(|word| word.parse().unwrap()).filter(|number| *number != 0);
    (!lines.is_empty()).then(|| numbers.collect())
}

impl Reply {
    fn of(run: Run) -> Reply {
        let s_lines = Vec::from_iter(run.stdout.lines().filter_map(|line| line.strip_prefix("s ")));
        assert_eq!(s_lines.len(), 1, "{run:?}");
        let position = |number: i32| number as usize - 1;
        Reply {
            s_line: s_lines[0].into(),
            status: run.status.expect("no signal ends the program"),
            model: listed(&run.stdout, "v"),
            failed_assumptions: listed(&run.stdout, "u"),
            core: listed(&run.stdout, "core").map(|all| all.into_iter().map(position).collect()),
            messages: run.stderr,
        }
    }
}

/// The folder has the formula `f`, the `evidence` for it, the `cubes` and the script `solver`.
pub fn ask(request: &Request, folder: &Folder, language: Language) -> Reply {
    let (flags, solver) = (request.flags(), "'sh solver {cnf} {proof}'");
    let command = match (request.way, language) {
        (Way::File, _) => format!("$RATCHET check f evidence {flags}"),
        (Way::Pipe, _) => format!("cat evidence | $RATCHET check f {flags}"),
        (Way::Verify, _) => format!("$RATCHET verify f evidence {flags}"),
        (Way::Solve, _) => format!("$RATCHET solve f --solver {solver} {flags}"),
        (Way::Competition, _) => {
            format!("$RATCHET solve f --competition --solver {solver} {flags}")
        }
        (Way::Campaign, _) => {
            format!("$RATCHET campaign run f cubes --dir d --keep --solver {solver} {flags}")
        }
        (Way::BvDecide, _) => {
            format!("RATCHET_SOLVER={solver} $RATCHET f lean --lrat --binary=false --quiet")
        }
        (Way::LibraryCheck | Way::LibrarySolve, Language::Rust) => return in_rust(request, folder),
        (Way::LibraryCheck | Way::LibrarySolve, Language::Python) => {
            folder.write("caller.py", include_str!("caller.py"));
            format!("python3 caller.py '{}'", keywords(request))
        }
    };
    Reply::of(folder.shell(&command))
}

fn in_rust(request: &Request, folder: &Folder) -> Reply {
    let mut options = Options::default();
    for mode in &request.modes {
        options = match mode {
            Mode::Forward => options.forward(true),
            Mode::StrictDeletions => options.strict_deletions(true),
            Mode::Optimize => options.optimize(true),
            Mode::Repair => options.repair(true),
            Mode::RupOnly => options.rules(Rules::Rup),
            Mode::ThreeThreads => options.threads(3),
            Mode::MemoryLimit => options.memory_limit(1 << 30),
        };
    }
    let formula = Input::path(folder.path("f"));
    let claim = match request.claim {
        Claim::Usual => formula.into(),
        Claim::Unsat => ratchet::Claim::unsat(formula),
        Claim::Sat => ratchet::Claim::sat(formula),
        Claim::Answers => ratchet::Claim::answers(formula),
        Claim::Assume(literal) => ratchet::Claim::under_assumptions(formula, &[literal]),
    };
    let result = if request.way == Way::LibrarySolve {
        let solver = format!("sh '{}' {{cnf}} {{proof}}", folder.path("solver").display());
        Checker::new(options.solver(solver)).and_then(|checker| checker.solve(claim))
    } else {
        Checker::new(options).and_then(|it| it.check(claim, Input::path(folder.path("evidence"))))
    };
    match result {
        Ok(report) => Reply {
            s_line: report.verdict().to_string(),
            model: report.model().map(Vec::from),
            failed_assumptions: report.failed_assumptions().map(Vec::from),
            core: report.core().map(Vec::from),
            ..Reply::default()
        },
        Err(error) => Reply {
            s_line: "NOT VERIFIED".into(),
            status: error.exit_status().into(),
            model: error.model().map(Vec::from),
            messages: error.to_string(),
            ..Reply::default()
        },
    }
}

/// The keywords of the Python call, as JSON.
fn keywords(request: &Request) -> serde_json::Value {
    let mut keywords = serde_json::json!({});
    for mode in &request.modes {
        let (name, value) = match mode {
            Mode::Forward => ("forward", true.into()),
            Mode::StrictDeletions => ("strict_deletions", true.into()),
            Mode::Optimize => ("optimize", true.into()),
            Mode::Repair => ("repair", true.into()),
            Mode::RupOnly => ("rules", "rup".into()),
            Mode::ThreeThreads => ("threads", 3.into()),
            Mode::MemoryLimit => ("memory_limit", (1 << 30).into()),
        };
        keywords[name] = value;
    }
    match request.claim {
        Claim::Usual => {}
        Claim::Assume(literal) => keywords["assumptions"] = vec![literal].into(),
        claim => keywords["claim"] = claim.word().into(),
    }
    if request.way == Way::LibrarySolve {
        keywords["solver"] = "sh solver {cnf} {proof}".into();
    }
    keywords
}
