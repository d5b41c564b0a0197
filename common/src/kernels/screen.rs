//! The product Zᵀ[r₁ … r_b] in 16 bits, reduced to its largest entries as it is computed.
//!
//! A general matrix product would repack Z for every block and write out all (p + q) × b entries.
//! This one reads Z where it lies and keeps a short list for each residual.

use bytemuck::cast_slice;

use super::pairs::{OnPairs, Pair, PairProducts, dispatch};
use super::rounded::STRETCH;
use super::{Rounded, RoundedVector, Rows, Shortlist, Suspect};
use crate::cancellation::checkpoint;

/// Columns of the design a tile: with a panel's vectors, their sums fill the registers.
const TILE: usize = 6;
const COLUMNS_BETWEEN_CHECKPOINTS: usize = 64 * TILE;
/// The most residuals in a panel, on any processor.
const WIDEST: usize = 64;

/// Fills one shortlist for each residual. There is one of `scales` for each column of `design`.
pub(crate) fn screen(
    design: &Rounded,
    scales: &[f32],
    residuals: &[RoundedVector],
    shortlists: &mut [&mut Shortlist],
) {
    if !residuals.is_empty() {
        dispatch(Screen { design, scales, residuals, shortlists });
    }
}

struct Screen<'a, 'b> {
    design: &'a Rounded,
    scales: &'a [f32],
    residuals: &'a [RoundedVector<'a>],
    shortlists: &'a mut [&'b mut Shortlist],
}

impl OnPairs for Screen<'_, '_> {
    #[inline(always)]
    fn run<P: PairProducts>(self, simd: P) {
        let (lanes, pairs) = (P::I32_LANES, self.design.samples().div_ceil(2));
        let mut panels: Vec<Panel> = (self.residuals.chunks(lanes * P::VECTORS))
            .zip(self.shortlists.chunks_mut(lanes * P::VECTORS))
            .map(|(residuals, shortlists)| Panel::new(residuals, shortlists, pairs, lanes))
            .collect();
        for (first, scales) in (0..).step_by(TILE).zip(self.scales.chunks(TILE)) {
            if first % COLUMNS_BETWEEN_CHECKPOINTS == 0 {
                checkpoint();
            }
            // A tile that overhangs the design repeats its last column.
            let columns =
                std::array::from_fn(|i| self.design.vector(first + i.min(scales.len() - 1)));
            let tile = Tile { first, columns, scales };
            for panel in &mut panels {
                match panel.shortlists.len().div_ceil(lanes).min(P::VECTORS) {
                    1 => panel.screen::<P, 1>(simd, &tile),
                    2 => panel.screen::<P, 2>(simd, &tile),
                    3 => panel.screen::<P, 3>(simd, &tile),
                    _ => panel.screen::<P, 4>(simd, &tile),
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
    quanta: [f32; WIDEST],
    margins: [f32; WIDEST],
    floors: [f32; WIDEST],
    shortlists: &'a mut [&'b mut Shortlist],
}

impl<'a, 'b> Panel<'a, 'b> {
    fn new(
        residuals: &[RoundedVector],
        shortlists: &'a mut [&'b mut Shortlist],
        pairs: usize,
        lanes: usize,
    ) -> Self {
        let width = residuals.len().next_multiple_of(lanes);
        let mut values = Rows::zeros(1, pairs * width);
        let (mut quanta, mut margins) = ([0.0; WIDEST], [0.0; WIDEST]);
        let mut floors = [f32::INFINITY; WIDEST];
        for (lane, (residual, shortlist)) in residuals.iter().zip(&*shortlists).enumerate() {
            for (across, &pair) in
                values[0].chunks_exact_mut(width).zip(residual.values.as_chunks().0)
            {
                across[lane] = pair;
            }
            (quanta[lane], margins[lane]) = (residual.rounding.quantum, residual.rounding.margin);
            floors[lane] = shortlist.floor;
        }
        Self { pairs, values, quanta, margins, floors, shortlists }
    }

    #[inline(always)]
    fn screen<P: PairProducts, const VECTORS: usize>(&mut self, simd: P, tile: &Tile) {
        let mut products = self.multiply::<P, VECTORS>(simd, tile);
        for (offset, (scores, &scale)) in products.iter_mut().zip(tile.scales).enumerate() {
            let rounding = tile.columns[offset].rounding;
            let (quantum, margin) =
                (simd.splat_f32s(rounding.quantum), simd.splat_f32s(rounding.margin));
            let quanta = P::as_simd_f32s(&self.quanta).0;
            let margins = P::as_simd_f32s(&self.margins).0;
            let floors = P::as_simd_f32s(&self.floors).0;
            let mut above = 0;
            for (i, score) in scores.iter_mut().enumerate() {
                let size = simd.mul_f32s(simd.mul_f32s(simd.abs_f32s(*score), quantum), quanta[i]);
                let bound = simd.add_f32s(simd.add_f32s(size, margin), margins[i]);
                *score = simd.mul_f32s(bound, simd.splat_f32s(scale));
                above |= simd.lanes_above(*score, floors[i]) << (i * P::F32_LANES);
            }
            let (column, scores): (_, &[f32]) = ((tile.first + offset) as u32, cast_slice(scores));
            while above != 0 {
                let lane = above.trailing_zeros() as usize;
                above &= above - 1;
                self.shortlists[lane].push(Suspect { column, score: scores[lane] });
                self.floors[lane] = self.shortlists[lane].floor;
            }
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
