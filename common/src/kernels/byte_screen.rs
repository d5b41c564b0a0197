//! The screen for long designs and short lists. A product in 7 bits, at twice the speed, dismisses
//! nearly every column, and the rest get their score in 16.

use super::bytes::{Bytes, OFFSET, RUN};
use super::lanes::{COLUMNS_BETWEEN_CHECKPOINTS, Lanes, TILE, tile_from};
use super::pairs::{OnPairs, PairProducts, dispatch};
use super::quad_panel::QuadPanel;
use super::quads::QuadProducts;
use super::rounded::correlation_bound_with;
use super::{Residual, Rounded, Shortlist};
use crate::cancellation::checkpoint;

const STEPS: usize = RUN / 4;

/// As [`super::screen`], with the design in both precisions.
pub(crate) fn screen_bytes(
    design: (&Bytes, &Rounded),
    scales: &[f32],
    residuals: &[&Residual],
    shortlists: &mut [&mut Shortlist],
) {
    if !residuals.is_empty() {
        dispatch(Screen { design, scales, residuals, shortlists });
    }
}

struct Screen<'a, 'b> {
    design: (&'a Bytes, &'a Rounded),
    scales: &'a [f32],
    residuals: &'a [&'a Residual],
    shortlists: &'a mut [&'b mut Shortlist],
}

impl OnPairs for Screen<'_, '_> {
    #[inline(always)]
    fn run<P: PairProducts>(self, simd: P, quads: impl QuadProducts<P>) {
        let Self { design: (bytes, rounded), scales, residuals, shortlists } = self;
        let in_bytes = Bytes::new(rounded.samples(), residuals.iter().map(|own| own.unit()));
        let in_bytes: Vec<_> = (0..residuals.len()).map(|k| in_bytes.vector(k)).collect();
        let fine: Vec<_> = residuals.iter().map(|residual| residual.rounded()).collect();
        let mut panels = Vec::new();
        for (own, lanes) in Lanes::split::<P, _>(&in_bytes, shortlists, |own| own.1) {
            let signed = own.iter().map(|(bytes, _)| {
                let quads = bytes.as_chunks::<4>().0.iter();
                quads.map(|quad| quad.map(|byte| byte.wrapping_sub(OFFSET).cast_signed()))
            });
            let mut panel = QuadPanel::new(signed, rounded.samples().div_ceil(4), P::I32_LANES);
            panel.take_off::<P, STEPS>((simd, quads), OFFSET);
            panels.push((panel, lanes));
        }
        let (count, at_once) = (scales.len(), TILE.div_ceil(panels.len()));
        for (first, scales) in (0..).step_by(TILE).zip(scales.chunks(TILE)) {
            if first % COLUMNS_BETWEEN_CHECKPOINTS == 0 {
                checkpoint();
            }
            let columns = tile_from(first, scales).map(|column| bytes.vector(column));
            let mut next_tile = first + TILE..count.min(first + 2 * TILE);
            for (panel, lanes) in &mut panels {
                // Nearly every column matters to one residual or another.
                next_tile.by_ref().take(at_once).for_each(|column| rounded.prefetch(column));
                macro_rules! screen {
                    ($vectors:literal) => {{
                        let mut totals = [[simd.splat_i32s(0); $vectors]; TILE];
                        let (tile, all) = (columns.map(|own| own.0), 0..panel.steps());
                        panel.add::<P, $vectors, STEPS>((simd, quads), tile, all, &mut totals);
                        for (offset, &scale) in scales.iter().enumerate() {
                            let mut products = [simd.splat_f32s(0.0); $vectors];
                            for (product, total) in products.iter_mut().zip(totals[offset]) {
                                *product = simd.to_floats(total);
                            }
                            let column = first + offset;
                            lanes.offer(
                                simd,
                                (column, columns[offset].1, scale),
                                products,
                                #[inline(always)]
                                |k, _| {
                                    let column = rounded.vector(column);
                                    Some(correlation_bound_with(simd, column, fine[k]))
                                },
                            );
                        }
                    }};
                }
                match lanes.count().div_ceil(P::I32_LANES).min(P::VECTORS) {
                    1 => screen!(1),
                    2 => screen!(2),
                    3 => screen!(3),
                    _ => screen!(4),
                }
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::data::Variables;
    use crate::kernels::{correlation_bound, dot, on_each_instruction_set};
    use crate::testing::{random_variables, seeded};

    /// With every variable as a residual, so some products are as large as any can be.
    fn assert_nothing_is_missed(variables: &Variables, floor: f32) {
        let count = variables.count();
        let residuals: Vec<_> = (0..count).map(|k| Residual::of(variables.unit(k))).collect();
        let scales: Vec<f32> = (0..count).map(|j| 1.0 / (1 + j % 2) as f32).collect();
        on_each_instruction_set(|| {
            let bytes = Bytes::new(variables.samples(), (0..count).map(|j| variables.unit(j)));
            let mut lists: Vec<_> = (0..count).map(|_| Shortlist::unbounded(floor)).collect();
            let (residuals, design) = (Vec::from_iter(&residuals), (&bytes, variables.rounded()));
            screen_bytes(design, &scales, &residuals, &mut Vec::from_iter(&mut lists));
            for (list, residual) in lists.iter().zip(residuals) {
                for (j, &scale) in scales.iter().enumerate() {
                    let bound = correlation_bound(design.1.vector(j), residual.rounded());
                    let exact = dot(variables.unit(j), residual.unit()).abs() as f32;
                    match list.suspects.iter().find(|suspect| suspect.column as usize == j) {
                        Some(listed) => assert_eq!(listed.score, bound * scale),
                        None => assert!(exact * scale <= floor),
                    }
                }
            }
        });
    }

    proptest! {
        #![proptest_config(seeded(24))]

        #[test]
        fn every_column_above_the_floor_is_listed_with_its_bound_in_16_bits(
            seed: u64, n in 10..700_usize, count in 1..90_usize, errors in 0.0..3.0_f32,
        ) {
            assert_nothing_is_missed(&random_variables(seed, n, count), errors / (n as f32).sqrt());
        }
    }

    #[test]
    fn no_sum_overflows_for_flat_lopsided_or_single_carriers() {
        for n in [10, 64, 128, 129, 500, 1500] {
            let mut variables = Variables::with_capacity(n, 0);
            let shapes: [fn(usize) -> f64; 7] = [
                |_| 0.0,
                |_| 1.0,
                |_| -1.0,
                |i| f64::from(i == 9),
                |i| f64::from(i % 4 < 2),
                |i| f64::from(i < 64) - 0.004,
                |i| if i % 2 == 0 { 1.0 } else { -0.99 },
            ];
            for shape in shapes {
                variables.push(1.0, |values| (0..n).for_each(|i| values[i] = shape(i)));
            }
            [0.3, 0.49, 0.99]
                .into_iter()
                .for_each(|floor| assert_nothing_is_missed(&variables, floor));
        }
    }
}
