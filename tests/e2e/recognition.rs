//! Whatever is written, in any encoding and of any shape, is recognised and survives a round trip.

use crate::samples::{MEDIUM, SMALL, SMALL_CERTIFICATE, json, medium};
use fastrand::Rng;
use ratchet_tests::program::Folder;

/// A step as the words of its text line.
type Step = Vec<String>;

fn step(line: &str) -> Step {
    line.split_whitespace().map(String::from).collect()
}

fn numbers(list: impl IntoIterator<Item = i64>) -> String {
    list.into_iter().map(|number| format!("{number} ")).collect()
}

fn text(steps: &[Step]) -> String {
    steps.iter().map(|step| step.join(" ") + "\n").collect()
}

fn push_code(bytes: &mut Vec<u8>, mut code: u64) {
    while code >= 0x80 {
        bytes.push(code as u8 | 0x80);
        code >>= 7;
    }
    bytes.push(code as u8);
}

/// An encoder of the test's own, for all three formats.
fn binary(format: &str, steps: &[Step]) -> Vec<u8> {
    let mut bytes = Vec::new();
    for step in steps {
        let mut words = &step[..];
        if format == "lrat" && words[1] == "d" {
            words = &words[1..];
        } else if words[0].parse::<i64>().is_ok() {
            bytes.push(b'a');
        }
        for (at, word) in words.iter().enumerate() {
            match word.parse::<i64>() {
                Ok(id) if format == "frat" && at == 1 => push_code(&mut bytes, id as u64),
                Ok(n) => push_code(&mut bytes, 2 * n.unsigned_abs() + u64::from(n < 0)),
                Err(_) => bytes.extend(word.bytes()),
            }
        }
    }
    bytes
}

/// Small numbers make bytes that look like letters and blanks; large ones pass every sample.
fn size(rng: &mut Rng) -> i64 {
    let largest = rng.choice([2, 8, 70, 70, 300, 9000]).unwrap();
    rng.i64(1..=largest)
}

/// A formula of spare clauses and a chain of implications, and its refutation in three formats.
/// The proofs may first delete the spare clauses, and take the chain in strides of any length.
fn chain(rng: &mut Rng) -> (String, [(&'static str, Vec<Step>); 3]) {
    let (spare, links, first) = (size(rng) - 1, size(rng), size(rng));
    let last = first + links;
    let (a, b) = (last + 1, last + 2);
    let mut clauses: Vec<Vec<i64>> = (0..spare).map(|at| vec![b + 1 + at, b + 2 + at]).collect();
    clauses.extend([vec![first, a], vec![first, -a]]);
    clauses.extend((first..last).map(|var| vec![-var, var + 1]));
    clauses.extend([vec![-last, b], vec![-last, -b]]);
    let inputs = clauses.len() as i64;
    let lines: String = clauses.iter().map(|clause| numbers(clause.clone()) + "0\n").collect();
    let formula = format!("p cnf {} {inputs}\n{lines}", b + spare + 1 + size(rng));

    let (mut drat, mut lrat, mut frat) = (Vec::new(), Vec::new(), Vec::new());
    for (id, clause) in (1..).zip(&clauses) {
        frat.push(step(&format!("o {id} {}0", numbers(clause.clone()))));
    }
    let gaps = [0, 0, size(rng), 1 << 33];
    let mut id = inputs + rng.choice(gaps).unwrap();
    if spare > 0 && rng.bool() {
        lrat.push(step(&format!("{id} d {}0", numbers(1..=spare))));
        let deleted = clauses[..spare as usize].iter();
        drat.extend(deleted.map(|clause| step(&format!("d {}0", numbers(clause.clone())))));
    }
    let mut add = |clause: String, hints: String| {
        id += 1;
        drat.push(step(&format!("{clause} 0")));
        lrat.push(step(&format!("{id} {clause} 0 {hints} 0")));
        frat.push(step(&format!("a {id} {clause} 0 l {hints} 0")));
        id
    };
    let mut unit = add(first.to_string(), numbers([spare + 1, spare + 2]));
    let mut done = 0;
    while done < links {
        let next = links.min(done + size(rng).max(links / 20));
        let hints = [unit].into_iter().chain(spare + 3 + done..spare + 3 + next);
        unit = add((first + next).to_string(), numbers(hints));
        done = next;
    }
    add(String::new(), numbers([unit, inputs - 1, inputs]));
    (formula, [("drat", drat), ("lrat", lrat), ("frat", frat)])
}

/// Converts `from` to `to`. Returns whether `convert` had to ask for the format.
fn convert(folder: &Folder, from: &str, to: &str, flag: &str, format: &str) -> bool {
    let command = format!("convert {from} -o {to} {flag}");
    let run = folder.ratchet(&command);
    if run.status == Some(0) {
        return false;
    }
    run.fails(2, &["--format"]);
    folder.ratchet(&format!("{command} --format {format}")).says("CONVERTED");
    true
}

#[test]
fn every_shape_is_recognised_and_survives_a_round_trip() {
    let mut questions = 0;
    for seed in 0..60 {
        let (formula, proofs) = chain(&mut Rng::with_seed(seed));
        for (format, steps) in proofs {
            let folder = Folder::with(&formula, text(&steps));
            folder.write("b", binary(format, &steps));
            for (file, is_binary) in [("p", false), ("b", true)] {
                folder.ratchet(&format!("check f {file} --json r -o c")).verified();
                let proof = &json(&folder, "r")["inputs"]["proof"];
                assert!(proof["format"] == format && proof["binary"] == is_binary, "seed {seed}");
            }
            questions += u32::from(convert(&folder, "p", "to-binary", "", format));
            questions += u32::from(convert(&folder, "b", "to-text", "--text", format));
            assert!(folder.read("to-binary") == folder.read("b"), "seed {seed}, {format}");
            assert!(folder.read("to-text") == folder.read("p"), "seed {seed}, {format}");
            if format == "drat" {
                folder.ratchet("check f c").verified();
                questions += u32::from(convert(&folder, "c", "t", "--text", "lrat"));
                folder.verify("f t").verified();
            }
        }
    }
    assert!(questions <= 2, "convert asked {questions} times");
}

#[test]
fn a_solvers_proof_and_our_outputs_survive_a_round_trip() {
    let folder = medium();
    folder.ratchet("trim f p -o c --lemmas l").says("TRIMMED");
    for file in ["c", "l"] {
        folder.ratchet(&format!("convert {file} -o t --text")).says("CONVERTED");
        folder.ratchet("convert t -o b").says("CONVERTED");
        assert!(folder.read("b") == folder.read(file));
        folder.ratchet("check f t").verified();
    }
    folder.ratchet("convert p -o b").says("CONVERTED");
    folder.ratchet("convert b -o t --text").says("CONVERTED");
    assert!(folder.text("t") == MEDIUM.1);
}

#[test]
fn a_first_step_of_any_length_is_lrat_still() {
    let folder = Folder::with("", format!("800001 0 {}0\n", numbers(1..=800_000)));
    folder.ratchet("convert p -o b").says("CONVERTED");
    assert!(folder.read("b") == binary("lrat", &[step(&folder.text("p"))]));
    folder.ratchet("convert b -o t --text").says("CONVERTED");
    assert!(folder.read("t") == folder.read("p"));
}

#[test]
fn where_two_formats_fit_check_tries_both_and_convert_asks() {
    // The hint 50 is the letter `d`, so as DRAT this adds a unit and deletes a clause.
    let spare: String = (0..49).map(|_| "2 3 0\n").collect();
    let lrat = binary("lrat", &[step("52 0 50 51 0")]);
    let folder = Folder::with(format!("p cnf 99 51\n{spare}1 0\n-1 0\n"), lrat);
    folder.ratchet("check f p").verified();
    folder.ratchet("convert p -o t --text").fails(2, &["p: ", "--format"]);
    folder.ratchet("convert p -o t --text --format lrat").says("CONVERTED");
    assert_eq!(folder.text("t"), "52 0 50 51 0\n");

    // Two lemmas on each line look like LRAT, and one list on each line looks like DRAT.
    let lrat = SMALL_CERTIFICATE.replace("7 d 1 2 0\n", "").replace(" 0 ", " 0\n");
    let formula = "p cnf 9 5\n7 1 0\n7 -1 0\n-7 2 0\n-7 -2 0\n3 4 0\n";
    for (formula, proof, format) in [(SMALL, &lrat[..], "lrat"), (formula, "7 0 0\n", "drat")] {
        let folder = Folder::with(formula, proof);
        for flags in ["", "--stretch 1", "--repair"] {
            folder.ratchet(&format!("check f p --json r {flags}")).verified();
            assert_eq!(json(&folder, "r")["inputs"]["proof"]["format"], format);
        }
        assert!(ratchet::trim(formula.as_bytes(), proof.as_bytes()).is_ok());
    }
}

#[test]
fn a_damaged_proof_is_not_taken_for_the_other_format() {
    let drat = [step("2147483647 0"), step("1 0"), step("0")];
    for proof in [text(&drat).into_bytes(), binary("drat", &drat)] {
        let folder = Folder::with(SMALL, proof);
        folder.ratchet("check f p").fails(2, &["variable 2147483647 is above the limit"]);
        folder.ratchet("convert p -o c").fails(2, &["p: "]);
    }
    let folder = Folder::with(SMALL, "7 1 2 0 1 2 0\n8 1 0 7 3 4 0\n9 0\n");
    folder.ratchet("check f p").fails(2, &["p: line 3: ", "closing 0"]);
    folder.ratchet("convert p -o c").fails(2, &["p: "]);
    Folder::with(SMALL, "6 d 0\n7 1 2 0 1").ratchet("check f p").fails(2, &["cut short"]);
}

#[test]
fn frat_may_have_tabs_comments_and_no_originals() {
    let steps = ["o 1 1 2 3 0", "a 7 1 2 0", "a 8 1 0", "a 9 0"].map(step);
    Folder::with(SMALL, text(&steps).replace(' ', "\t")).ratchet("check f p").verified();
    for comment in
        ["cnote\0", "c note\n\0", "c\0", "c one line\nand then another\0", "c solver\nc\n"]
    {
        let with_comment = |step| [comment.as_bytes(), &binary("frat", &[step])].concat();
        let folder = Folder::with(SMALL, steps.clone().map(with_comment).concat());
        folder.ratchet("convert p -o t --text").says("CONVERTED");
        assert_eq!(folder.text("t"), text(&steps), "{comment:?}");
    }
    let folder = Folder::with(SMALL, text(&steps[1..]));
    folder.ratchet("convert p -o b").says("CONVERTED");
    folder.ratchet("convert b -o t --text").says("CONVERTED");
    assert_eq!(folder.text("t"), folder.text("p"));
}
