//! Products of rows that lie scattered in memory, a tile at a time.

use std::borrow::Cow;

use faer::Mat;
use pulp::{Simd, with_simd};

use super::memory::prefetch;
use super::sums::{Eight, Sum};
use super::{Rows, arch};

/// So many samples of each row at a time, which stay in the cache while the other rows go past.
const SAMPLES_AT_ONCE: usize = 1024;

/// For every `i ≥ known`, adds the inner product of row i and `target` to `with_target[i]`, and
/// for every `j < partners` that of rows i and j to `gram[i][j]`, which it mirrors.
/// `bounds` is `[known, partners]`.
#[with_simd(inner_products = arch())]
#[inline(always)]
pub(crate) fn inner_products_with<'a, S: Simd>(
    simd: S,
    target: &'a [f64],
    rows: &'a [Cow<'a, [f64]>],
    bounds: [usize; 2],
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
    // As many sums as the registers hold. The shape of a tile changes no result.
    match S::REGISTER_COUNT / Sum::<S>::VECTORS {
        32.. => by_tiles::<S, 4, 4>(simd, target, rows, bounds, add),
        _ => by_tiles::<S, 3, 2>(simd, target, rows, bounds, add),
    }
}

/// Each row meets the target, as `other` 0, and then the rows up to itself. The target is part of
/// a tile so that several rows are on their way from memory at once.
#[inline(always)]
fn by_tiles<S: Simd, const HEIGHT: usize, const WIDTH: usize>(
    simd: S,
    target: &[f64],
    rows: &[Cow<[f64]>],
    [known, partners]: [usize; 2],
    mut add: impl FnMut(usize, usize, f64),
) {
    for start in (0..target.len()).step_by(SAMPLES_AT_ONCE) {
        let length = SAMPLES_AT_ONCE.min(target.len() - start) / 8;
        // A tile that overhangs the edge repeats the last row.
        let part = |other: usize| {
            let row = other.min(rows.len()).checked_sub(1).map_or(target, |j| &*rows[j]);
            &row[start..].as_chunks::<8>().0[..length]
        };
        let mut to_fetch = known + HEIGHT..rows.len();
        for top in (known..rows.len()).step_by(HEIGHT) {
            let down: [_; HEIGHT] = std::array::from_fn(|i| part(1 + top + i));
            let bottom = rows.len().min(top + HEIGHT);
            for left in (0..=bottom.min(partners)).step_by(WIDTH) {
                let across: [_; WIDTH] = std::array::from_fn(|j| part(left + j));
                let ahead = to_fetch.next().map_or(&[][..], |row| part(1 + row));
                let sums = multiply(simd, down, across, length, ahead);
                for (i, sums) in (top..).zip(sums) {
                    for (other, sum) in (left..).zip(sums) {
                        if i < bottom && other <= partners.min(i + 1) {
                            add(i, other, sum);
                        }
                    }
                }
            }
        }
    }
}

/// Writes the inner product of `down[i]` and `across[j]` to `products[i][j]`.
#[with_simd(cross_products = arch())]
#[inline(always)]
pub(crate) fn cross_products_with<'a, S: Simd>(
    simd: S,
    down: &'a [&'a [f64]],
    across: &'a [&'a [f64]],
    products: &'a mut Rows<f64>,
) {
    const HEIGHT: usize = 3;
    const WIDTH: usize = 2;
    products.reshape(down.len(), across.len());
    // A tile that overhangs the edge repeats the last row.
    let row = |of: &'a [&'a [f64]], i: usize| of[i.min(of.len() - 1)].as_chunks().0;
    for left in (0..across.len()).step_by(WIDTH) {
        let those: [_; WIDTH] = std::array::from_fn(|j| row(across, left + j));
        for top in (0..down.len()).step_by(HEIGHT) {
            let these: [_; HEIGHT] = std::array::from_fn(|i| row(down, top + i));
            let sums = multiply(simd, these, those, those[0].len(), &[]);
            for (i, sums) in (top..down.len()).zip(sums) {
                (left..across.len()).zip(sums).for_each(|(j, sum)| products[i][j] = sum);
            }
        }
    }
}

/// AᵀB, for columns of one length, which need no padding. Unlike a general matrix product, it rounds
/// alike on every processor.
#[with_simd(transposed_product = arch())]
#[inline(always)]
pub(crate) fn transposed_product_with<'a, S: Simd>(
    simd: S,
    a: &'a Mat<f64>,
    b: &'a Mat<f64>,
) -> Mat<f64> {
    const HEIGHT: usize = 3;
    const WIDTH: usize = 2;
    // A tile that overhangs the edge repeats the last column.
    let column = |of: &'a Mat<f64>, j: usize| of.col_as_slice(j.min(of.ncols() - 1)).as_chunks();
    let mut product = Mat::zeros(a.ncols(), b.ncols());
    for top in (0..a.ncols()).step_by(HEIGHT) {
        let down: [_; HEIGHT] = std::array::from_fn(|i| column(a, top + i));
        for left in (0..b.ncols()).step_by(WIDTH) {
            let across: [_; WIDTH] = std::array::from_fn(|j| column(b, left + j));
            let sums =
                multiply(simd, down.map(|own| own.0), across.map(|own| own.0), a.nrows() / 8, &[]);
            for (i, j) in (0..HEIGHT).flat_map(|i| (0..WIDTH).map(move |j| (i, j))) {
                if top + i < a.ncols() && left + j < b.ncols() {
                    let rest = down[i].1.iter().zip(across[j].1).map(|(a, b)| a * b);
                    product[(top + i, left + j)] = sums[i][j] + rest.sum::<f64>();
                }
            }
        }
    }
    product
}

/// Meanwhile it fetches the row `ahead`, for a later tile.
#[inline(always)]
fn multiply<S: Simd, const HEIGHT: usize, const WIDTH: usize>(
    simd: S,
    down: [&[Eight]; HEIGHT],
    across: [&[Eight]; WIDTH],
    length: usize,
    ahead: &[Eight],
) -> [[f64; WIDTH]; HEIGHT] {
    let (down, across) = (down.map(|row| &row[..length]), across.map(|row| &row[..length]));
    let mut sums = [[Sum::zero(simd); WIDTH]; HEIGHT];
    let ahead = ahead.get(..length).unwrap_or(down[0]);
    for at in 0..length {
        prefetch(&ahead[at]);
        for (sums, row) in sums.iter_mut().zip(down) {
            for (sum, other) in sums.iter_mut().zip(across) {
                sum.add_products(simd, &row[at], &other[at]);
            }
        }
    }
    let mut totals = [[0.0; WIDTH]; HEIGHT];
    for i in 0..HEIGHT {
        for j in 0..WIDTH {
            totals[i][j] = sums[i][j].total(simd);
        }
    }
    totals
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::kernels::{dot, on_each_instruction_set};
    use crate::testing::random_variables;

    #[test]
    fn a_transposed_product_is_the_plain_one_at_any_shape() {
        for (n, height, width) in [(1, 1, 1), (16, 3, 2), (37, 7, 1), (75, 0, 4), (75, 5, 9)] {
            let matrix = |count| Mat::from_fn(n, count, |i, j| ((i * i + count * j) as f64).sin());
            let (a, b) = (matrix(height), matrix(width));
            on_each_instruction_set(|| {
                assert!((transposed_product(&a, &b) - a.transpose() * &b).norm_max() < 1e-13);
            });
        }
    }

    #[test]
    fn a_matrix_that_is_built_in_parts_holds_each_product_once() {
        for (n, known, count) in [(10, 0, 1), (37, 1, 6), (1024, 4, 13), (2500, 7, 9)] {
            let variables = random_variables(3, n, count + 1);
            let rows: Vec<_> = (0..count).map(|j| Cow::from(variables.unit(j))).collect();
            let target = variables.unit(count);
            on_each_instruction_set(|| {
                let (mut with_target, mut gram) = (vec![0.0; count], Rows::zeros(count, count));
                inner_products(target, &rows[..known], [0, known], &mut with_target, &mut gram);
                inner_products(target, &rows, [known, count], &mut with_target, &mut gram);
                for (i, row) in rows.iter().enumerate() {
                    assert!((with_target[i] - dot(row, target)).abs() < 1e-13);
                    assert!((0..count).all(|j| (gram[i][j] - dot(row, &rows[j])).abs() < 1e-13));
                }
            });
        }
    }
}
