//! A few vectors' worth of residuals in 8 bits, interleaved so that each has one lane.

use std::ops::Range;

use bytemuck::{cast, cast_slice, cast_slice_mut};

use super::Rows;
use super::lanes::TILE;
use super::pairs::PairProducts;
use super::quads::QuadProducts;

/// A step is four samples. Partial sums are carried after a run of `STEPS`.
pub(super) struct QuadPanel {
    steps: usize,
    /// The residuals, rounded up to whole vectors.
    width: usize,
    values: Rows<[i8; 4]>,
    /// What the partial sums of each run start from, unless that is zero.
    starts: Option<Rows<i32>>,
}

impl QuadPanel {
    pub(super) fn new(
        residuals: impl ExactSizeIterator<Item: Iterator<Item = [i8; 4]>>,
        steps: usize,
        per_vector: usize,
    ) -> Self {
        let width = residuals.len().next_multiple_of(per_vector);
        let mut values = Rows::zeros(1, steps * width);
        for (lane, own) in residuals.enumerate() {
            for (across, quad) in values[0][..steps * width].chunks_exact_mut(width).zip(own) {
                across[lane] = quad;
            }
        }
        Self { steps, width, values, starts: None }
    }

    pub(super) fn steps(&self) -> usize {
        self.steps
    }

    /// For each step, the values of every lane.
    pub(super) fn by_step(&self) -> impl Iterator<Item = &[[i8; 4]]> {
        self.values[0].chunks_exact(self.width).take(self.steps)
    }

    /// For columns that have `offset` added to each value. A partial sum may then wrap around on its
    /// way, and is right at the end of its run.
    #[inline(always)]
    pub(super) fn take_off<P: PairProducts, const STEPS: usize>(
        &mut self,
        (simd, quads): (P, impl QuadProducts<P>),
        offset: u8,
    ) {
        let (mut starts, mut negated) =
            (Rows::zeros(1, self.steps.div_ceil(STEPS) * self.width), Rows::zeros(1, self.width));
        let offsets = cast(simd.splat_u32s(u32::from_ne_bytes([offset; 4])));
        for (step, values) in self.by_step().enumerate() {
            let negated: &mut [[i8; 4]] = &mut negated[0][..self.width];
            negated
                .iter_mut()
                .zip(values)
                .for_each(|(own, quad)| *own = quad.map(i8::wrapping_neg));
            let starts = cast_slice_mut(&mut starts[0][step / STEPS * self.width..][..self.width]);
            for (start, &negated) in starts.iter_mut().zip(cast_slice(negated)) {
                *start = quads.add(simd, *start, offsets, negated);
            }
        }
        self.starts = Some(starts);
    }

    /// Adds the columns' products with each residual over some steps, which start with a run.
    #[inline(always)]
    pub(super) fn add<P: PairProducts, const VECTORS: usize, const STEPS: usize>(
        &self,
        (simd, quads): (P, impl QuadProducts<P>),
        tile: [&[u8]; TILE],
        steps: Range<usize>,
        totals: &mut [[P::i32s; VECTORS]; TILE],
    ) {
        let values: &[P::i8s] = cast_slice(&self.values[0][..self.steps * self.width]);
        let runs = values.as_chunks::<VECTORS>().0[steps.clone()].chunks(STEPS);
        let starts: &[P::i32s] = self.starts.as_ref().map_or(&[], |starts| cast_slice(&starts[0]));
        for (run, values) in (steps.start / STEPS..).zip(runs) {
            let mut columns: [&[u32]; TILE] = [&[]; TILE];
            for (column, bytes) in columns.iter_mut().zip(tile) {
                *column = &cast_slice(bytes)[run * STEPS..][..values.len()];
            }
            let start = starts.as_chunks().0.get(run).copied();
            let mut sums = [start.unwrap_or([simd.splat_i32s(0); VECTORS]); TILE];
            for (i, values) in values.iter().enumerate() {
                for (sums, column) in sums.iter_mut().zip(columns) {
                    let bytes = cast(simd.splat_u32s(column[i]));
                    for (sum, &digits) in sums.iter_mut().zip(values) {
                        *sum = quads.add(simd, *sum, bytes, digits);
                    }
                }
            }
            for (totals, sums) in totals.iter_mut().zip(sums) {
                for (total, sum) in totals.iter_mut().zip(sums) {
                    *total = quads.carry(simd, *total, sum);
                }
            }
        }
    }
}
