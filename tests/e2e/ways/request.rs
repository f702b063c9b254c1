//! What a user asks for: a way in, a claim, options and outputs.

use fastrand::Rng;
use ratchet_tests::generator;
use ratchet_tests::property::shorter;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Way {
    File,
    Pipe,
    /// `ratchet verify`, which gets the proof as a certificate.
    Verify,
    Solve,
    Campaign,
    Competition,
    BvDecide,
    LibraryCheck,
    LibrarySolve,
}

pub const WAYS: [Way; 9] = [
    Way::File,
    Way::Pipe,
    Way::Verify,
    Way::Solve,
    Way::Campaign,
    Way::Competition,
    Way::BvDecide,
    Way::LibraryCheck,
    Way::LibrarySolve,
];

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Claim {
    Usual,
    Unsat,
    Sat,
    Answers,
    Assume(i32),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Mode {
    Forward,
    StrictDeletions,
    Optimize,
    Repair,
    RupOnly,
    ThreeThreads,
    MemoryLimit,
}

/// Each is written to the file that `Output::file` names.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Output {
    Certificate,
    Core,
    Lemmas,
    Lean,
    Model,
    Explanation,
    Report,
}

#[derive(Clone, Debug)]
pub struct Request {
    pub way: Way,
    pub claim: Claim,
    pub modes: Vec<Mode>,
    pub outputs: Vec<Output>,
    /// Whether each output's file is there already, from an older run.
    pub has_older_files: bool,
}

generator!(Request,
    draw: |rng| {
        let way = WAYS[rng.usize(..WAYS.len())];
        Request::random(rng, way)
    },
    shrink: |request| {
        let with_modes = |modes| Request { modes, ..request.clone() };
        let with_outputs = |outputs| Request { outputs, ..request.clone() };
        let mut all = Vec::from_iter(shorter(&request.modes).into_iter().map(with_modes));
        if request.way != Way::BvDecide {
            all.extend(shorter(&request.outputs).into_iter().map(with_outputs));
        }
        if request.claim != Claim::Usual {
            all.push(Request { claim: Claim::Usual, ..request.clone() });
        }
        if request.has_older_files {
            all.push(Request { has_older_files: false, ..request.clone() });
        }
        all
    }
);

generator!(LibraryRequest(Request), |rng| {
    let way = if rng.u8(..3) == 0 { Way::LibrarySolve } else { Way::LibraryCheck };
    Request::random(rng, way)
});

impl Request {
    /// Draws among what this way in offers.
    fn random(rng: &mut Rng, way: Way) -> Request {
        use Mode::*;
        use Output::*;
        let assume = Claim::Assume([1, -1, 2, -2][rng.usize(..4)]);
        let claims = match way {
            Way::Campaign | Way::Competition | Way::BvDecide => vec![Claim::Usual],
            Way::Solve | Way::LibrarySolve => vec![Claim::Usual, Claim::Usual, assume],
            _ => vec![Claim::Usual, Claim::Usual, Claim::Unsat, Claim::Sat, Claim::Answers, assume],
        };
        let mut modes = match way {
            Way::BvDecide => vec![],
            Way::Campaign | Way::Verify => vec![RupOnly],
            _ => {
                vec![Forward, StrictDeletions, Optimize, Repair, RupOnly, ThreeThreads, MemoryLimit]
            }
        };
        modes.retain(|_| rng.u8(..6) == 0);
        let mut outputs = match way {
            Way::File | Way::Pipe => vec![Certificate, Core, Lemmas, Lean, Explanation, Report],
            Way::Solve | Way::Competition => {
                vec![Certificate, Core, Lemmas, Lean, Model, Explanation, Report]
            }
            Way::Campaign | Way::Verify => vec![Report],
            Way::BvDecide => vec![Lean],
            Way::LibraryCheck | Way::LibrarySolve => vec![],
        };
        outputs.retain(|output| {
            way == Way::BvDecide || rng.u8(..4) <= 2 * u8::from(*output == Report)
        });
        let claim = claims[rng.usize(..claims.len())];
        Request { way, claim, modes, outputs, has_older_files: rng.bool() }
    }

    pub fn assumptions(&self) -> &[i32] {
        if let Claim::Assume(literal) = &self.claim { std::slice::from_ref(literal) } else { &[] }
    }

    pub fn flags(&self) -> String {
        let mut flags = vec![match self.claim {
            Claim::Usual => String::new(),
            Claim::Assume(literal) => format!("--assume={literal}"),
            claim => format!("--claim {}", claim.word()),
        }];
        flags.extend(self.modes.iter().map(|mode| mode.flag().into()));
        flags.extend(self.outputs.iter().map(|it| format!("{} {}", it.flag(), it.file())));
        flags.join(" ")
    }
}

impl Way {
    pub fn runs_solver(self) -> bool {
        !matches!(self, Way::File | Way::Pipe | Way::Verify | Way::LibraryCheck)
    }

    pub fn stands_in_for_solver(self) -> bool {
        matches!(self, Way::Competition | Way::BvDecide)
    }
}

impl Claim {
    pub fn word(self) -> String {
        format!("{self:?}").to_lowercase()
    }
}

impl Mode {
    fn flag(self) -> &'static str {
        match self {
            Mode::Forward => "--forward",
            Mode::StrictDeletions => "--strict-deletions",
            Mode::Optimize => "--optimize",
            Mode::Repair => "--repair",
            Mode::RupOnly => "--rules rup",
            Mode::ThreeThreads => "--threads 3",
            Mode::MemoryLimit => "--memory-limit 1G",
        }
    }
}

impl Output {
    fn flag(self) -> &'static str {
        match self {
            Output::Certificate => "-o",
            Output::Core => "--core",
            Output::Lemmas => "--lemmas",
            Output::Lean => "--lean",
            Output::Model => "--model",
            Output::Explanation => "--explain",
            Output::Report => "--json",
        }
    }

    pub fn file(self) -> String {
        format!("{self:?}").to_lowercase()
    }
}
