//! Tells whether two machines round alike.
//!
//! The kernels do on every processor with a fused multiply-add. Stages take only `exp` and `ln` from
//! the system's library, and those may differ in the last bit.

use std::borrow::Cow;
use std::hint::black_box;

use faer::Mat;

use crate::kernels::{
    Rows, add_combination, add_scaled, cross_products, dot, extend_with_dots, inner_products,
    transposed_product,
};

/// Libraries that differ do so in one result of some hundreds.
const TRIALS: usize = 16_384;
const VECTORS: usize = 7;

/// A hash of what this machine makes of some fixed sums.
pub fn signature() -> u64 {
    // Spread over (0, 1) by the golden ratio, in operations that are exact everywhere.
    let value = |i: usize| {
        let bits = (black_box(i) as u64 + 1).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        (bits >> 11) as f64 / (1_u64 << 53) as f64
    };
    let mut results: Vec<f64> = (0..TRIALS)
        .map(value)
        .flat_map(|v| [(-40.0 * v).exp(), v.exp(), v.ln(), (300.0 * v).ln()])
        .collect();

    let mut rows = Rows::zeros(VECTORS, 1100);
    let width = rows[0].len();
    for j in 0..VECTORS {
        rows[j].iter_mut().zip(j * width..).for_each(|(own, i)| *own = value(i) - 0.5);
    }
    let all: Vec<_> = (0..VECTORS).map(|j| &rows[j]).collect();
    results.extend(all.iter().map(|row| dot(row, all[0])));
    extend_with_dots(&mut results, &all, all[1]);

    let columns: Vec<_> = all.iter().copied().map(Cow::from).collect();
    let (mut with_target, mut gram) = ([0.0; VECTORS], Rows::zeros(VECTORS, VECTORS));
    inner_products(all[2], &columns, [0, VECTORS], &mut with_target, &mut gram);
    results.extend(gram.flat());

    cross_products(&all[..4], &all, &mut gram);
    results.extend(gram.flat());

    let matrix = Mat::from_fn(width - 3, VECTORS, |i, j| all[j][i]);
    results.extend(transposed_product(&matrix, &matrix).col_as_slice(3));

    let mut sum = Rows::zeros(1, width);
    add_combination(&mut sum[0], &all, &with_target);
    add_scaled(&mut sum[0], with_target[0], all[4]);
    results.extend(sum.flat());

    let mix = |hash: u64, result: &f64| {
        (hash.rotate_left(23) ^ result.to_bits()).wrapping_mul(0x0100_0000_01b3)
    };
    results.iter().fold(0, mix)
}

#[cfg(test)]
mod tests {
    use pulp::Arch;

    use super::*;
    use crate::kernels::{arch, on_each_instruction_set};

    #[test]
    fn only_a_processor_without_a_fused_multiply_add_rounds_differently() {
        let (own, is_fused) = (signature(), || !matches!(arch(), Arch::Scalar));
        let own_is_fused = is_fused();
        on_each_instruction_set(|| assert_eq!(signature() == own, is_fused() == own_is_fused));
    }
}
