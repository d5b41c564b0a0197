//! Products of calls with digits, four samples to each lane of 32 bits.

use bytemuck::cast;

use super::pairs::PairProducts;

/// Two calls times two digits are at most 2 · 2 · 127, and so many of those fit in 16 bits.
pub(super) const STEPS_BETWEEN_CARRIES: usize = 64;

pub(super) trait QuadProducts<P: PairProducts>: Copy {
    /// Adds to each lane the inner product of its `calls` and its `digits`. `partial` starts as
    /// zeros, and means nothing until it is carried.
    fn add(self, simd: P, partial: P::i32s, calls: P::u8s, digits: P::i8s) -> P::i32s;

    fn carry(self, simd: P, total: P::i32s, partial: P::i32s) -> P::i32s;
}

/// Keeps two partial sums of 16 bits in each lane.
#[derive(Clone, Copy)]
pub(super) struct InHalves;

impl<P: PairProducts> QuadProducts<P> for InHalves {
    #[inline(always)]
    fn add(self, simd: P, partial: P::i32s, calls: P::u8s, digits: P::i8s) -> P::i32s {
        cast(simd.multiply_add_bytes(cast(partial), calls, digits))
    }

    #[inline(always)]
    fn carry(self, simd: P, total: P::i32s, partial: P::i32s) -> P::i32s {
        simd.multiply_add(total, [1, 1], cast(partial))
    }
}

#[cfg(target_arch = "x86_64")]
pub(super) use x86::Vnni;

#[cfg(target_arch = "x86_64")]
mod x86 {
    use std::arch::x86_64::_mm512_dpbusd_epi32;

    use pulp::x86::V4;
    use pulp::{cast, i8x64, i32x16, u8x64};

    use super::QuadProducts;

    pulp::simd_type!({
        /// With this, the compiler also fuses the multiplication and addition of pairs.
        pub(in crate::kernels) struct Vnni {
            avx512bw: f!("avx512bw"),
            avx512dq: f!("avx512dq"),
            avx512vl: f!("avx512vl"),
            avx512vnni: f!("avx512vnni"),
        }
    });

    impl QuadProducts<V4> for Vnni {
        #[expect(unsafe_code, reason = "pulp does not wrap this instruction")]
        #[inline(always)]
        fn add(self, _: V4, partial: i32x16, calls: u8x64, digits: i8x64) -> i32x16 {
            // SAFETY: it touches no memory, and a `Vnni` exists only where the processor has it.
            cast(unsafe { _mm512_dpbusd_epi32(cast(partial), cast(calls), cast(digits)) })
        }

        #[inline(always)]
        fn carry(self, simd: V4, total: i32x16, partial: i32x16) -> i32x16 {
            simd.wrapping_add_i32x16(total, partial)
        }
    }
}
