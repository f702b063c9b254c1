//! Seeded properties, judged by brute force and by the rules' definitions.

use super::verdict;
use crate::samples::json;
use fastrand::Rng;
use ratchet_tests::generator;
use ratchet_tests::generators::Damages;
use ratchet_tests::program::Folder;
use ratchet_tests::property::{Below, Choices, for_all, judged, tally};
use ratchet_tests::qrat::{Prover, RULES, Rule, Step};
use ratchet_tests::quantified::Quantified;

/// U2 is drawn three times as often as any other rule.
fn random_rule(rng: &mut Rng) -> Rule {
    RULES[rng.usize(..8).min(5)]
}

fn draw(
    prover: &Prover,
    rng: &mut Rng,
    rule: Rule,
    wanted: impl Fn(&Step) -> bool,
) -> Option<Step> {
    (0..30).filter_map(|_| prover.random_step(rng, rule)).find(wanted)
}

/// Valid steps, each of which needs its rule. Now and then a universal goes from every clause that
/// can lose it, as in an expansion.
fn walk(prover: &mut Prover, rng: &mut Rng, length: usize) {
    for _ in 0..length {
        let rule = random_rule(rng);
        if let Some(step) = draw(prover, rng, rule, |step| prover.needs_its_rule(step)) {
            prover.take(&step, rng);
        }
        let var = rng.i32(1..=prover.formula.variables());
        let mut run = [var, -var].map(|lit| prover.steps_on(lit, Rule::U2)).concat();
        rng.shuffle(&mut run);
        run.truncate(if rng.u8(..4) == 0 && prover.formula.is_universal(var) { 12 } else { 0 });
        for step in run {
            if prover.is_valid(&step) {
                prover.take(&step, rng);
            }
        }
    }
}

/// A whole proof, with up to two new variables, which are innermost.
fn prove(formula: &Quantified, rng: &mut Rng) -> Prover {
    let mut prover = Prover::new(formula);
    (0..rng.usize(..3)).for_each(|_| prover.declare(formula.levels.iter().max().unwrap() | 1));
    walk(&mut prover, rng, 12);
    assert_eq!(prover.finish(rng), formula.value(), "{}{}", formula.qdimacs(), prover.proof);
    prover
}

/// A prover that has gone some way, with new variables at any level.
fn midway(formula: &Quantified, rng: &mut Rng) -> Prover {
    let mut prover = Prover::new(formula);
    (0..rng.usize(..3)).for_each(|_| prover.declare(rng.usize(..8) | 1));
    let length = rng.usize(..4);
    walk(&mut prover, rng, length);
    prover
}

#[test]
fn every_valid_proof_is_verified_and_yields_winning_functions() {
    let outcomes = for_all(400, |(formula, choices): (Quantified, Choices)| {
        let (prover, value) = (prove(&formula, &mut choices.rng()), formula.value());
        let context = format!("{}{}", formula.qdimacs(), prover.proof);
        let folder = Folder::with(formula.qdimacs(), &prover.proof);
        folder.write("c", prover.certificate(value));
        folder.verify(&format!("f c --claim {value}")).says(verdict(value));
        assert!(!judged(folder.verify(&format!("f c --claim {}", !value)).accepts()));
        let skolem = if value { "--skolem s" } else { "" };
        for command in [
            format!("f p --json r --core k --lemmas l {skolem}"),
            "f p --forward --strict-deletions".into(),
            "k l".into(),
        ] {
            let run = folder.ratchet(&format!("check {command}"));
            assert_eq!(run.verdict(), verdict(value), "{command}: {}{context}", run.stderr);
        }
        assert!(!value || formula.is_won_by(&folder.text("s")), "{context}");
        tally(verdict(value));
        let report = json(&folder, "r");
        let (rules, counts, at) =
            (&report["core"]["rules"], &report["counts"], usize::from(!value));
        let used = [&rules["rup"], &rules["rat"], &counts["core_u1"], &counts["core_u2"]];
        for (rule, count) in [at, 2 + at, 4, 5].into_iter().zip(used) {
            (0..count.as_u64().unwrap()).for_each(|_| tally(format!("{:?}", RULES[rule])));
        }
    });
    outcomes.saw(80, verdict(true)).saw(80, verdict(false)).refused(400);
    for rule in RULES {
        outcomes.saw(5, &format!("{rule:?}"));
    }
}

/// A formula with one step that changes its value, after some valid ones.
#[derive(Clone, Debug)]
struct WrongStep {
    formula: Quantified,
    rule: Rule,
    choices: Choices,
}

generator!(WrongStep,
    draw: |rng| {
        // Half the steps are by U2.
        let rule = RULES[rng.usize(..10).min(5)];
        loop {
            let (formula, choices) = (Quantified::random(rng), Choices(rng.u64(..)));
            let case = WrongStep { formula, rule, choices };
            if case.prover().is_some() {
                return case;
            }
        }
    },
    shrink: |case| {
        let all = case.formula.shrink().map(|formula| WrongStep { formula, ..case.clone() });
        all.filter(|case| case.prover().is_some()).collect()
    }
);

impl WrongStep {
    /// The prover just after the step, if the choices lead to one that changes the value.
    fn prover(&self) -> Option<Prover> {
        let rng = &mut self.choices.rng();
        let mut prover = midway(&self.formula, rng);
        let step = prover.random_step(rng, self.rule)?;
        prover.take(&step, rng);
        (prover.formula.value() != self.formula.value()).then_some(prover)
    }
}

/// All that follows the step is valid, so it alone stands between the programs and a wrong verdict.
#[test]
fn no_step_that_changes_the_value_is_accepted() {
    let outcomes = for_all(1000, |case: WrongStep| {
        let (mut prover, wrong) = (case.prover().unwrap(), !case.formula.value());
        assert_eq!(prover.finish(&mut case.choices.rng()), wrong);
        let folder = Folder::with(case.formula.qdimacs(), &prover.proof);
        folder.write("c", prover.certificate(wrong));
        folder.verify(&format!("f c --claim {wrong}")).fails(1, &["c: line "]);
        folder.ratchet(&format!("trim f p -o c --claim {wrong}")).fails(1, &["p: "]);
        tally(format!("{:?} refused", case.rule));
    });
    for rule in RULES {
        outcomes.saw(70, &format!("{rule:?} refused"));
    }
}

#[test]
fn the_verifier_takes_a_step_exactly_if_its_rule_allows_it() {
    type Case = (Quantified, Choices, Below<8>, bool);
    let outcomes = for_all(1400, |(formula, choices, Below(rule), is_valid): Case| {
        let (rng, rule) = (&mut choices.rng(), RULES[rule.min(5)]);
        let found = (0..4).find_map(|_| {
            let prover = midway(&formula, rng);
            let wanted = |step: &Step| match is_valid {
                true => prover.needs_its_rule(step),
                false => !prover.is_valid(step),
            };
            Some((draw(&prover, rng, rule, wanted)?, prover))
        });
        let Some((step, mut prover)) = found else { return };
        prover.take(&step, rng);
        let value = prover.finish(rng);
        let folder = Folder::with(formula.qdimacs(), prover.certificate(value));
        let accepts = folder.verify(&format!("f p --claim {value}")).accepts();
        assert_eq!(accepts, is_valid, "{step:?}\n{}{}", folder.text("f"), folder.text("p"));
        assert!(!accepts || value == formula.value());
        tally(format!("{rule:?} {}", if accepts { "accepted" } else { "refused" }));
    });
    for rule in RULES {
        outcomes.saw(20, &format!("{rule:?} accepted")).saw(30, &format!("{rule:?} refused"));
    }
}

/// A formula whose value changes with the sign of its first literal.
#[derive(Clone, Debug)]
struct Sensitive(Quantified);

generator!(Sensitive,
    draw: |rng| {
        let mut all = std::iter::repeat_with(|| Sensitive(Quantified::random(rng)));
        all.find(Sensitive::is_so).unwrap()
    },
    shrink: |case| case.0.shrink().map(Sensitive).filter(Sensitive::is_so).collect()
);

impl Sensitive {
    fn twin(&self) -> Quantified {
        let mut twin = self.0.clone();
        twin.clauses[0][0] *= -1;
        twin
    }

    fn is_so(&self) -> bool {
        self.twin().value() != self.0.value()
    }
}

#[test]
fn no_mutated_proof_or_certificate_verifies_a_wrong_claim() {
    type Case = (Sensitive, Choices, Damages);
    let outcomes = for_all(120, |(case, choices, Damages(damages)): Case| {
        let (formula, twin) = (&case.0, case.twin());
        let (prover, wrong) = (prove(&twin, &mut choices.rng()), twin.value());
        let folder = Folder::with(twin.qdimacs(), &prover.proof);
        judged(folder.ratchet("check f p -o c --text").says(verdict(wrong)).accepts());
        folder.write("f", formula.qdimacs());
        let certificates = [folder.text("c"), prover.certificate(wrong)];
        for (certificate, damage) in certificates.iter().cycle().zip(&damages) {
            let (header, steps) = certificate.split_at(certificate.find('\n').unwrap());
            folder.write("c", format!("{header}\n{}", damage.apply(steps, twin.variables() + 2)));
            let run = folder.verify(&format!("f c --claim {wrong}"));
            assert!(!judged(run.accepts()), "{}{}", folder.text("f"), folder.text("c"));
        }
        for damage in damages.iter().take(4) {
            folder.write("p", damage.apply(&(prover.proof.clone() + "\n"), twin.variables() + 1));
            let run = folder.ratchet("trim f p -o c");
            if run.verdict() == "TRIMMED" {
                folder.ratchet("verify f c").says(verdict(!wrong));
            } else {
                assert!(!run.accepts());
            }
        }
    });
    outcomes.accepted(120).refused(960);
}

generator!(
    /// Each pair is an output of a circuit, and the literal that it gets instead. Both wrap around.
    Rewiring(Vec<(usize, usize)>),
    |rng| (0..4).map(|_| (rng.usize(..1000), rng.usize(..1000))).collect()
);

/// A circuit that wins may still be refused, where a gate reads an inner input to no effect.
#[test]
fn no_mutated_circuit_is_validated_unless_it_wins() {
    type Case = (Quantified, Choices, Rewiring);
    let outcomes = for_all(160, |(formula, choices, Rewiring(changes)): Case| {
        if !formula.value() {
            return;
        }
        let folder = Folder::with(formula.qdimacs(), prove(&formula, &mut choices.rng()).proof);
        folder.ratchet("trim f p --skolem s").says("TRIMMED");
        let mut lines = Vec::from_iter(folder.text("s").lines().map(String::from));
        let counts: Vec<usize> = lines[0].split(' ').flat_map(str::parse).collect();
        let (variables, inputs, outputs) = (counts[0], counts[1], counts[3]);
        for (output, literal) in changes {
            lines[1 + inputs + output % outputs] = (literal % (2 * variables + 2)).to_string();
            let mutant = lines.join("\n");
            let run = folder.write("s", &mutant).ratchet("check f --circuit s");
            let is_right = judged(run.accepts()) == formula.is_won_by(&mutant);
            assert!(
                is_right || run.stderr.contains("inner to it"),
                "{}{mutant}",
                formula.qdimacs()
            );
        }
    });
    outcomes.accepted(50).refused(60);
}
