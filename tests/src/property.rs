//! Runs a property under quickcheck, and counts what came of its cases.
//!
//! A property that refuses every case, or accepts every one, tests little. So each says how often it
//! must have seen each outcome.

use fastrand::Rng;
use quickcheck::{Arbitrary, Gen, QuickCheck};
use std::cell::RefCell;
use std::collections::BTreeMap;
use std::fmt::Debug;

const SEED: u64 = 2026;

thread_local! {
    /// quickcheck takes only plain functions, which cannot capture a counter.
    static OUTCOMES: RefCell<BTreeMap<String, u64>> = const { RefCell::new(BTreeMap::new()) };
}

/// How often each outcome was seen.
#[must_use = "say how many cases must be accepted, and how many refused"]
pub struct Outcomes(BTreeMap<String, u64>);

/// The property panics if it does not hold. quickcheck then shrinks the case, and prints it.
pub fn for_all<Case: Arbitrary + Debug>(cases: u64, property: fn(Case)) -> Outcomes {
    OUTCOMES.take();
    let source = Gen::from_size_and_seed(100, SEED);
    QuickCheck::new().rng(source).tests(cases).max_tests(cases).quickcheck(property);
    let outcomes = OUTCOMES.take();
    println!("{outcomes:?}");
    Outcomes(outcomes)
}

/// Counts an outcome of the running property.
pub fn tally(outcome: impl Into<String>) {
    OUTCOMES.with_borrow_mut(|outcomes| *outcomes.entry(outcome.into()).or_default() += 1);
}

/// Counts an acceptance or a refusal, and passes it on.
pub fn judged(is_accepted: bool) -> bool {
    tally(if is_accepted { "accepted" } else { "refused" });
    is_accepted
}

impl Outcomes {
    #[track_caller]
    pub fn saw(&self, least: u64, outcome: &str) -> &Outcomes {
        let seen = self.0.get(outcome).copied().unwrap_or(0);
        assert!(seen >= least, "{outcome:?} was seen less than {least} times: {:?}", self.0);
        self
    }

    #[track_caller]
    pub fn accepted(&self, least: u64) -> &Outcomes {
        self.saw(least, "accepted")
    }

    #[track_caller]
    pub fn refused(&self, least: u64) -> &Outcomes {
        self.saw(least, "refused")
    }
}

/// Random numbers in ranges, which quickcheck's own source does not offer.
pub fn rng_of(source: &mut Gen) -> Rng {
    let bytes = [(); 8].map(|()| *source.choose(&Vec::from_iter(0..=u8::MAX)).expect("a byte"));
    Rng::with_seed(u64::from_le_bytes(bytes))
}

/// Declares a type of case, with how it is drawn and how it shrinks. A wrapper without the last part
/// shrinks as its content does.
#[macro_export]
macro_rules! generator {
    ($(#[$doc:meta])* $name:ident($content:ty), $draw:expr) => {
        $(#[$doc])*
        #[derive(Clone, Debug)]
        pub struct $name(pub $content);

        $crate::generator!($name, draw: |rng| {
            let draw: fn(&mut fastrand::Rng) -> $content = $draw;
            $name(draw(rng))
        }, shrink: |case| quickcheck::Arbitrary::shrink(&case.0).map($name).collect());
    };
    ($name:ty, draw: $draw:expr, shrink: $shrink:expr) => {
        impl quickcheck::Arbitrary for $name {
            fn arbitrary(source: &mut quickcheck::Gen) -> Self {
                let draw: fn(&mut fastrand::Rng) -> Self = $draw;
                draw(&mut $crate::property::rng_of(source))
            }

            fn shrink(&self) -> Box<dyn Iterator<Item = Self>> {
                let shrink: fn(&Self) -> Vec<Self> = $shrink;
                Box::new(shrink(self).into_iter())
            }
        }
    };
}

/// A number below `END`, which shrinks towards 0.
#[derive(Clone, Copy, Debug)]
pub struct Below<const END: usize>(pub usize);

impl<const END: usize> Arbitrary for Below<END> {
    fn arbitrary(source: &mut Gen) -> Self {
        Below(rng_of(source).usize(..END))
    }

    fn shrink(&self) -> Box<dyn Iterator<Item = Self>> {
        Box::new(self.0.shrink().map(Below))
    }
}

/// For choices that depend on the state of a prover, and so cannot be drawn beforehand. They stay the
/// same while the rest of the case shrinks.
#[derive(Clone, Copy, Debug)]
pub struct Choices(pub u64);

generator!(Choices, draw: |rng| Choices(rng.u64(..)), shrink: |_| Vec::new());

impl Choices {
    pub fn rng(self) -> Rng {
        Rng::with_seed(self.0)
    }
}

/// The list without a half, without a quarter, and so on down to single items.
pub fn shorter<T: Clone>(list: &[T]) -> Vec<Vec<T>> {
    let (mut lists, mut length) = (Vec::new(), list.len());
    while length > 0 {
        for start in (0..list.len()).step_by(length) {
            lists.push([&list[..start], &list[list.len().min(start + length)..]].concat());
        }
        length /= 2;
    }
    lists
}
