//! What the fuzz targets share: tiny formulas whose truth is known, and the verifier as a function.

use std::ffi::OsString;
use std::process::ExitCode;

const VARIABLES: u8 = 4;

/// Clauses over four variables. In each byte, the low bits are the positive literals and the high
/// bits the negative ones.
pub struct Tiny<'a>(&'a [u8]);

impl Tiny<'_> {
    /// The formula is the bytes up to the first FF. It never has the empty clause.
    pub fn split(data: &[u8]) -> (Tiny<'_>, &[u8]) {
        let end = data.iter().take(24).position(|byte| matches!(byte, 0 | 0xFF)).unwrap_or(0);
        (Tiny(&data[..end]), data.get(end + 1..).unwrap_or_default())
    }

    pub fn is_satisfiable(&self) -> bool {
        self.is_true(0)
    }

    pub fn is_satisfiable_with_first_true(&self) -> bool {
        (1..1 << VARIABLES).step_by(2).any(|values| self.holds(values))
    }

    /// With each of the other's clauses as an XOR.
    pub fn is_satisfiable_with(&self, xors: &Tiny) -> bool {
        let is_odd =
            |xor: &u8, values: u8| (xor & (values | !values << VARIABLES)).count_ones() % 2 == 1;
        (0..1 << VARIABLES)
            .any(|values| self.holds(values) && xors.0.iter().all(|xor| is_odd(xor, values)))
    }

    /// The value with the variables in order, and those in the low bits of `universals` universal.
    pub fn is_true(&self, universals: u8) -> bool {
        let mut wins: Vec<bool> = (0..1 << VARIABLES).map(|values| self.holds(values)).collect();
        for variable in (0..VARIABLES).rev() {
            let (low, high) = wins.split_at(1 << variable);
            let is_universal = universals >> variable & 1 == 1;
            let choose = |(a, b): (&bool, &bool)| if is_universal { a & b } else { a | b };
            wins = low.iter().zip(high).map(choose).collect();
        }
        wins[0]
    }

    fn holds(&self, values: u8) -> bool {
        self.0.iter().all(|clause| clause & (values | !values << VARIABLES) != 0)
    }

    pub fn qdimacs(&self, universals: u8) -> Vec<u8> {
        let block =
            |at: u8| format!("{} {} 0\n", ["e", "a"][usize::from(universals >> at & 1)], at + 1);
        self.text(&(0..VARIABLES).map(block).collect::<String>())
    }

    pub fn dimacs(&self) -> Vec<u8> {
        self.text("")
    }

    pub fn dimacs_with(&self, xors: &Tiny) -> Vec<u8> {
        let count = self.0.len() + xors.0.len();
        format!("p cnf {VARIABLES} {count}\n{}{}", xors.lines("x "), self.lines("")).into()
    }

    /// The start of an interaction file.
    pub fn icnf(&self) -> Vec<u8> {
        format!("p icnf\n{}", self.lines("i ")).into()
    }

    fn text(&self, prefix: &str) -> Vec<u8> {
        format!("p cnf {VARIABLES} {}\n{prefix}{}", self.0.len(), self.lines("")).into()
    }

    fn lines(&self, keyword: &str) -> String {
        let mut text = String::new();
        for clause in self.0 {
            text += keyword;
            for bit in (0..8).filter(|bit| clause >> bit & 1 == 1) {
                text +=
                    &format!("{}{} ", if bit < VARIABLES { "" } else { "-" }, bit % VARIABLES + 1);
            }
            text += "0\n";
        }
        text
    }
}

/// Runs the verifier on a formula and a certificate, with a flag and its file if there is one.
pub fn verify(
    formula: &[u8],
    certificate: Option<&[u8]>,
    claim: Option<(&str, &[u8])>,
) -> ExitCode {
    let mut arguments = vec![file("formula", formula)];
    arguments.extend(certificate.map(|bytes| file("certificate", bytes)));
    arguments
        .extend(claim.into_iter().flat_map(|(flag, bytes)| [flag.into(), file("claim", bytes)]));
    ratchet_verify::run(&arguments)
}

/// Runs the verifier on a quantified formula and hinted QRAT.
pub fn verify_value(formula: &[u8], certificate: &[u8], value: bool) -> ExitCode {
    let (formula, certificate) = (file("formula", formula), file("certificate", certificate));
    ratchet_verify::run(&[formula, certificate, "--claim".into(), value.to_string().into()])
}

/// Writes a temporary file, and returns its path.
pub fn file(name: &str, bytes: &[u8]) -> OsString {
    let path = std::env::temp_dir().join(format!("ratchet-fuzz-{}-{name}", std::process::id()));
    std::fs::write(&path, bytes).expect("the temporary folder is writable");
    path.into()
}
