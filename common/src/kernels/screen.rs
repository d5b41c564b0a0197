//! The product Zᵀ[r₁ … r_b] in 16 bits, reduced to its largest entries as it is computed.
//!
//! A general matrix product would repack Z for every block and write out all (p + q) × b entries.
//! This one reads Z where it lies and keeps a short list for each residual.

use bytemuck::cast_slice;

use super::lanes::{COLUMNS_BETWEEN_CHECKPOINTS, Lanes, Screened, TILE, tile_from};
use super::pairs::{OnPairs, Pair, PairProducts, dispatch};
use super::quads::QuadProducts;
use super::rounded::STRETCH;
use super::{Rounded, RoundedVector, Rows, Shortlist};
use crate::cancellation::checkpoint;

pub(crate) trait Tiles: Screened {
    /// For columns that must be unpacked.
    fn room(&self) -> Rows<i16> {
        Rows::default()
    }

    /// It is inlined, to be compiled for the instructions of the screen.
    fn tile<'a>(
        &'a self,
        columns: [usize; TILE],
        room: &'a mut Rows<i16>,
    ) -> [RoundedVector<'a>; TILE];
}

impl Screened for Rounded {
    fn samples(&self) -> usize {
        Self::samples(self)
    }
}

impl Tiles for Rounded {
    #[inline(always)]
    fn tile(&self, columns: [usize; TILE], _: &mut Rows<i16>) -> [RoundedVector<'_>; TILE] {
        std::array::from_fn(|i| self.vector(columns[i]))
    }
}

/// Fills one shortlist for each residual. There is one of `scales` for each column of `design`.
pub(crate) fn screen(
    design: &impl Tiles,
    scales: &[f32],
    residuals: &[RoundedVector],
    shortlists: &mut [&mut Shortlist],
) {
    if !residuals.is_empty() {
        dispatch(Screen { design, scales, residuals, shortlists });
    }
}

struct Screen<'a, 'b, Source> {
    design: &'a Source,
    scales: &'a [f32],
    residuals: &'a [RoundedVector<'a>],
    shortlists: &'a mut [&'b mut Shortlist],
}

impl<Source: Tiles> OnPairs for Screen<'_, '_, Source> {
    #[inline(always)]
    fn run<P: PairProducts>(self, simd: P, _: impl QuadProducts<P>) {
        let Self { design, scales, residuals, shortlists } = self;
        let (lanes, pairs) = (P::I32_LANES, design.samples().div_ceil(2));
        let rounding = |residual: &RoundedVector| residual.rounding;
        let mut panels: Vec<_> = (Lanes::split::<P, _>(residuals, shortlists, rounding))
            .map(|(own, in_lanes)| Panel::new(own, in_lanes, pairs, lanes))
            .collect();
        let mut room = design.room();
        for (first, scales) in (0..).step_by(TILE).zip(scales.chunks(TILE)) {
            if first % COLUMNS_BETWEEN_CHECKPOINTS == 0 {
                checkpoint();
            }
            let columns = design.tile(tile_from(first, scales), &mut room);
            let tile = Tile { first, columns, scales };
            for panel in &mut panels {
                match panel.lanes.count().div_ceil(lanes).min(P::VECTORS) {
                    1 => panel.screen::<P, 1>(simd, design, &tile),
                    2 => panel.screen::<P, 2>(simd, design, &tile),
                    3 => panel.screen::<P, 3>(simd, design, &tile),
                    _ => panel.screen::<P, 4>(simd, design, &tile),
                }
            }
        }
    }
}

struct Tile<'a> {
    first: usize,
    columns: [RoundedVector<'a>; TILE],
    scales: &'a [f32],
}

/// A few vectors' worth of residuals, interleaved so that each has one lane.
struct Panel<'a, 'b> {
    pairs: usize,
    values: Rows<Pair>,
    lanes: Lanes<'a, 'b>,
}

impl<'a, 'b> Panel<'a, 'b> {
    fn new(
        residuals: &[RoundedVector],
        lanes: Lanes<'a, 'b>,
        pairs: usize,
        per_vector: usize,
    ) -> Self {
        let width = residuals.len().next_multiple_of(per_vector);
        let mut values = Rows::zeros(1, pairs * width);
        for (lane, residual) in residuals.iter().enumerate() {
            for (across, &pair) in
                values[0].chunks_exact_mut(width).zip(residual.values.as_chunks().0)
            {
                across[lane] = pair;
            }
        }
        Self { pairs, values, lanes }
    }

    #[inline(always)]
    fn screen<P: PairProducts, const VECTORS: usize>(
        &mut self,
        simd: P,
        design: &impl Screened,
        tile: &Tile,
    ) {
        let products = self.multiply::<P, VECTORS>(simd, tile);
        for (offset, &scale) in tile.scales.iter().enumerate() {
            let column = (tile.first + offset, tile.columns[offset].rounding, scale);
            let closer = |residual, _| design.tightened(tile.first + offset, residual);
            self.lanes.offer(simd, column, products[offset], closer);
        }
    }

    /// The inner products, in quanta.
    #[inline(always)]
    fn multiply<P: PairProducts, const VECTORS: usize>(
        &self,
        simd: P,
        tile: &Tile,
    ) -> [[P::f32s; VECTORS]; TILE] {
        let values: &[P::i16s] = cast_slice(&self.values[0][..self.pairs * VECTORS * P::I32_LANES]);
        let mut totals = [[simd.splat_f32s(0.0); VECTORS]; TILE];
        for (stretch, values) in values.as_chunks::<VECTORS>().0.chunks(STRETCH / 2).enumerate() {
            let mut columns: [&[Pair]; TILE] = [&[]; TILE];
            for (pairs, column) in columns.iter_mut().zip(&tile.columns) {
                *pairs = &column.values[stretch * STRETCH..].as_chunks().0[..values.len()];
            }
            let mut sums = [[simd.splat_i32s(0); VECTORS]; TILE];
            for (i, values) in values.iter().enumerate() {
                for (sums, column) in sums.iter_mut().zip(columns) {
                    for (sum, &pairs) in sums.iter_mut().zip(values) {
                        *sum = simd.multiply_add(*sum, column[i], pairs);
                    }
                }
            }
            for (totals, sums) in totals.iter_mut().zip(sums) {
                for (total, sum) in totals.iter_mut().zip(sums) {
                    *total = simd.add_f32s(*total, simd.to_floats(sum));
                }
            }
        }
        totals
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::kernels::{correlation_bound, on_each_instruction_set};
    use crate::testing::{random_variables, seeded};

    proptest! {
        #![proptest_config(seeded(24))]

        #[test]
        fn every_column_is_listed_with_its_bound_or_is_below_the_floor(
            seed: u64,
            n in prop_oneof![10..70_usize, 500..1100_usize],
            columns in 1..90_usize,
            count in 1..140_usize,
            length in 1..9_usize,
            slack in prop_oneof![Just(0.0_f32), Just(0.02)],
        ) {
            let (design, residuals) = (random_variables(seed, n, columns), random_variables(!seed, n, count));
            let scales: Vec<f32> = (0..columns).map(|j| 1.0 / (1 + j % 3) as f32).collect();
            let residuals: Vec<_> = (0..count).map(|k| residuals.rounded().vector(k)).collect();
            on_each_instruction_set(|| {
                let mut lists: Vec<_> = (0..count).map(|_| Shortlist::new(0.01, length, slack)).collect();
                screen(design.rounded(), &scales, &residuals, &mut lists.iter_mut().collect::<Vec<_>>());
                for (list, &residual) in lists.iter().zip(&residuals) {
                    assert!(slack > 0.0 || list.suspects.len() < 2 * length);
                    let clear = list.suspects.iter().filter(|suspect| suspect.score - slack >= list.floor);
                    assert!(list.floor == 0.01 || clear.count() >= length);
                    for (j, &scale) in scales.iter().enumerate() {
                        let bound = correlation_bound(design.rounded().vector(j), residual) * scale;
                        match list.suspects.iter().find(|suspect| suspect.column as usize == j) {
                            Some(listed) => assert_eq!(listed.score, bound),
                            None => assert!(bound <= list.floor),
                        }
                    }
                }
            });
        }
    }
}
