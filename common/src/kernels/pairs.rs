//! The instructions that the screen needs beyond pulp's, on each kind of processor.

use bytemuck::cast;
use pulp::{Scalar128b, Simd, f32x4, i32x4};

use super::quads::{InHalves, QuadProducts};

/// Two neighbouring samples of one vector.
pub(super) type Pair = [i16; 2];

pub(super) trait PairProducts: Simd {
    /// How many sums to keep for each column of a tile, so that they fill the registers.
    const VECTORS: usize;

    /// Adds to each lane of `sums` the inner product of `pair` with that lane of `pairs`.
    fn multiply_add(self, sums: Self::i32s, pair: Pair, pairs: Self::i16s) -> Self::i32s;

    /// Adds to each lane of `sums` the inner product of its two `calls`, which are below 128, and its
    /// two `values`.
    fn multiply_add_bytes(
        self,
        sums: Self::i16s,
        calls: Self::u8s,
        values: Self::i8s,
    ) -> Self::i16s;

    fn to_floats(self, sums: Self::i32s) -> Self::f32s;

    /// One bit a lane, set where `a > b`.
    fn lanes_above(self, a: Self::f32s, b: Self::f32s) -> u64;
}

/// Work that is compiled once for each kind of processor. `run` must be inlined.
pub(super) trait OnPairs {
    fn run<P: PairProducts>(self, simd: P, quads: impl QuadProducts<P>);
}

pub(super) fn dispatch(work: impl OnPairs) {
    #[cfg(target_arch = "x86_64")]
    let Err(work) = x86::dispatch(work) else { return };
    #[cfg(target_arch = "aarch64")]
    let Err(work) = arm::dispatch(work) else { return };
    work.run(Scalar128b, InHalves);
}

/// Left to the compiler to vectorise.
impl PairProducts for Scalar128b {
    const VECTORS: usize = 4;

    #[inline(always)]
    fn multiply_add(self, sums: i32x4, pair: Pair, pairs: Self::i16s) -> i32x4 {
        let (mut sums, pairs): ([i32; 4], [Pair; 4]) = (cast(sums), cast(pairs));
        for (sum, other) in sums.iter_mut().zip(pairs) {
            let product = |i: usize| i32::from(pair[i]) * i32::from(other[i]);
            *sum = sum.wrapping_add(product(0)).wrapping_add(product(1));
        }
        cast(sums)
    }

    #[inline(always)]
    fn multiply_add_bytes(
        self,
        sums: Self::i16s,
        calls: Self::u8s,
        values: Self::i8s,
    ) -> Self::i16s {
        let mut sums: [i16; 8] = cast(sums);
        let (calls, values): ([[u8; 2]; 8], [[i8; 2]; 8]) = (cast(calls), cast(values));
        for (sum, (calls, values)) in sums.iter_mut().zip(calls.iter().zip(values)) {
            let product = |i: usize| i16::from(calls[i]) * i16::from(values[i]);
            *sum = sum.wrapping_add(product(0)).wrapping_add(product(1));
        }
        cast(sums)
    }

    #[inline(always)]
    fn to_floats(self, i32x4(a, b, c, d): i32x4) -> f32x4 {
        f32x4(a as f32, b as f32, c as f32, d as f32)
    }

    #[inline(always)]
    fn lanes_above(self, a: f32x4, b: f32x4) -> u64 {
        let (a, b): ([f32; 4], [f32; 4]) = (cast(a), cast(b));
        (0..4).fold(0, |bits, lane| bits | u64::from(a[lane] > b[lane]) << lane)
    }
}

#[cfg(target_arch = "x86_64")]
mod x86 {
    use bytemuck::cast;
    use pulp::x86::{V3, V4};
    use pulp::{Arch, f32x8, f32x16, i8x32, i8x64, i16x16, i16x32, i32x8, i32x16, u8x32, u8x64};

    use super::{InHalves, OnPairs, Pair, PairProducts};
    use crate::kernels::arch;
    use crate::kernels::quads::Vnni;

    /// Gives the work back if the processor has no AVX2.
    pub(super) fn dispatch<W: OnPairs>(work: W) -> Result<(), W> {
        macro_rules! run {
            ($features:expr, $pairs:expr, $quads:expr) => {
                $features.vectorize(
                    #[inline(always)]
                    || work.run($pairs, $quads),
                )
            };
        }
        match (arch(), Vnni::try_new()) {
            (Arch::V4(simd), Some(vnni)) => run!(vnni, simd, vnni),
            (Arch::V4(simd), None) => run!(simd, simd, InHalves),
            (Arch::V3(simd), _) => run!(simd, simd, InHalves),
            _ => return Err(work),
        }
        Ok(())
    }

    impl PairProducts for V3 {
        const VECTORS: usize = 2;

        #[inline(always)]
        fn multiply_add(self, sums: i32x8, pair: Pair, pairs: i16x16) -> i32x8 {
            let pair = cast(self.splat_i32x8(cast(pair)));
            self.wrapping_add_i32x8(sums, self.multiply_wrapping_add_adjacent_i16x16(pair, pairs))
        }

        #[inline(always)]
        fn multiply_add_bytes(self, sums: i16x16, calls: u8x32, values: i8x32) -> i16x16 {
            let products = self.multiply_saturating_add_adjacent_i8x32(cast(calls), values);
            self.wrapping_add_i16x16(sums, products)
        }

        #[inline(always)]
        fn to_floats(self, sums: i32x8) -> f32x8 {
            self.convert_i32x8_to_f32x8(sums)
        }

        #[inline(always)]
        fn lanes_above(self, a: f32x8, b: f32x8) -> u64 {
            self.avx._mm256_movemask_ps(pulp::cast(self.cmp_gt_f32x8(a, b))) as u64
        }
    }

    impl PairProducts for V4 {
        const VECTORS: usize = 4;

        #[inline(always)]
        fn multiply_add(self, sums: i32x16, pair: Pair, pairs: i16x32) -> i32x16 {
            let pair = cast(self.splat_i32x16(cast(pair)));
            self.wrapping_add_i32x16(sums, self.multiply_wrapping_add_adjacent_i16x32(pair, pairs))
        }

        #[inline(always)]
        fn multiply_add_bytes(self, sums: i16x32, calls: u8x64, values: i8x64) -> i16x32 {
            let products = self.multiply_saturating_add_adjacent_i8x64(cast(calls), values);
            self.wrapping_add_i16x32(sums, products)
        }

        #[inline(always)]
        fn to_floats(self, sums: i32x16) -> f32x16 {
            self.convert_i32x16_to_f32x16(sums)
        }

        #[inline(always)]
        fn lanes_above(self, a: f32x16, b: f32x16) -> u64 {
            self.cmp_gt_f32x16(a, b).0.into()
        }
    }
}

#[cfg(target_arch = "aarch64")]
mod arm {
    use pulp::aarch64::Neon;
    use pulp::{Arch, cast, f32x4, i8x16, i16x8, i32x4, u8x16};

    use super::{InHalves, OnPairs, Pair, PairProducts};
    use crate::kernels::arch;

    /// Gives the work back if the processor has no NEON.
    pub(super) fn dispatch<W: OnPairs>(work: W) -> Result<(), W> {
        let Arch::Neon(simd) = arch() else { return Err(work) };
        simd.vectorize(
            #[inline(always)]
            || work.run(simd, InHalves),
        );
        Ok(())
    }

    /// No one instruction adds neighbouring products, so each half is multiplied and then paired.
    impl PairProducts for Neon {
        const VECTORS: usize = 4;

        #[inline(always)]
        fn multiply_add(self, sums: i32x4, pair: Pair, pairs: i16x8) -> i32x4 {
            let (neon, a, b) = (self.neon, cast([pair; 4]), cast(pairs));
            let low = neon.vmull_s16(neon.vget_low_s16(a), neon.vget_low_s16(b));
            cast(neon.vaddq_s32(cast(sums), neon.vpaddq_s32(low, neon.vmull_high_s16(a, b))))
        }

        /// No byte is above 127, so it is the same with a sign.
        #[inline(always)]
        fn multiply_add_bytes(self, sums: i16x8, calls: u8x16, values: i8x16) -> i16x8 {
            let (neon, a, b) = (self.neon, cast(calls), cast(values));
            let low = neon.vmull_s8(neon.vget_low_s8(a), neon.vget_low_s8(b));
            cast(neon.vaddq_s16(cast(sums), neon.vpaddq_s16(low, neon.vmull_high_s8(a, b))))
        }

        #[inline(always)]
        fn to_floats(self, sums: i32x4) -> f32x4 {
            cast(self.neon.vcvtq_f32_s32(cast(sums)))
        }

        #[inline(always)]
        fn lanes_above(self, a: f32x4, b: f32x4) -> u64 {
            let above = self.neon.vcgtq_f32(cast(a), cast(b));
            self.neon.vaddvq_u32(self.neon.vandq_u32(above, cast([1_u32, 2, 4, 8]))).into()
        }
    }
}
