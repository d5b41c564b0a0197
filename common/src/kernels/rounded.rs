//! Unit vectors as 16-bit integers, whose products take half the time and memory of those in f32.

use pulp::{Simd, with_simd};

use super::memory::prefetch;
use super::{Rows, arch, dot_with};

/// Products are summed exactly over this many samples at a time, and those sums in f32. So the
/// precision does not fall as samples are added.
pub(crate) const STRETCH: usize = 512;

/// No stretch of a vector is longer than `i16::MAX` quanta, so no sum over one overflows an i32.
pub(crate) struct Rounded {
    samples: usize,
    rows: Rows<i16>,
    roundings: Vec<Rounding>,
    widest_margin: f32,
}

/// How one vector was rounded.
#[derive(Clone, Copy, Default)]
pub(crate) struct Rounding {
    /// What the integer 1 stands for.
    pub(crate) quantum: f32,
    /// What its rounding adds to the error of a product with a unit vector.
    pub(crate) margin: f32,
    /// The vector's length.
    pub(crate) norm: f32,
}

impl Rounding {
    /// Of a unit vector whose longest stretch has this length.
    #[inline(always)]
    pub(crate) fn in_16_bits(reach: f32, samples: usize) -> Self {
        let quantum = reach / f32::from(i16::MAX);
        // The vector has moved by at most half a quantum in each sample. The last term is for f32.
        let moved = 0.5 * quantum * (samples as f32).sqrt();
        let margin = moved + moved * moved + (8 + samples / STRETCH) as f32 * f32::EPSILON;
        Self { quantum, margin, norm: 1.0 }
    }

    /// Of a vector of whole numbers, whose products are rounded only to f32.
    #[inline(always)]
    pub(crate) fn exact(norm: f32) -> Self {
        Self { quantum: 1.0, margin: 8.0 * f32::EPSILON * norm, norm }
    }

    #[inline(always)]
    pub(crate) fn times(self, factor: f32) -> Self {
        let Self { quantum, margin, norm } = self;
        Self { quantum: quantum * factor, margin: margin * factor, norm: norm * factor }
    }

    /// The error of the two vectors' inner product is below this.
    #[inline(always)]
    pub(crate) fn error_with(self, other: Self) -> f32 {
        self.margin * other.norm + other.margin * self.norm
    }
}

#[derive(Clone, Copy)]
pub(crate) struct RoundedVector<'a> {
    pub(crate) values: &'a [i16],
    pub(crate) rounding: Rounding,
}

impl Rounded {
    pub(crate) fn new<'a>(samples: usize, units: impl ExactSizeIterator<Item = &'a [f64]>) -> Self {
        let mut rows = Rows::zeros(units.len(), samples);
        let roundings: Vec<Rounding> =
            units.enumerate().map(|(j, unit)| round(unit, &mut rows[j])).collect();
        let widest_margin = roundings.iter().map(|rounding| rounding.margin).fold(0.0, f32::max);
        Self { samples, rows, roundings, widest_margin }
    }

    pub(super) fn samples(&self) -> usize {
        self.samples
    }

    #[inline(always)]
    pub(crate) fn vector(&self, j: usize) -> RoundedVector<'_> {
        RoundedVector { values: &self.rows[j], rounding: self.roundings[j] }
    }

    /// The start of a vector that is about to be read. The processor sees the rest coming.
    #[inline(always)]
    pub(super) fn prefetch(&self, j: usize) {
        self.rows[j].as_chunks::<32>().0.iter().take(STRETCH / 32).for_each(prefetch);
        prefetch(&self.roundings[j]);
    }

    pub(crate) fn widest_margin(&self) -> f32 {
        self.widest_margin
    }
}

impl RoundedVector<'_> {
    pub(crate) fn margin(self) -> f32 {
        self.rounding.margin
    }

    pub(crate) fn times(self, factor: f32) -> Self {
        Self { rounding: self.rounding.times(factor), ..self }
    }
}

/// The low bits of the nearest integer. A cast would not be vectorised.
#[inline(always)]
pub(crate) fn nearest(value: f64) -> i16 {
    const SHIFT: f64 = (3_u64 << 51) as f64;
    (value + SHIFT).to_bits() as i16
}

#[with_simd(round = arch())]
#[inline(always)]
fn round_with<'a, S: Simd>(simd: S, unit: &'a [f64], values: &'a mut [i16]) -> Rounding {
    let mut longest = f64::EPSILON;
    for stretch in unit.chunks(STRETCH) {
        longest = longest.max(dot_with(simd, stretch, stretch));
    }
    let rounding = Rounding::in_16_bits(longest.sqrt() as f32, unit.len());
    let per_quantum = f64::from(rounding.quantum).recip();
    for (value, exact) in values.iter_mut().zip(unit) {
        *value = nearest(exact * per_quantum);
    }
    rounding
}

/// An upper bound on the size of the inner product of the two unit vectors.
#[with_simd(correlation_bound = arch())]
#[inline(always)]
pub(crate) fn correlation_bound_with<'a, S: Simd>(
    _simd: S,
    a: RoundedVector<'a>,
    b: RoundedVector<'a>,
) -> f32 {
    let mut total = 0.0;
    for (a, b) in a.values.chunks(STRETCH).zip(b.values.chunks(STRETCH)) {
        let mut sum = 0_i32;
        for (&a, &b) in a.iter().zip(b) {
            sum = sum.wrapping_add(i32::from(a) * i32::from(b));
        }
        total += sum as f32;
    }
    let (a, b) = (a.rounding, b.rounding);
    total.abs() * a.quantum * b.quantum + a.margin * b.norm + b.margin * a.norm
}

/// The same for some of the `vectors`, which lie scattered in memory.
#[with_simd(correlation_bounds = arch())]
#[inline(always)]
pub(crate) fn correlation_bounds_with<'a, S: Simd>(
    simd: S,
    vectors: &'a Rounded,
    some: &'a [u32],
    other: RoundedVector<'a>,
) -> Vec<f32> {
    let mut bounds = Vec::with_capacity(some.len());
    for (at, &j) in some.iter().enumerate() {
        if let Some(&ahead) = some.get(at + 2) {
            vectors.prefetch(ahead as usize);
        }
        bounds.push(correlation_bound_with(simd, vectors.vector(j as usize), other));
    }
    bounds
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::data::Variables;
    use crate::kernels::{dot, on_each_instruction_set};
    use crate::testing::random_variables;

    fn assert_bounds_hold(variables: &Variables) {
        let count = variables.count();
        on_each_instruction_set(|| {
            let rounded = Rounded::new(variables.samples(), (0..count).map(|j| variables.unit(j)));
            for (j, k) in (0..count).flat_map(|j| (0..count).map(move |k| (j, k))) {
                let (a, b) = (rounded.vector(j), rounded.vector(k));
                let exact = dot(variables.unit(j), variables.unit(k)).abs();
                let excess = f64::from(correlation_bound(a, b)) - exact;
                assert!((0.0..f64::from(2.0 * (a.margin() + b.margin()))).contains(&excess));
            }
        });
    }

    #[test]
    fn bounds_hold_for_single_carriers_zeros_and_errors_that_all_add_up() {
        for n in [10, 511, 512, 513, 3000] {
            let mut variables = Variables::with_capacity(n, 0);
            variables.push(1.0, |_| {});
            variables.push(1.0, |values| values[n - 1] = -1.0);
            variables.push(1.0, |values| values[..n].fill(1.0));
            // Each small value is just under half a quantum, and is lost.
            variables.push(1.0, |values| {
                values[..n].fill(0.499 / f64::from(i16::MAX));
                values[0] = 1.0;
            });
            assert_bounds_hold(&variables);
        }
    }

    /// Correlations shrink as samples are added, and a margin that grew would come to pass them all.
    #[test]
    fn the_margin_stays_small_in_a_biobank() {
        let variables = random_variables(1, 200_000, 3);
        assert_bounds_hold(&variables);
        assert!(variables.rounded().widest_margin() < 5e-4);
    }
}
