//! A vector as two digits of 8 bits. The first is enough to dismiss most variants, and the second
//! makes the bound on the others as close as one in 16 bits.

use bytemuck::cast_slice;
use pulp::{Simd, with_simd};

use super::pairs::PairProducts;
use super::quads::{QuadProducts, STEPS_BETWEEN_CARRIES};
use super::rounded::{Rounding, nearest};
use super::{Rows, arch, dot_with};

/// Digits are worked out so many at a time, which is whole vectors on any processor.
const CHUNK: usize = 128;
/// Sums over more would not be exact in f32.
pub(crate) const MOST_SAMPLES_FOR_CALLS: usize = 1 << 16;
/// What the first digit leaves is at most half of its step.
const FINE_STEPS: f64 = 2.0 * i8::MAX as f64;

/// One variant, unpacked.
#[derive(Default)]
pub(crate) struct Calls {
    /// One row of whole chunks, with 0 for a missing call.
    pub(crate) copies: Rows<u8>,
    /// The samples that have none.
    pub(crate) gaps: Vec<u32>,
    pub(crate) mean: f32,
    pub(crate) rounding: Rounding,
}

/// Of a unit vector.
pub(crate) struct Digits {
    /// Two rows of whole chunks. The first is in steps of 1/127 of the largest value.
    values: Rows<i8>,
    /// Of each row, which rounding has moved off zero.
    pub(super) sums: [f32; 2],
    /// With the first digit alone, and with both. They have one quantum.
    pub(crate) coarse: Rounding,
    pub(crate) fine: Rounding,
}

impl Digits {
    pub(super) fn first(&self) -> &[i8] {
        &self.values[0]
    }

    /// The product of the first digit with a centred variant, in quanta.
    #[inline(always)]
    pub(super) fn coarse_product<P: PairProducts>(
        &self,
        simd: (P, impl QuadProducts<P>),
        calls: &Calls,
    ) -> f32 {
        self.product(simd, 0, calls)
    }

    /// From that product, a bound on the size of the one with `length` times the whole vector.
    #[inline(always)]
    pub(super) fn fine_bound<P: PairProducts>(
        &self,
        simd: (P, impl QuadProducts<P>),
        calls: &Calls,
        (coarse_product, length): (f32, f32),
    ) -> f32 {
        let refinement = self.product(simd, 1, calls) * FINE_STEPS.recip() as f32;
        let (size, fine) = ((coarse_product + refinement).abs(), self.fine.times(length));
        size * calls.rounding.quantum * fine.quantum + calls.rounding.error_with(fine)
    }

    #[inline(always)]
    fn product<P: PairProducts>(
        &self,
        (simd, quads): (P, impl QuadProducts<P>),
        digit: usize,
        calls: &Calls,
    ) -> f32 {
        let digits = &self.values[digit];
        // Two running sums hide some of the latency, and a chunk is two vectors or more.
        let copies = cast_slice::<_, [P::u8s; 2]>(&calls.copies[0]).chunks(STEPS_BETWEEN_CARRIES);
        let values = cast_slice::<_, [P::i8s; 2]>(digits).chunks(STEPS_BETWEEN_CARRIES);
        let mut total = simd.splat_i32s(0);
        for (copies, values) in copies.zip(values) {
            let mut sums = [simd.splat_i32s(0); 2];
            for (copies, values) in copies.iter().zip(values) {
                for (i, sum) in sums.iter_mut().enumerate() {
                    *sum = quads.add(simd, *sum, copies[i], values[i]);
                }
            }
            for sum in sums {
                total = quads.carry(simd, total, sum);
            }
        }
        let in_gaps: i32 = calls.gaps.iter().map(|&gap| i32::from(digits[gap as usize])).sum();
        let centring = calls.mean * (self.sums[digit] - in_gaps as f32);
        simd.reduce_sum_f32s(simd.to_floats(total)) - centring
    }
}

#[with_simd(digits = arch())]
#[inline(always)]
pub(super) fn digits_with<S: Simd>(simd: S, unit: &[f64]) -> Digits {
    let mut peaks = simd.splat_f64s(f64::EPSILON);
    for &some in S::as_simd_f64s(unit).0 {
        peaks = simd.max_f64s(peaks, simd.abs_f64s(some));
    }
    let quantum = (simd.reduce_max_f64s(peaks) / f64::from(i8::MAX)) as f32;
    let per_quantum = f64::from(quantum).recip();

    let mut values = Rows::zeros(2, unit.len().next_multiple_of(CHUNK));
    let (first, second) = values.split_at_row(1);
    let (mut left, mut squares) = ([0.0; CHUNK], 0.0);
    let rows = first.chunks_mut(CHUNK).zip(second.chunks_mut(CHUNK));
    for (exact, (first, second)) in unit.chunks(CHUNK).zip(rows) {
        for i in 0..exact.len() {
            let whole = nearest(exact[i] * per_quantum);
            left[i] = exact[i] * per_quantum - f64::from(whole);
            (first[i], second[i]) = (whole as i8, nearest(left[i] * FINE_STEPS) as i8);
        }
        squares += dot_with(simd, &left[..exact.len()], &left[..exact.len()]);
    }
    let sums = [first, second].map(|row| row.iter().map(|&d| i32::from(d)).sum::<i32>() as f32);

    let root = (unit.len() as f32).sqrt();
    // A mean in f32 is off by ε in every sample, and a variant that varies is at least ½ long.
    let of_means = 16.0 * f32::EPSILON * root;
    let rounding = |moved: f32| Rounding { quantum, margin: moved * quantum + of_means, norm: 1.0 };
    let (coarse, fine) =
        (rounding(squares.sqrt() as f32), rounding(0.5 * root / FINE_STEPS as f32));
    Digits { values, sums, coarse, fine }
}
