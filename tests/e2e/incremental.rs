//! Whole incremental runs: IDRUP and LIDRUP, by hand and from CaDiCaL's library.

use crate::samples::json;
use fastrand::Rng;
use ratchet::{Answer, Checker, Encoding, Input};
use ratchet_tests::cadical::{ABSENT, Driver};
use ratchet_tests::formula::{Formula, line, random_literal};
use ratchet_tests::generator;
use ratchet_tests::generators::Damages;
use ratchet_tests::program::{Folder, peer, program};
use ratchet_tests::property::{Below, Choices, for_all, judged, shorter};
use std::path::Path;
use std::sync::LazyLock;

pub const ANSWERS: &str = "VERIFIED ANSWERS";
pub const RUN: &str = "p icnf\ni 1 2 3 0\ni 1 2 -3 0\ni -1 2 0\nq 1 0\ns SATISFIABLE\nm 1 2 0\n\
                   q 3 -2 0\ns UNSATISFIABLE\nu -2 0\nq 0\ns UNKNOWN\ni -2 0\nq 0\ns UNSATISFIABLE\nu 0\n";
pub const IDRUP: &str = "i 1 2 3 0\ni 1 2 -3 0\ni 2 -1 0\nq 1 0\ns SATISFIABLE\nm 1 2 3 0\n\
                     q 3 -2 0\nl 1 2 0\nd 1 2 3 0\nw 1 2 -3 0\ns UNSATISFIABLE\nu -2 0\n\
                     q 0\ns UNKNOWN\ne 0\nr 1 2 -3 0\ni -2 0\nq 0\ns UNSATISFIABLE\nu 0\n";

static DRIVER: LazyLock<Driver> =
    LazyLock::new(|| Driver::build(Path::new(env!("CARGO_TARGET_TMPDIR"))).unwrap().expect(ABSENT));

#[test]
fn the_answers_are_counted_and_listed() {
    let folder = Folder::with(RUN, IDRUP);
    let run = folder.ratchet("check f p --json j -o c");
    assert!(run.says(ANSWERS).stdout.contains("1 satisfiable, 2 unsatisfiable, 1 unknown"));
    let report = json(&folder, "j");
    let listed = serde_json::json!(["satisfiable", "unsatisfiable", "unknown", "unsatisfiable"]);
    assert_eq!((&report["answers"], &report["counts"]["unsatisfiable"]), (&listed, &2.into()));
    assert_eq!(report["inputs"]["proof"]["format"], "idrup");
    folder.verify("f c").says(ANSWERS);
    folder.ratchet("verify f c").says(ANSWERS);
    folder.ratchet("check f c --json j").says(ANSWERS);
    assert_eq!(json(&folder, "j")["answers"], listed);
    folder.run(program("ratchet"), "check f", IDRUP.as_bytes()).says(ANSWERS);
}

#[test]
fn without_an_interaction_the_proof_tells_what_was_asked() {
    let folder = Folder::with("p cnf 3 4\n1 2 3 0\n1 2 -3 0\n-1 2 0\n-2 0\n", IDRUP);
    assert!(folder.ratchet("check p").says(ANSWERS).stderr.contains("taken from p"));
    folder.ratchet("trim p -o c").says("TRIMMED");
    folder.ratchet("check c").says(ANSWERS);
    folder.verify("f c").verified();
    folder.ratchet("check f p").says(ANSWERS);
    for command in ["check f", "check f -o c", "check f --forward"] {
        folder.run(program("ratchet"), command, &folder.read("p")).says(ANSWERS);
    }
    folder.write("f", "p cnf 3 3\n1 2 3 0\n1 2 -3 0\n-1 2 0\n");
    folder.ratchet("check f p").fails(1, &["query 4: the input [-2 0] has not been given"]);
}

#[test]
fn short_proofs_are_read_as_they_are_meant() {
    let alone = |proof: &str| Folder::with("", proof).ratchet("check p");
    alone("i 1 0\nq 0\ns SATISFIABLE\nm 1 0\n").says(ANSWERS);
    alone("i 1 2 0\nq 0\ns SATISFIABLE\nm 1 -2 0\n").fails(1, &["query 1"]);
    alone("p idrup\ni 1 2 0\nq 0\ns SATISFIABLE\nm 1 -2 0\n").says(ANSWERS);
    alone("i 1 2 0\nq 0\n0\ns UNSATISFIABLE\nu 0\n")
        .fails(1, &["p: line 3: query 1: the empty clause"]);
    alone("i 1 2 0\nl 1 0\n").fails(1, &["lemma [1 0]"]);
}

#[test]
fn a_failure_names_the_query() {
    let in_proof = [
        ("l 1 2 0\n", "", "p: line 10: query 2: the core [-2 0] is not refuted"),
        ("l 1 2 0\n", "l 1 0\n", "p: line 8: query 2: lemma [1 0] is neither RUP"),
        ("i 2 -1 0", "i 2 0", "query 1: the input [2 0] is not the next one (f: line 4)"),
        ("q 3 -2 0", "q -2 0", "query 2: the assumptions [-2 0] are not the query's"),
        ("l 1 2 0\n", "i -2 0\n", "query 2: the input [-2 0] has not been given"),
        ("s UNKNOWN\ne 0", "s UNSATISFIABLE\nu 0", "query 3: the proof says UNSATISFIABLE"),
        ("q 0\ns UNSATISFIABLE\nu 0\n", "", "query 4: the proof ends before its answer"),
    ];
    for (right, wrong, cause) in in_proof {
        let folder = Folder::with(RUN, IDRUP.replace(right, wrong));
        folder.ratchet("check f p --forward").fails(1, &[cause]);
        folder.ratchet("check f p --forward --stretch 1").fails(1, &[cause]);
    }
    let in_interaction = [
        ("m 1 2 0", "m 1 -2 0", "f: line 6: query 1: the model does not satisfy"),
        ("u -2 0", "u 3 0", "query 2: the core [3 0] is not refuted"),
        ("u -2 0", "u -2 1 0", "query 2: 1 is in the core, and not assumed"),
        ("u -2 0", "f 3 2 0", "query 2: the core [0] is not refuted"),
    ];
    for (right, wrong, cause) in in_interaction {
        Folder::with(RUN.replace(right, wrong), IDRUP).ratchet("check f p").fails(1, &[cause]);
    }
    Folder::with(IDRUP, RUN).ratchet("check f p").fails(2, &["f: line 8", "wrong order"]);
    Folder::with(RUN, "1 2 0\n0\n").ratchet("check f p").fails(2, &["f: ", "p is not"]);
    Folder::with(RUN, IDRUP).ratchet("check f p --repair").fails(2, &["does not apply"]);
}

#[test]
fn an_extension_needs_a_variable_that_is_never_named() {
    let inputs = "i 1 2 0\ni 1 -2 0\nq -1 0\n";
    let answer = "s UNSATISFIABLE\nu -1 0\n";
    let proof = format!("{inputs}l -7 2 0\nl 1 7 0\nd 1 2 0\n{answer}");
    let folder = Folder::with(format!("{inputs}{answer}"), &proof);
    folder.ratchet("check f p -o c").says(ANSWERS);
    folder.verify("f c").says(ANSWERS);
    folder.ratchet("check f p --rules rup").fails(1, &["query 1"]);
    folder.write("f", format!("{inputs}{answer}i 7 0\n"));
    for disk in ["", "--stretch 1"] {
        let run = folder.ratchet(&format!("trim f p -o c {disk}"));
        run.fails(1, &["query 1: lemma", "no input or query names"]);
    }
}

#[test]
fn a_solver_may_stop_before_the_last_cube() {
    let cubes = "p inccnf\n1 2 0\n1 -2 0\na -1 3 0\na 1 0\na 2 0\n";
    let first = "i 1 2 0\ni 1 -2 0\nq 3 -1 0\ns UNSATISFIABLE\nu -1 0\ni 1 0\n";
    let folder = Folder::with(cubes, format!("{first}q 1 0\ns SATISFIABLE\nm 1 2 0\n"));
    let counts = "1 satisfiable, 1 unsatisfiable, 1 unknown";
    assert!(folder.ratchet("check f p -o c").says(ANSWERS).stdout.contains(counts));
    assert!(folder.verify("f c").says(ANSWERS).stdout.contains(counts));
    folder.write("p", first).ratchet("check f p").fails(1, &["query 2", "cut short"]);
}

/// Calls for the driver: clauses, some through a propagator, among queries of both kinds.
pub fn random_script(
    rng: &mut Rng,
    variables: i32,
    queries: usize,
    has_propagator: bool,
) -> String {
    let mut script = format!("x {variables} 0\n");
    for _ in 0..queries {
        let count = rng.usize(..=10 * variables as usize / queries);
        for clause in Formula::random(rng, variables, count, 3..=3).clauses {
            let letter = if has_propagator && rng.u8(..5) == 0 { 'p' } else { 'i' };
            script += &format!("{letter} {}", line(&clause));
        }
        if rng.u8(..10) == 0 {
            script += "n 0\n";
        }
        let assumptions =
            Vec::from_iter((0..rng.usize(..6)).map(|_| random_literal(rng, variables)));
        script += &format!("{} {}", if rng.u8(..4) == 0 { 'a' } else { 'q' }, line(&assumptions));
    }
    script
}

/// A folder with the interaction `f` and the proof `p`.
pub fn solved(script: &str, options: &str) -> Folder {
    let folder = Folder::default();
    let [script, interaction, proof] =
        [folder.write("s", script).path("s"), folder.path("f"), folder.path("p")];
    DRIVER.run(&script, options, &interaction, &proof).unwrap();
    folder
}

/// Few enough for brute force.
const VARIABLES: i32 = 10;

fn format_of(Below(number): Below<4>) -> &'static str {
    ["idrup=1 binary=0", "lidrup=1 binary=0", "idrup=1 binary=1", "lidrup=1 binary=1"][number]
}

/// The lines of a script. The first, which declares the variables, and the last query stay.
#[derive(Clone, Debug)]
pub struct Script(Vec<String>);

impl Script {
    fn of(text: &str) -> Script {
        Script(text.split_inclusive('\n').map(String::from).collect())
    }
}

generator!(Script,
    draw: |rng| {
        let has_propagator = rng.u8(..3) == 0;
        Script::of(&random_script(rng, VARIABLES, 12, has_propagator))
    },
    shrink: |Script(lines)| {
        let last = lines.len() - 1;
        let with_ends = |inner: Vec<String>| Script([&lines[..1], &inner, &lines[last..]].concat());
        shorter(&lines[1..last]).into_iter().map(with_ends).collect()
    }
);

generator!(LongScript(Script), |rng| {
    Script::of(&random_script(rng, 150, 60, false).replace("\na ", "\nq "))
});

/// The answers that an interaction states, if brute force finds them all right.
fn right_answers(interaction: &str, variables: i32) -> Option<Vec<Answer>> {
    let mut formula = Formula { variables, clauses: Vec::new() };
    let (mut assumptions, mut answers) = (Vec::new(), Vec::new());
    for text in interaction.lines().skip(1) {
        let listed: Vec<i32> =
            text.split(' ').filter_map(|word| word.parse().ok()).filter(|lit| *lit != 0).collect();
        let has_model = |literals: &[i32]| {
            let mut joined = formula.clone();
            joined.clauses.splice(..0, literals.iter().map(|lit| vec![*lit]));
            joined.model().is_some()
        };
        let is_met = |clause: &Vec<i32>| {
            clause.iter().any(|lit| listed.contains(lit) || clause.contains(&-lit))
        };
        let may_have_failed = |lit: &i32| listed.contains(lit) || !listed.contains(&-lit);
        let (is_right, answer) = match &text[..1] {
            "i" => {
                formula.clauses.push(listed);
                continue;
            }
            "q" => {
                assumptions = listed;
                continue;
            }
            "m" => {
                let is_whole = formula.clauses.iter().all(is_met)
                    && assumptions.iter().all(|lit| listed.contains(lit));
                (is_whole && has_model(&listed), Answer::Satisfiable)
            }
            "v" => (has_model(&[&assumptions[..], &listed].concat()), Answer::Satisfiable),
            "u" => (
                listed.iter().all(|lit| assumptions.contains(lit)) && !has_model(&listed),
                Answer::Unsatisfiable,
            ),
            "f" => (
                !has_model(&Vec::from_iter(assumptions.iter().copied().filter(may_have_failed))),
                Answer::Unsatisfiable,
            ),
            _ if text == "s UNKNOWN" => (true, Answer::Unknown),
            _ => continue,
        };
        answers.push(is_right.then_some(answer)?);
    }
    Some(answers)
}

/// Changes one model or core, or the kind of its answer too.
fn falsify(rng: &mut Rng, interaction: &str, variables: i32) -> String {
    let mut lines: Vec<String> = interaction.lines().map(String::from).collect();
    let answers = (0..lines.len()).filter(|at| lines[*at].starts_with(['m', 'v', 'u', 'f']));
    let Some(at) = rng.choice(Vec::from_iter(answers)) else { return interaction.into() };
    let mut letter = &lines[at][..1];
    let mut listed: Vec<i32> = lines[at].split(' ').filter_map(|word| word.parse().ok()).collect();
    listed.pop();
    let (chosen, mut status) = (rng.usize(..listed.len().max(1)), lines[at - 1].clone());
    match rng.u8(..5) {
        0 | 1 if !listed.is_empty() => listed[chosen] = -listed[chosen],
        2 if !listed.is_empty() => drop(listed.remove(chosen)),
        3 => listed.push(random_literal(rng, variables)),
        _ if status == "s SATISFIABLE" => {
            (status, letter, listed) = ("s UNSATISFIABLE".into(), "f", Vec::new())
        }
        _ => (status, letter, listed) = ("s SATISFIABLE".into(), "v", Vec::new()),
    }
    lines[at] = format!("{letter} {}", line(&listed).trim_end());
    lines[at - 1] = status;
    lines.join("\n") + "\n"
}

#[test]
#[cfg_attr(not(peer = "libcadical"), ignore = "needs the library of CaDiCaL 3")]
fn random_runs_are_verified_and_their_falsified_answers_refused() {
    type Case = (Script, Below<4>, Choices, Damages);
    let outcomes = for_all(60, |(script, format, choices, Damages(damages)): Case| {
        let rng = &mut choices.rng();
        let folder = solved(&script.0.concat(), format_of(format));
        let (interaction, proof, checker) =
            (folder.text("f"), folder.read("p"), Checker::default());
        let report = checker.check(Input::bytes(&interaction), Input::bytes(&proof)).unwrap();
        assert_eq!(report.answers(), right_answers(&interaction, VARIABLES).as_deref());
        assert_eq!(
            checker.check_own_answers(Input::bytes(&proof)).unwrap().answers(),
            report.answers()
        );

        let mut certificate = Vec::new();
        let trimmed = checker.trim(Input::bytes(&interaction), Input::bytes(&proof)).unwrap();
        trimmed.write(&mut certificate, Encoding::Text).unwrap();
        let certificate = String::from_utf8(certificate).unwrap();
        checker.verify(Input::bytes(&interaction), Input::bytes(&certificate)).unwrap();
        for damage in damages {
            let changed = falsify(rng, &interaction, VARIABLES);
            let checked = checker.check(Input::bytes(&changed), Input::bytes(&proof));
            judged(checked.is_ok());
            if right_answers(&changed, VARIABLES).is_none() {
                assert!(checked.is_err());
                for forged in [certificate.clone(), damage.apply(&certificate, 30)] {
                    let refusal =
                        checker.verify(Input::bytes(&changed), Input::bytes(&forged)).unwrap_err();
                    assert!(!refusal.to_string().contains("internal error"), "{refusal}");
                }
            }
        }
    });
    outcomes.accepted(50).refused(150);
}

/// The run is long enough for the solver to eliminate variables, and to restore their clauses.
/// `accepts` judges a certificate `c` for the interaction `f`.
fn certify_long_run(
    LongScript(script): LongScript,
    format: Below<4>,
    accepts: fn(&Folder) -> bool,
) {
    let options = format!("{} elimint=10 inprobeint=1", format_of(format));
    let folder = solved(&script.0.concat(), &options);
    for options in ["-j1", "-j3 --grain 2", "-j2 --engine lanes", "--forward", "--stretch 9K"] {
        folder.ratchet(&format!("check f p -o c {options}")).says(ANSWERS);
        assert!(judged(accepts(&folder)), "{options}");
    }
    folder.write("c", "p lidrup\n");
    assert!(!judged(accepts(&folder)));
}

#[test]
#[cfg_attr(not(peer = "libcadical"), ignore = "needs the library of CaDiCaL 3")]
fn longer_runs_are_verified_in_every_mode() {
    let outcomes = for_all(6, |(script, format)| {
        certify_long_run(script, format, |folder| folder.verify("f c").accepts());
    });
    outcomes.accepted(30).refused(6);
}

#[test]
#[cfg_attr(not(all(peer = "libcadical", peer = "lidrup-check")), ignore = "needs lidrup-check")]
fn lidrup_check_accepts_the_certificates_of_longer_runs() {
    let outcomes = for_all(6, |(script, format)| {
        certify_long_run(script, format, |folder| {
            folder.run(peer("lidrup-check"), "f c", b"").stdout.contains("s VERIFIED\n")
        });
    });
    outcomes.accepted(30).refused(6);
}

#[test]
#[cfg_attr(not(peer = "libcadical"), ignore = "needs the library of CaDiCaL 3")]
fn extension_steps_of_cadical_are_accepted() {
    let pigeons = Formula::pigeonhole(7);
    let mut script = String::from("x 57 0\n");
    for (at, clause) in pigeons.clauses.iter().enumerate() {
        script += &format!("i {}{}", if at == 0 { "-57 " } else { "" }, line(clause));
    }
    script += "q 57 0\na 0\n";
    for format in ["idrup=1", "lidrup=1"] {
        let folder = solved(&script, &format!("{format} factor=1 factorsize=3"));
        folder.ratchet("check f p -o c").says(ANSWERS);
        folder.ratchet("check f p").says(ANSWERS);
        folder.ratchet("check f p --stretch 9K").says(ANSWERS);
        folder.verify("f c --rules rup").fails(1, &["needs --rules rat"]);
    }
}

#[test]
#[cfg_attr(not(peer = "libcadical"), ignore = "needs the library of CaDiCaL 3")]
fn each_core_under_a_constraint_is_verified() {
    let script = "i -1 -2 4 0\ni -1 -2 -4 0\ni -1 -3 4 0\ni -1 -3 -4 0\nk 2 3 0\nq 1 0\nq 1 0\n";
    for format in ["idrup=1 binary=0", "idrup=1", "lidrup=1 binary=0", "lidrup=1"] {
        let folder = solved(script, format);
        let run = folder.ratchet("check p");
        assert!(run.says(ANSWERS).stdout.contains("1 satisfiable, 2 unsatisfiable"), "{run:?}");
        // The interaction does not tell of the constraint, and so its answer is false.
        folder.ratchet("check f p").fails(1, &["query 1"]);
        let mirrored = folder.text("f").replace("u 1 0\n", "U 2\nu 1 2 0\nu 1 3 0\n");
        folder.write("f", mirrored).ratchet("check f p").says(ANSWERS);
    }
}
