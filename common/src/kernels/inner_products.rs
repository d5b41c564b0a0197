//! Gram matrices of rows that lie scattered in memory.

use pulp::{Simd, with_simd};

use super::{Rows, arch};

/// Sets `gram[i][j]` and `gram[j][i]` to the inner product of rows i and j, for every `i ≥ known`.
#[with_simd(inner_products = arch())]
#[inline(always)]
pub(crate) fn inner_products_with<'a, S: Simd>(
    simd: S,
    rows: &'a [&'a [f64]],
    known: usize,
    gram: &'a mut Rows<f64>,
) {
    if S::REGISTER_COUNT >= 32 {
        by_tiles::<S, 4>(simd, rows, known, gram);
    } else {
        by_tiles::<S, 2>(simd, rows, known, gram);
    }
}

const HEIGHT: usize = 4;

#[inline(always)]
fn by_tiles<S: Simd, const WIDTH: usize>(
    simd: S,
    rows: &[&[f64]],
    known: usize,
    gram: &mut Rows<f64>,
) {
    let Some(first) = rows.first() else { return };
    let length = S::as_simd_f64s(first).0.len();
    // A tile that overhangs the edge repeats the last row.
    let clamp = |i: usize| i.min(rows.len() - 1);
    let row = |i: usize| &S::as_simd_f64s(rows[clamp(i)]).0[..length];
    for top in (known..rows.len()).step_by(HEIGHT) {
        let down: [_; HEIGHT] = std::array::from_fn(|i| row(top + i));
        for left in (0..=clamp(top + HEIGHT - 1)).step_by(WIDTH) {
            let across: [_; WIDTH] = std::array::from_fn(|j| row(left + j));
            let mut sums = [[simd.splat_f64s(0.0); WIDTH]; HEIGHT];
            for at in 0..length {
                for j in 0..WIDTH {
                    for i in 0..HEIGHT {
                        sums[i][j] = simd.mul_add_e_f64s(down[i][at], across[j][at], sums[i][j]);
                    }
                }
            }
            for (i, sums) in sums.into_iter().enumerate() {
                for (j, sum) in sums.into_iter().enumerate() {
                    let (i, j, product) =
                        (clamp(top + i), clamp(left + j), simd.reduce_sum_f64s(sum));
                    gram[i][j] = product;
                    gram[j][i] = product;
                }
            }
        }
    }
}
