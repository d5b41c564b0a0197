//! Gram matrices of rows that lie scattered in memory.

use std::borrow::Cow;

use pulp::{Simd, with_simd};

use super::{Rows, arch};

/// So many samples of each row at a time, which stay in the cache while the other rows go past.
const SAMPLES_AT_ONCE: usize = 1024;
const HEIGHT: usize = 4;

/// For every `i ≥ known`, adds the inner product of row i and `target` to `with_target[i]`, and
/// that of rows i and j to `gram[i][j]`, which it mirrors.
#[with_simd(inner_products = arch())]
#[inline(always)]
pub(crate) fn inner_products_with<'a, S: Simd>(
    simd: S,
    target: &'a [f64],
    rows: &'a [Cow<'a, [f64]>],
    known: usize,
    with_target: &'a mut [f64],
    gram: &'a mut Rows<f64>,
) {
    let add = |i: usize, other: usize, part: f64| match other.checked_sub(1) {
        None => with_target[i] += part,
        Some(j) => {
            gram[i][j] += part;
            gram[j][i] = gram[i][j];
        }
    };
    if S::REGISTER_COUNT >= 32 {
        by_tiles::<S, 4>(simd, target, rows, known, add);
    } else {
        by_tiles::<S, 3>(simd, target, rows, known, add);
    }
}

/// Each row meets the target, as `other` 0, and then the rows up to itself. The target is part of
/// a tile so that several rows are on their way from memory at once.
#[inline(always)]
fn by_tiles<S: Simd, const WIDTH: usize>(
    simd: S,
    target: &[f64],
    rows: &[Cow<[f64]>],
    known: usize,
    mut add: impl FnMut(usize, usize, f64),
) {
    for start in (0..target.len()).step_by(SAMPLES_AT_ONCE) {
        let length = SAMPLES_AT_ONCE.min(target.len() - start) / S::F64_LANES;
        // A tile that overhangs the edge repeats the last row.
        let part = |other: usize| {
            let row = other.min(rows.len()).checked_sub(1).map_or(target, |j| &*rows[j]);
            &S::as_simd_f64s(&row[start..]).0[..length]
        };
        for top in (known..rows.len()).step_by(HEIGHT) {
            let down: [_; HEIGHT] = std::array::from_fn(|i| part(1 + top + i));
            let bottom = rows.len().min(top + HEIGHT);
            for left in (0..=bottom).step_by(WIDTH) {
                let across: [_; WIDTH] = std::array::from_fn(|j| part(left + j));
                let sums = multiply(simd, down, across, length);
                for (i, sums) in (top..).zip(sums) {
                    for (other, sum) in (left..).zip(sums) {
                        if i < bottom && other <= i + 1 {
                            add(i, other, simd.reduce_sum_f64s(sum));
                        }
                    }
                }
            }
        }
    }
}

#[inline(always)]
fn multiply<S: Simd, const WIDTH: usize>(
    simd: S,
    down: [&[S::f64s]; HEIGHT],
    across: [&[S::f64s]; WIDTH],
    length: usize,
) -> [[S::f64s; WIDTH]; HEIGHT] {
    let (down, across) = (down.map(|row| &row[..length]), across.map(|row| &row[..length]));
    let mut sums = [[simd.splat_f64s(0.0); WIDTH]; HEIGHT];
    for at in 0..length {
        let across = across.map(|row| row[at]);
        for (sums, row) in sums.iter_mut().zip(down) {
            for (sum, &other) in sums.iter_mut().zip(&across) {
                *sum = simd.mul_add_e_f64s(row[at], other, *sum);
            }
        }
    }
    sums
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::kernels::{dot, on_each_instruction_set};
    use crate::testing::random_variables;

    #[test]
    fn a_matrix_that_is_built_in_parts_holds_each_product_once() {
        for (n, known, count) in [(10, 0, 1), (37, 1, 6), (1024, 4, 13), (2500, 7, 9)] {
            let variables = random_variables(3, n, count + 1);
            let rows: Vec<_> = (0..count).map(|j| Cow::from(variables.unit(j))).collect();
            let target = variables.unit(count);
            on_each_instruction_set(|| {
                let (mut with_target, mut gram) = (vec![0.0; count], Rows::zeros(count, count));
                inner_products(target, &rows[..known], 0, &mut with_target, &mut gram);
                inner_products(target, &rows, known, &mut with_target, &mut gram);
                for (i, row) in rows.iter().enumerate() {
                    assert!((with_target[i] - dot(row, target)).abs() < 1e-13);
                    assert!((0..count).all(|j| (gram[i][j] - dot(row, &rows[j])).abs() < 1e-13));
                }
            });
        }
    }
}
