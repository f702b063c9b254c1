//! One property over every way in, claim, option and output, with a solver that cannot be trusted.
//! Brute force decides what may be said, and what must be.

mod driver;
mod oracle;
mod request;
mod solver;

use driver::Language;
use oracle::{Case, OLDER};
use ratchet_tests::formula::Formula;
use ratchet_tests::program::Folder;
use ratchet_tests::property::{for_all, tally};
use request::{Claim, LibraryRequest, Request, WAYS, Way};
use solver::{Solver, with_units};

/// Writes the files that `driver::ask` needs.
fn prepare(case: &Case) -> Folder {
    let Case { formula, request, solver, transcript } = case;
    let folder = Folder::default();
    folder.write("f", case.first_input()).write("cubes", "a 1 0\na -1 0\n");
    folder.write("whole.proof", &transcript.proof).write("whole.out", &transcript.output);
    let is_of_model = request.claim == Claim::Sat;
    folder.write(
        "evidence",
        if is_of_model { transcript.output.as_bytes() } else { &transcript.proof },
    );

    let mut script = String::from("cd \"$(dirname \"$0\")\"\n");
    if request.way == Way::Campaign {
        // A cube is the last clause of the formula that the solver gets.
        for literal in [1, -1] {
            let (stem, cube) =
                (format!("cube{literal}"), solver.solve(&with_units(formula, &[literal])));
            folder
                .write(&format!("{stem}.proof"), &cube.proof)
                .write(&format!("{stem}.out"), &cube.output);
            let lines = solver.script(&stem, &cube);
            script +=
                &format!("if tail -n 1 \"$1\" | grep -qx -e '{literal} 0'; then\n{lines}fi\n");
        }
    } else {
        script += &solver.script("whole", transcript);
    }
    folder.write("solver", script);
    for output in request.outputs.iter().filter(|_| request.has_older_files) {
        folder.write(&output.file(), OLDER);
    }
    folder
}

fn holds(formula: Formula, request: Request, solver: Solver, language: Language) {
    let transcript = solver.solve(&with_units(&formula, request.assumptions()));
    let case = Case { formula, request, solver, transcript };
    let folder = prepare(&case);
    let reply = driver::ask(&case.request, &folder, language);
    println!("{:?} {}: {reply:?}", case.request.way, case.request.flags());
    let verdict = case.judge(&reply, &folder);
    tally(format!(
        "{:?} {}",
        case.request.way,
        if verdict.is_some() { "accepted" } else { "refused" }
    ));
    tally(verdict.map_or(format!("status {}", reply.status), |verdict| verdict.to_string()));
}

const OUTCOMES: [&str; 6] =
    ["VERIFIED UNSAT", "VERIFIED SAT", "VERIFIED CORE", "VERIFIED ANSWERS", "status 1", "status 2"];

#[test]
fn no_way_in_says_what_brute_force_denies() {
    let outcomes = for_all(1000, |(formula, request, solver)| {
        holds(formula, request, solver, Language::Rust);
    });
    for way in WAYS {
        outcomes.saw(8, &format!("{way:?} accepted")).saw(8, &format!("{way:?} refused"));
    }
    for outcome in OUTCOMES {
        outcomes.saw(12, outcome);
    }
}

#[test]
#[ignore = "needs the package ratchet_sat, as in .ci/python"]
fn python_says_nothing_that_brute_force_denies() {
    let outcomes = for_all(200, |(formula, LibraryRequest(request), solver)| {
        holds(formula, request, solver, Language::Python);
    });
    for outcome in OUTCOMES {
        outcomes.saw(2, outcome);
    }
}
