//! Certified symmetry breaking.

use crate::samples::solve;
use fastrand::Rng;
use ratchet_tests::formula::{Formula, line};
use ratchet_tests::generator;
use ratchet_tests::program::{Folder, peer};
use ratchet_tests::property::{for_all, judged, shorter, tally};

/// The pigeons as rows, and then the holes.
pub fn pigeonhole(holes: i32) -> Folder {
    let at = |pigeon: i32, hole: i32| pigeon * holes + hole;
    let pigeons: String = (0..=holes)
        .map(|pigeon| line(&(1..=holes).map(|hole| at(pigeon, hole)).collect::<Vec<_>>()))
        .collect();
    let swap = |hole: i32| {
        (0..=holes)
            .map(|pigeon| format!("( {} {} ) ", at(pigeon, hole), at(pigeon, hole + 1)))
            .collect::<String>()
            + "\n"
    };
    let folder = Folder::with(Formula::pigeonhole(holes).dimacs(), "");
    folder.write(
        "s",
        format!(
            "rows {} columns {holes}\n{pigeons}{}",
            holes + 1,
            (1..holes).map(swap).collect::<String>()
        ),
    );
    folder
}

#[test]
fn a_refutation_of_the_broken_formula_certifies_the_original() {
    let folder = pigeonhole(12);
    folder.ratchet("break-symmetries f s -o b").says("BROKEN");
    folder.write("p", solve(&Formula::parse(&folder.text("b"))).unwrap());
    folder.ratchet("check f p --symmetries s").verified();
    folder.ratchet("trim f p --symmetries s -o c").says("TRIMMED");
    folder.verify("f c --symmetries s").verified();
    folder.ratchet("verify f c --symmetries s").verified();
    folder.verify("f c").fails(1, &[]);
    folder.ratchet("check f p").fails(1, &[]);
}

#[test]
#[cfg_attr(not(peer = "cadical"), ignore = "needs cadical")]
fn cadical_solves_twenty_holes_once_they_are_broken() {
    let cadical = peer("cadical");
    let folder = pigeonhole(20);
    folder.ratchet("break-symmetries f s -o b").says("BROKEN");
    assert_eq!(folder.run(cadical, "-q b p", b"").status, Some(20));
    folder.ratchet("check f p --symmetries s").verified();
}

#[test]
fn a_false_symmetry_is_refused_by_every_command() {
    // With the swap of 1 and 2 broken, this satisfiable formula would be refuted.
    let folder = Folder::with("p cnf 2 2\n1 0\n-2 0\n", "0\n");
    folder.write("s", "c comment\n( 1 2 )\n").write("c", "6 0 1 2 3 0\n");
    let message = ["s: line 2: not a symmetry: it maps the clause [1 0] to [2 0]"];
    folder.verify("f c --symmetries s").fails(1, &message);
    for command in [
        "check f p --symmetries s",
        "trim f p --symmetries s -o out",
        "break-symmetries f s -o out",
    ] {
        folder.ratchet(command).fails(1, &message);
    }
    assert_eq!(folder.files(), ["c", "f", "p", "s"]);
}

/// Each generator lists the image of every variable.
#[derive(Clone, Debug)]
pub struct Symmetric {
    pub clauses: Formula,
    generators: Vec<Vec<i32>>,
    order: Vec<i32>,
}

generator!(Symmetric,
    draw: |rng| {
        let (variables, count) = (rng.i32(2..=6), rng.usize(1..=3));
        let clauses = Formula::random(rng, variables, count, 2..=3);
        let generators = (0..rng.usize(1..=2)).map(|_| signed_permutation(rng, variables)).collect();
        let mut order = signed_permutation(rng, variables);
        order.truncate(rng.usize(..=order.len()));
        Symmetric { clauses, generators, order }
    },
    shrink: |case| {
        let fewer = shorter(&case.generators).into_iter().filter(|list| !list.is_empty());
        let mut all = Vec::from_iter(fewer.map(|generators| Symmetric { generators, ..case.clone() }));
        all.extend(case.clauses.shrink().map(|clauses| Symmetric { clauses, ..case.clone() }));
        all.extend(shorter(&case.order).into_iter().map(|order| Symmetric { order, ..case.clone() }));
        all
    }
);

fn signed_permutation(rng: &mut Rng, variables: i32) -> Vec<i32> {
    let mut images =
        Vec::from_iter((1..=variables).map(|var| if rng.u8(..4) == 0 { -var } else { var }));
    rng.shuffle(&mut images);
    images
}

fn image_of(lit: i32, images: &[i32]) -> i32 {
    images[lit.unsigned_abs() as usize - 1] * lit.signum()
}

impl Symmetric {
    /// The clauses with all their images.
    pub fn closure(&self) -> Formula {
        let (mut formula, mut next) = (self.clauses.clone(), 0);
        while let Some(clause) = formula.clauses.get(next).cloned() {
            for images in &self.generators {
                let mut image = Vec::from_iter(clause.iter().map(|lit| image_of(*lit, images)));
                image.sort_unstable();
                if !formula.clauses.contains(&image) {
                    formula.clauses.push(image);
                }
            }
            next += 1;
        }
        formula
    }

    pub fn file(&self) -> String {
        let mut text = String::new();
        for images in &self.generators {
            for start in 1..=self.clauses.variables {
                let next = |lit: &i32| Some(image_of(*lit, images)).filter(|next| *next != start);
                let orbit = std::iter::successors(Some(start), next);
                text += &format!("( {}) ", String::from_iter(orbit.map(|lit| format!("{lit} "))));
            }
            text += "\n";
        }
        format!("{text}order {}", line(&self.order))
    }
}

#[test]
fn breaking_never_changes_satisfiability() {
    let outcomes = for_all(200, |case: Symmetric| {
        for (formula, is_closed) in [(case.closure(), true), (case.clauses.clone(), false)] {
            let folder = Folder::with(formula.dimacs(), case.file());
            let run = folder.ratchet("break-symmetries f p -o b");
            if !judged(run.verdict() == "BROKEN") {
                assert!(!is_closed, "{run:?}");
                run.fails(1, &["not a symmetry"]);
                continue;
            }
            let has_model = formula.model().is_some();
            assert_eq!(Formula::parse(&folder.text("b")).model().is_some(), has_model);
            tally(if has_model { "satisfiable" } else { "unsatisfiable" });
        }
    });
    outcomes.accepted(200).refused(100).saw(30, "satisfiable").saw(30, "unsatisfiable");
}
