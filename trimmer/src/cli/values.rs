//! The words by which arguments name the library's enums, and their help.

use crate::engine::{Choice, Isa};
use crate::proof::witness::Rule;
use crate::read::syntax::Format;
use crate::search::Technique;
use clap::ValueEnum;
use clap::builder::PossibleValue;

fn value(name: &'static str, help: &'static str) -> Option<PossibleValue> {
    Some(PossibleValue::new(name).help(help))
}

impl ValueEnum for Rule {
    fn value_variants<'a>() -> &'a [Rule] {
        &[Rule::Rup, Rule::Rat, Rule::Pr, Rule::Sr]
    }

    fn to_possible_value(&self) -> Option<PossibleValue> {
        let help = match self {
            Rule::Rup => "Unit propagation alone",
            Rule::Rat => "Also witnesses of one literal",
            Rule::Spr => return None,
            Rule::Pr => "Also witnesses that assign several literals",
            Rule::Sr => "Also witnesses that map literals to literals",
        };
        value(self.name(), help)
    }
}

impl ValueEnum for Format {
    fn value_variants<'a>() -> &'a [Format] {
        &[Format::Drat, Format::Lrat, Format::Frat]
    }

    fn to_possible_value(&self) -> Option<PossibleValue> {
        let named = PossibleValue::new(self.name());
        Some(match self {
            Format::Drat => named
                .help("Steps without hints: DRUP, DRAT, DPR, DSR and PicoSAT's RUP")
                .aliases(["drup", "dpr", "dsr", "rup", "pr", "sr"]),
            Format::Lrat => {
                named.help("Steps with ids and hints: LRAT, LPR and LSR").aliases(["lpr", "lsr"])
            }
            Format::Frat => named.help("Steps with ids and some hints"),
            _ => return None,
        })
    }
}

impl ValueEnum for Technique {
    fn value_variants<'a>() -> &'a [Technique] {
        use Technique::{Cdcl, Gauss, La1, La2, Pure, Recursive, Stalmarck, Subsume};
        &[Gauss, Pure, Subsume, La1, La2, Recursive, Stalmarck, Cdcl]
    }

    fn to_possible_value(&self) -> Option<PossibleValue> {
        match self {
            Technique::Gauss => value("gauss", "Gaussian elimination on the XORs in the clauses"),
            Technique::Pure => value("pure", "Make a literal true whose negation occurs nowhere"),
            Technique::Subsume => {
                value("subsume", "Remove subsumed clauses, and shorten clauses by self-subsumption")
            }
            Technique::La1 => value("la1", "Keep what both values of a variable imply"),
            Technique::La2 => value("la2", "Keep what all four values of two variables imply"),
            Technique::Recursive => {
                value("recursive", "Keep what every literal of a clause implies")
            }
            Technique::Stalmarck => {
                value("stalmarck", "Stålmarck's saturation over AND and equivalence gates")
            }
            Technique::Cdcl => value("cdcl", "Conflict-driven search"),
        }
    }
}

impl ValueEnum for Choice {
    fn value_variants<'a>() -> &'a [Choice] {
        &[Choice::Auto, Choice::Watch, Choice::Lanes]
    }

    fn to_possible_value(&self) -> Option<PossibleValue> {
        Some(PossibleValue::new(match self {
            Choice::Auto => "auto",
            Choice::Watch => "watch",
            Choice::Lanes => "lanes",
        }))
    }
}

impl ValueEnum for Isa {
    fn value_variants<'a>() -> &'a [Isa] {
        &[Isa::Avx512, Isa::Avx2, Isa::Portable, Isa::PortableWide]
    }

    fn to_possible_value(&self) -> Option<PossibleValue> {
        Some(PossibleValue::new(match self {
            Isa::Avx512 => "avx512",
            Isa::Avx2 => "avx2",
            Isa::Portable => "portable",
            Isa::PortableWide => "portable-wide",
        }))
    }
}
