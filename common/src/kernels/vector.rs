//! Operations on one or a few rows.

use pulp::{Simd, with_simd};

use super::sums::Sum;
use super::{Rows, arch};

#[with_simd(dot = arch())]
#[inline(always)]
pub(crate) fn dot_with<'a, S: Simd>(simd: S, a: &'a [f64], b: &'a [f64]) -> f64 {
    let (a_fours, a_rest) = a.as_chunks::<8>().0.as_chunks::<4>();
    let (b_fours, b_rest) = b.as_chunks::<8>().0.as_chunks::<4>();
    // Four running sums hide the latency of a multiply-add.
    let mut sums = [Sum::zero(simd); 4];
    for (a, b) in a_fours.iter().zip(b_fours) {
        for i in 0..4 {
            sums[i].add_products(simd, &a[i], &b[i]);
        }
    }
    for (a, b) in a_rest.iter().zip(b_rest) {
        sums[0].add_products(simd, a, b);
    }
    let [first, second, third, fourth] = sums;
    first.plus(simd, second).plus(simd, third.plus(simd, fourth)).total(simd)
}

/// Appends the product of each row with one vector, which is loaded once for every four of them.
#[with_simd(extend_with_dots = arch())]
#[inline(always)]
pub(crate) fn extend_with_dots_with<'a, S: Simd>(
    simd: S,
    dots: &'a mut Vec<f64>,
    rows: &'a [&'a [f64]],
    vector: &'a [f64],
) {
    let vector = vector.as_chunks::<8>().0;
    for some in rows.chunks(4) {
        let mut four = [vector; 4];
        for (place, row) in four.iter_mut().zip(some) {
            *place = row.as_chunks().0;
        }
        let [a, b, c, d] = four;
        let mut sums = [Sum::zero(simd); 4];
        for ((((values, a), b), c), d) in vector.iter().zip(a).zip(b).zip(c).zip(d) {
            for (sum, row) in sums.iter_mut().zip([a, b, c, d]) {
                sum.add_products(simd, row, values);
            }
        }
        let mut totals = [0.0; 4];
        for (total, sum) in totals.iter_mut().zip(sums) {
            *total = sum.total(simd);
        }
        dots.extend_from_slice(&totals[..some.len()]);
    }
}

/// `sum += Σ scale · row`
#[with_simd(add_combination = arch())]
#[inline(always)]
pub(crate) fn add_combination_with<'a, S: Simd>(
    simd: S,
    sum: &'a mut [f64],
    rows: &'a [&'a [f64]],
    scales: &'a [f64],
) {
    subtract_rows(simd, sum, rows.iter().zip(scales).map(|(&row, &scale)| (row, -scale)));
}

/// `sum += scale · row`
#[with_simd(add_scaled = arch())]
#[inline(always)]
pub(crate) fn add_scaled_with<'a, S: Simd>(
    simd: S,
    sum: &'a mut [f64],
    scale: f64,
    row: &'a [f64],
) {
    let scale = simd.splat_f64s(scale);
    for (sum, &value) in S::as_mut_simd_f64s(sum).0.iter_mut().zip(S::as_simd_f64s(row).0) {
        *sum = simd.mul_add_e_f64s(scale, value, *sum);
    }
}

/// `row *= factor`
#[inline(always)]
pub(crate) fn scale<S: Simd>(simd: S, row: &mut [f64], factor: f64) {
    for value in S::as_mut_simd_f64s(row).0 {
        *value = simd.mul_f64s(*value, simd.splat_f64s(factor));
    }
}

/// `product = a · b`, entry by entry.
#[inline(always)]
pub(crate) fn multiply<S: Simd>(simd: S, product: &mut [f64], a: &[f64], b: &[f64]) {
    let factors = S::as_simd_f64s(a).0.iter().zip(S::as_simd_f64s(b).0);
    for (product, (&a, &b)) in S::as_mut_simd_f64s(product).0.iter_mut().zip(factors) {
        *product = simd.mul_f64s(a, b);
    }
}

/// `(a, b) = (cos · a + sin · b, cos · b − sin · a)`
#[inline(always)]
pub(crate) fn rotate<S: Simd>(simd: S, a: &mut [f64], b: &mut [f64], cos: f64, sin: f64) {
    let (cos, sin) = (simd.splat_f64s(cos), simd.splat_f64s(sin));
    for (a, b) in S::as_mut_simd_f64s(a).0.iter_mut().zip(S::as_mut_simd_f64s(b).0) {
        (*a, *b) = (
            simd.mul_add_e_f64s(sin, *b, simd.mul_f64s(cos, *a)),
            simd.negate_mul_add_e_f64s(sin, *a, simd.mul_f64s(cos, *b)),
        );
    }
}

/// `rest −= Σ scale · row` over the `(row, scale)` terms. Each row is at least as long as `rest`.
#[inline(always)]
pub(crate) fn subtract_rows<'a, S: Simd>(
    simd: S,
    rest: &mut [f64],
    terms: impl Iterator<Item = (&'a [f64], f64)> + Clone,
) {
    let (mut rest, mut at) = (S::as_mut_simd_f64s(rest).0, 0);
    while !rest.is_empty() {
        let terms = terms.clone();
        let done = match rest.len() {
            1 => subtract_strip::<S, 1>(simd, rest, at, terms),
            2 => subtract_strip::<S, 2>(simd, rest, at, terms),
            3 => subtract_strip::<S, 3>(simd, rest, at, terms),
            4 => subtract_strip::<S, 4>(simd, rest, at, terms),
            5 | 9 | 10 => subtract_strip::<S, 5>(simd, rest, at, terms),
            6 | 11 => subtract_strip::<S, 6>(simd, rest, at, terms),
            7 => subtract_strip::<S, 7>(simd, rest, at, terms),
            _ => subtract_strip::<S, 8>(simd, rest, at, terms),
        };
        (rest, at) = (&mut rest[done..], at + done);
    }
}

/// The strip stays in registers while the rows stream past. Returns its width.
#[inline(always)]
fn subtract_strip<'a, S: Simd, const VECTORS: usize>(
    simd: S,
    rest: &mut [S::f64s],
    at: usize,
    terms: impl Iterator<Item = (&'a [f64], f64)>,
) -> usize {
    let rest = rest.first_chunk_mut::<VECTORS>().expect("the strip fits");
    let mut strip = *rest;
    for (row, scale) in terms {
        let (row, scale) = (&S::as_simd_f64s(row).0[at..at + VECTORS], simd.splat_f64s(scale));
        for i in 0..VECTORS {
            strip[i] = simd.negate_mul_add_e_f64s(scale, row[i], strip[i]);
        }
    }
    *rest = strip;
    VECTORS
}

/// Writes `values = affine[0] + λ₁ affine[1] + λ₂ affine[2]` and, where the sign is zero,
/// `excess = |values| − λ₁ weights[0] − λ₂ weights[1]`. Returns the least `sign · value` where the
/// sign is not zero (at most 1), and the largest excess (at least 0).
#[inline(always)]
pub(crate) fn evaluate<S: Simd>(
    simd: S,
    penalties: [f64; 2],
    affine: &Rows<f64>,
    weights: &Rows<f64>,
    signs: &[f64],
    values: &mut [f64],
    excess: &mut [f64],
) -> (f64, f64) {
    let values = S::as_mut_simd_f64s(values).0;
    let length = values.len();
    let excess = &mut S::as_mut_simd_f64s(excess).0[..length];
    let signs = &S::as_simd_f64s(signs).0[..length];
    let affine = &S::as_simd_f64s(affine.flat()).0[..3 * length];
    let weights = &S::as_simd_f64s(weights.flat()).0[..2 * length];
    let (first, second) = (simd.splat_f64s(penalties[0]), simd.splat_f64s(penalties[1]));
    let (zero, one) = (simd.splat_f64s(0.0), simd.splat_f64s(1.0));
    let (mut least, mut largest) = (one, zero);
    for i in 0..length {
        let value = simd.mul_add_e_f64s(first, affine[length + i], affine[i]);
        let value = simd.mul_add_e_f64s(second, affine[2 * length + i], value);
        let over = simd.negate_mul_add_e_f64s(first, weights[i], simd.abs_f64s(value));
        let over = simd.negate_mul_add_e_f64s(second, weights[length + i], over);
        let outside = simd.equal_f64s(signs[i], zero);
        (values[i], excess[i]) = (value, simd.select_f64s(outside, over, zero));
        least =
            simd.min_f64s(least, simd.select_f64s(outside, one, simd.mul_f64s(signs[i], value)));
        largest = simd.max_f64s(largest, excess[i]);
    }
    (simd.reduce_min_f64s(least), simd.reduce_max_f64s(largest))
}
