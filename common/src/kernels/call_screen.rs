//! The screen for calls, in 8 bits. One instruction then takes twice as many samples as in 16.
//!
//! A call is exact, so only the residual is rounded. The mean of a variant is not a whole number,
//! and is applied afterwards: once for the centring, and once for the calls that are missing.

use super::digits::{Calls, Digits};
use super::lanes::{COLUMNS_BETWEEN_CHECKPOINTS, Lanes, Screened, TILE, tile_from};
use super::pairs::{OnPairs, PairProducts, dispatch};
use super::quad_panel::QuadPanel;
use super::quads::{QuadProducts, STEPS_BETWEEN_CARRIES};
use super::rows::Rows;
use super::shortlist::Shortlist;
use crate::cancellation::checkpoint;

/// With many samples a panel outgrows the cache, so each piece of it serves several tiles.
const TILES_AT_ONCE: usize = 4;
const STEPS_AT_ONCE: usize = 2 * STEPS_BETWEEN_CARRIES;

/// A residual: its direction, and its length.
type Scaled<'a> = (&'a Digits, f32);

pub(crate) trait CallSource: Screened {
    /// It is inlined, to be compiled for the instructions of the screen.
    fn unpack(&self, column: usize, calls: &mut Calls);
}

/// Fills one shortlist for each residual. There is one of `scales` for each column of `design`.
pub(crate) fn screen_calls(
    design: &impl CallSource,
    scales: &[f32],
    residuals: &[Scaled],
    shortlists: &mut [&mut Shortlist],
) {
    if !residuals.is_empty() {
        dispatch(Screen { design, scales, residuals, shortlists });
    }
}

/// The bounds that a screen would list, for one residual and any columns. A screen would leave all
/// its lanes but one idle, so this goes along the samples.
pub(crate) fn bound_calls(design: &impl CallSource, columns: &[u32], residual: Scaled) -> Vec<f32> {
    let mut bounds = Vec::with_capacity(columns.len());
    dispatch(Bounds { design, columns, residual, bounds: &mut bounds });
    bounds
}

struct Bounds<'a, Source> {
    design: &'a Source,
    columns: &'a [u32],
    residual: Scaled<'a>,
    bounds: &'a mut Vec<f32>,
}

impl<Source: CallSource> OnPairs for Bounds<'_, Source> {
    #[inline(always)]
    fn run<P: PairProducts>(self, simd: P, quads: impl QuadProducts<P>) {
        let Self { design, columns, residual: (digits, length), bounds } = self;
        let mut calls = Calls::default();
        for &column in columns {
            if let Some(bound) = design.tightened(column as usize, 0) {
                bounds.push(bound);
            } else {
                design.unpack(column as usize, &mut calls);
                let coarse = digits.coarse_product((simd, quads), &calls);
                bounds.push(digits.fine_bound((simd, quads), &calls, (coarse, length)));
            }
        }
    }
}

struct Screen<'a, 'b, Source> {
    design: &'a Source,
    scales: &'a [f32],
    residuals: &'a [Scaled<'a>],
    shortlists: &'a mut [&'b mut Shortlist],
}

impl<Source: CallSource> OnPairs for Screen<'_, '_, Source> {
    #[inline(always)]
    fn run<P: PairProducts>(self, simd: P, quads: impl QuadProducts<P>) {
        let Self { design, scales, residuals, shortlists } = self;
        let (lanes, steps) = (P::I32_LANES, design.samples().div_ceil(4));
        let rounding = |&(digits, length): &Scaled| digits.coarse.times(length);
        let mut panels: Vec<_> = (Lanes::split::<P, _>(residuals, shortlists, rounding))
            .map(|(own, in_lanes)| Panel::new(own, in_lanes, steps, lanes))
            .collect();
        let mut tiles: [[Calls; TILE]; TILES_AT_ONCE] = Default::default();
        let at_once = TILES_AT_ONCE * TILE;
        for (first, scales) in (0..).step_by(at_once).zip(scales.chunks(at_once)) {
            if first % COLUMNS_BETWEEN_CHECKPOINTS == 0 {
                checkpoint();
            }
            for ((first, scales), tile) in
                (first..).step_by(TILE).zip(scales.chunks(TILE)).zip(&mut tiles)
            {
                for (calls, column) in tile.iter_mut().zip(tile_from(first, scales)) {
                    design.unpack(column, calls);
                }
            }
            for panel in &mut panels {
                let tiles = (first, &tiles[..scales.len().div_ceil(TILE)], scales);
                match panel.lanes.count().div_ceil(lanes).min(P::VECTORS) {
                    1 => panel.screen::<P, 1>((simd, quads), design, residuals, tiles),
                    2 => panel.screen::<P, 2>((simd, quads), design, residuals, tiles),
                    3 => panel.screen::<P, 3>((simd, quads), design, residuals, tiles),
                    _ => panel.screen::<P, 4>((simd, quads), design, residuals, tiles),
                }
            }
        }
    }
}

struct Panel<'a, 'b> {
    values: QuadPanel,
    /// The same again one sample at a time, once there is a gap.
    by_sample: Option<Rows<f32>>,
    /// Of each residual's values, which rounding has moved off zero.
    sums: Rows<f32>,
    lanes: Lanes<'a, 'b>,
}

impl<'a, 'b> Panel<'a, 'b> {
    fn new(residuals: &[Scaled], lanes: Lanes<'a, 'b>, steps: usize, per_vector: usize) -> Self {
        let quads = residuals.iter().map(|own| own.0.first().as_chunks().0.iter().copied());
        let mut sums = Rows::zeros(1, residuals.len().next_multiple_of(per_vector));
        sums[0].iter_mut().zip(residuals).for_each(|(sum, (digits, _))| *sum = digits.sums[0]);
        Self { values: QuadPanel::new(quads, steps, per_vector), by_sample: None, sums, lanes }
    }

    #[cold]
    fn spread_by_sample(&mut self, width: usize) {
        let mut by_sample = Rows::zeros(1, 4 * self.values.steps() * width);
        let fours = by_sample[0].chunks_exact_mut(4 * width);
        for (four, across) in fours.zip(self.values.by_step()) {
            for (i, sample) in four.chunks_exact_mut(width).enumerate() {
                sample.iter_mut().zip(across).for_each(|(value, quad)| *value = quad[i].into());
            }
        }
        self.by_sample = Some(by_sample);
    }

    #[inline(always)]
    fn screen<P: PairProducts, const VECTORS: usize>(
        &mut self,
        (simd, quads): (P, impl QuadProducts<P>),
        design: &impl Screened,
        residuals: &[Scaled],
        (first, tiles, scales): (usize, &[[Calls; TILE]], &[f32]),
    ) {
        let products = self.multiply::<P, VECTORS>((simd, quads), tiles);
        let (products, columns) = (products.as_flattened(), tiles.as_flattened());
        if self.by_sample.is_none() && columns.iter().any(|calls| !calls.gaps.is_empty()) {
            self.spread_by_sample(VECTORS * P::F32_LANES);
        }
        let by_sample = self.by_sample.as_ref().map_or(&[][..], Rows::flat);
        let by_sample = P::as_simd_f32s(by_sample).0.as_chunks::<VECTORS>().0;
        let sums = P::as_simd_f32s(&self.sums[0]).0.as_chunks::<VECTORS>().0[0];
        for (offset, &scale) in scales.iter().enumerate() {
            let (calls, mut of_called) = (&columns[offset], sums);
            for &gap in &calls.gaps {
                for (sum, &value) in of_called.iter_mut().zip(&by_sample[gap as usize]) {
                    *sum = simd.sub_f32s(*sum, value);
                }
            }
            for (sum, product) in of_called.iter_mut().zip(products[offset]) {
                let centring = simd.mul_f32s(simd.splat_f32s(calls.mean), *sum);
                *sum = simd.sub_f32s(simd.to_floats(product), centring);
            }
            self.lanes.offer(
                simd,
                (first + offset, calls.rounding, scale),
                of_called,
                #[inline(always)]
                |residual, product| {
                    let (digits, length) = residuals[residual];
                    Some(design.tightened(first + offset, residual).unwrap_or_else(
                        #[inline(always)]
                        || digits.fine_bound((simd, quads), calls, (product, length)),
                    ))
                },
            );
        }
    }

    /// The inner products with the copies, in quanta.
    #[inline(always)]
    fn multiply<P: PairProducts, const VECTORS: usize>(
        &self,
        (simd, quads): (P, impl QuadProducts<P>),
        tiles: &[[Calls; TILE]],
    ) -> [[[P::i32s; VECTORS]; TILE]; TILES_AT_ONCE] {
        let mut totals = [[[simd.splat_i32s(0); VECTORS]; TILE]; TILES_AT_ONCE];
        for first in (0..self.values.steps()).step_by(STEPS_AT_ONCE) {
            for (tile, totals) in tiles.iter().zip(&mut totals) {
                let mut copies: [&[u8]; TILE] = [&[]; TILE];
                copies.iter_mut().zip(tile).for_each(|(own, calls)| *own = &calls.copies[0]);
                let steps = first..self.values.steps().min(first + STEPS_AT_ONCE);
                self.values.add::<P, VECTORS, STEPS_BETWEEN_CARRIES>(
                    (simd, quads),
                    copies,
                    steps,
                    totals,
                );
            }
        }
        totals
    }
}
