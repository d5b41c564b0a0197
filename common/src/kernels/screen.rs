//! The product Zᵀ[r₁ … r_b] in f32, reduced to its largest entries as it is computed.
//!
//! A general matrix product would repack Z for every block and write out all (p + q) × b entries.
//! This one reads Z where it lies and keeps a short list for each residual.

use pulp::{Simd, with_simd};

use super::{Rows, arch};

/// A column of the design, and an upper bound on `scale · |correlation|` with the residual.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Suspect {
    pub(crate) column: u32,
    pub(crate) score: f32,
}

impl Suspect {
    #[inline(always)]
    pub(crate) fn strongest_first(a: &Self, b: &Self) -> std::cmp::Ordering {
        // No score is negative, so their bits are in order.
        let rank =
            |suspect: &Self| u64::from(!suspect.score.to_bits()) << 32 | u64::from(suspect.column);
        rank(a).cmp(&rank(b))
    }
}

/// Every column whose score is above `floor`. The floor rises if the list would grow too long.
pub(crate) struct Shortlist {
    pub(crate) suspects: Vec<Suspect>,
    pub(crate) floor: f32,
    /// A rise of the floor leaves this many.
    length: usize,
}

impl Shortlist {
    pub(crate) fn new(floor: f32, length: usize) -> Self {
        Self { suspects: Vec::with_capacity(2 * length), floor, length }
    }

    #[inline(always)]
    fn push(&mut self, suspect: Suspect) {
        self.suspects.push(suspect);
        if self.suspects.len() >= 2 * self.length {
            self.raise_floor();
        }
    }

    #[inline(never)]
    fn raise_floor(&mut self) {
        self.floor =
            self.suspects.select_nth_unstable_by(self.length, Suspect::strongest_first).1.score;
        self.suspects.truncate(self.length);
    }
}

/// Bounds the error of an f32 inner product of two unit vectors of n entries, in any order of
/// summation: twice the textbook bound, which leaves room for rounding the inputs and the scales.
pub(crate) fn rounding_margin(n: usize) -> f32 {
    (n + 4) as f32 * f32::EPSILON
}

/// Fills one shortlist for each residual. `design` holds one unit column a row, with one of
/// `scales` each; the residuals have unit length and `n` entries.
#[with_simd(screen = arch())]
#[inline(always)]
pub(crate) fn screen_with<'a, S: Simd>(
    simd: S,
    design: &'a Rows<f32>,
    scales: &'a [f32],
    n: usize,
    residuals: &'a [&'a [f32]],
    shortlists: &'a mut [&'a mut Shortlist],
) {
    if residuals.is_empty() {
        return;
    }
    let panel_width = S::F32_LANES * if S::REGISTER_COUNT >= 32 { 4 } else { 2 };
    let mut panels: Vec<Panel> = residuals
        .chunks(panel_width)
        .zip(shortlists.chunks_mut(panel_width))
        .map(|(residuals, shortlists)| Panel::new(residuals, shortlists, n, S::F32_LANES))
        .collect();
    for (tile, scales) in scales.chunks(TILE).enumerate() {
        // A tile that overhangs the design repeats its last column.
        let columns = std::array::from_fn(|i| &design[tile * TILE + i.min(scales.len() - 1)][..n]);
        for panel in &mut panels {
            match panel.floors.len() / S::F32_LANES {
                1 => panel.multiply::<S, 1>(simd, columns, scales, tile * TILE),
                2 => panel.multiply::<S, 2>(simd, columns, scales, tile * TILE),
                3 => panel.multiply::<S, 3>(simd, columns, scales, tile * TILE),
                _ => panel.multiply::<S, 4>(simd, columns, scales, tile * TILE),
            }
        }
    }
}

/// Columns of the design a tile: with a panel's vectors, their sums fill the registers.
const TILE: usize = 6;

/// A few vectors' worth of residuals, interleaved so that each has one lane.
struct Panel<'a, 'b> {
    samples: Rows<f32>,
    floors: Vec<f32>,
    shortlists: &'a mut [&'b mut Shortlist],
}

impl<'a, 'b> Panel<'a, 'b> {
    fn new(
        residuals: &[&[f32]],
        shortlists: &'a mut [&'b mut Shortlist],
        n: usize,
        lanes: usize,
    ) -> Self {
        let width = residuals.len().next_multiple_of(lanes);
        let mut samples = Rows::zeros(1, n * width);
        for (i, sample) in samples[0].chunks_exact_mut(width).take(n).enumerate() {
            for (value, residual) in sample.iter_mut().zip(residuals) {
                *value = residual[i];
            }
        }
        let mut floors: Vec<f32> = shortlists.iter().map(|shortlist| shortlist.floor).collect();
        floors.resize(width, f32::INFINITY);
        Self { samples, floors, shortlists }
    }

    #[inline(always)]
    fn multiply<S: Simd, const VECTORS: usize>(
        &mut self,
        simd: S,
        columns: [&[f32]; TILE],
        scales: &[f32],
        first_column: usize,
    ) {
        let n = columns[0].len();
        let samples = &S::as_simd_f32s(self.samples.flat()).0.as_chunks::<VECTORS>().0[..n];
        let columns = columns.map(|column| &column[..n]);
        let mut sums = [[simd.splat_f32s(0.0); VECTORS]; TILE];
        for i in 0..n {
            for column in 0..TILE {
                let value = simd.splat_f32s(columns[column][i]);
                for vector in 0..VECTORS {
                    sums[column][vector] =
                        simd.mul_add_e_f32s(value, samples[i][vector], sums[column][vector]);
                }
            }
        }

        let margin = simd.splat_f32s(rounding_margin(n));
        for (offset, (mut scores, &scale)) in sums.into_iter().zip(scales).enumerate() {
            for score in &mut scores {
                *score = simd
                    .mul_f32s(simd.add_f32s(simd.abs_f32s(*score), margin), simd.splat_f32s(scale));
            }
            let scores: &[f32] = bytemuck::cast_slice(&scores);
            let floors = &mut self.floors[..scores.len()];
            let mut above = 0_u64;
            for (lane, (score, floor)) in scores.iter().zip(&*floors).enumerate() {
                above |= u64::from(score > floor) << lane;
            }
            while above != 0 {
                let lane = above.trailing_zeros() as usize;
                above &= above - 1;
                let shortlist = &mut *self.shortlists[lane];
                shortlist
                    .push(Suspect { column: (first_column + offset) as u32, score: scores[lane] });
                floors[lane] = shortlist.floor;
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::kernels::{dot, on_each_instruction_set};
    use crate::testing::{random_variables, seeded};

    proptest! {
        #![proptest_config(seeded(24))]

        #[test]
        fn no_column_scores_above_its_listed_bound_or_the_floor(
            seed: u64, n in 10..70_usize, columns in 1..90_usize, count in 1..140_usize, length in 1..9_usize,
        ) {
            let design = random_variables(seed, n, columns);
            let residuals = random_variables(!seed, n, count);
            let scales: Vec<f32> = (0..columns).map(|j| 1.0 / (1 + j % 3) as f32).collect();
            let rows: Vec<_> = (0..count).map(|k| &residuals.single_precision()[k]).collect();
            on_each_instruction_set(|| {
                let mut lists: Vec<_> = (0..count).map(|_| Shortlist::new(0.01, length)).collect();
                screen(design.single_precision(), &scales, n, &rows, &mut lists.iter_mut().collect::<Vec<_>>());
                for (k, list) in lists.iter().enumerate() {
                    assert!(list.suspects.len() < 2 * length);
                    assert!(list.floor == 0.01 || list.suspects.len() >= length);
                    for (j, &scale) in scales.iter().enumerate() {
                        let exact = dot(design.unit(j), residuals.unit(k)).abs() * f64::from(scale);
                        match list.suspects.iter().find(|suspect| suspect.column as usize == j) {
                            Some(listed) => assert!((0.0..1e-4).contains(&(f64::from(listed.score) - exact))),
                            None => assert!(exact <= f64::from(list.floor)),
                        }
                    }
                }
            });
        }
    }
}
