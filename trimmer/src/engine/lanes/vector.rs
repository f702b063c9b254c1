//! Sets of lanes, in registers. These few operations are all that differs between processors.

use super::mask::{Mask, Narrow, Wide};
use bytemuck::cast;
use pulp::NullaryFnOnce;
use std::ops::{BitAnd, BitOr};

/// A mask in registers. A value is also evidence that the processor has its instructions.
pub trait Vector: Copy + Send + BitAnd<Output = Self> + BitOr<Output = Self> {
    type Mask: Mask;

    fn load(self, mask: &Self::Mask) -> Self;
    fn mask(self) -> Self::Mask;
    fn without(self, other: Self) -> Self;
    fn any(self) -> bool;
    /// Runs `work`, and whatever it inlines, compiled for these instructions.
    fn enable<W: NullaryFnOnce>(self, work: W) -> W::Output;
}

/// Defines a `Vector` of `$count` registers from the operations on one. `$isa` grants them.
macro_rules! vector {
    ($name:ident($token:ty, [$register:ty; $count:expr]) as $mask:ty, |$isa:pat_param, $a:ident, $b:ident| {
        and: $and:expr, or: $or:expr, without: $without:expr, any: $any:expr, enable: $enable:expr,
    }) => {
        #[derive(Clone, Copy)]
        pub struct $name($token, [$register; $count]);

        impl $name {
            pub fn new(token: $token) -> $name {
                $name(token, cast(<$mask>::NONE))
            }
        }

        impl BitAnd for $name {
            type Output = $name;
            vector!(@each bitand, $count, |$isa, $a, $b| $and);
        }

        impl BitOr for $name {
            type Output = $name;
            vector!(@each bitor, $count, |$isa, $a, $b| $or);
        }

        impl Vector for $name {
            type Mask = $mask;
            vector!(@each without, $count, |$isa, $a, $b| $without);

            #[inline(always)]
            fn load(self, mask: &$mask) -> $name {
                $name(self.0, cast(*mask))
            }

            #[inline(always)]
            fn mask(self) -> $mask {
                cast(self.1)
            }

            #[inline(always)]
            fn any(self) -> bool {
                let ($isa, mut $a) = (self.0, self.1[0]);
                for at in 1..self.1.len() {
                    let $b = self.1[at];
                    $a = $or;
                }
                $any
            }

            fn enable<W: NullaryFnOnce>(self, $a: W) -> W::Output {
                let $isa = self.0;
                $enable
            }
        }
    };
    (@each $method:ident, $count:expr, |$isa:pat_param, $a:ident, $b:ident| $operation:expr) => {
        #[inline(always)]
        fn $method(mut self, other: Self) -> Self {
            for at in 0..$count {
                let ($isa, $a, $b) = (self.0, self.1[at], other.1[at]);
                self.1[at] = $operation;
            }
            self
        }
    };
}

/// `wide::u64x2` is NEON on ARM, SSE2 on x86, and plain integers where there are no vectors.
macro_rules! portable {
    ($name:ident, $count:expr, $mask:ty) => {
        vector!($name((), [wide::u64x2; $count]) as $mask, |(), a, b| {
            and: a & b,
            or: a | b,
            without: a & !b,
            any: a.to_array()[0] | a.to_array()[1] != 0,
            enable: a.call(),
        });
    };
}

portable!(Portable, 2, Narrow);
portable!(PortableWide, 4, Wide);

#[cfg(target_arch = "x86_64")]
vector!(Avx2(pulp::x86::V3, [std::arch::x86_64::__m256i; 1]) as Narrow, |isa, a, b| {
    and: isa.avx2._mm256_and_si256(a, b),
    or: isa.avx2._mm256_or_si256(a, b),
    without: isa.avx2._mm256_andnot_si256(b, a),
    any: isa.avx._mm256_testz_si256(a, a) == 0,
    enable: isa.vectorize(a),
});

#[cfg(target_arch = "x86_64")]
vector!(Avx512(pulp::x86::V4, [std::arch::x86_64::__m512i; 1]) as Wide, |isa, a, b| {
    and: isa.avx512f._mm512_and_si512(a, b),
    or: isa.avx512f._mm512_or_si512(a, b),
    without: isa.avx512f._mm512_andnot_si512(b, a),
    any: isa.avx512f._mm512_test_epi64_mask(a, a) != 0,
    enable: isa.vectorize(a),
});
