//! What the screens share: each residual has one lane of a vector, where a product becomes a score.

use bytemuck::cast_slice;

use super::pairs::PairProducts;
use super::rounded::Rounding;
use super::shortlist::{Shortlist, Suspect};

/// Columns of the design a tile: with a panel's vectors, their sums fill the registers.
pub(crate) const TILE: usize = 6;
pub(super) const COLUMNS_BETWEEN_CHECKPOINTS: usize = 64 * TILE;
/// The most residuals in a panel, on any processor.
const WIDEST: usize = 64;

/// The columns of a screen.
pub(crate) trait Screened {
    fn samples(&self) -> usize;

    /// A chance to lower the bound for a column and a residual, before it is listed.
    #[inline(always)]
    fn tightened(&self, _column: usize, _residual: usize) -> Option<f32> {
        None
    }
}

/// The columns of the tile that starts here. One that overhangs the design repeats its last column.
#[inline(always)]
pub(super) fn tile_from(first: usize, scales: &[f32]) -> [usize; TILE] {
    std::array::from_fn(|i| first + i.min(scales.len() - 1))
}

pub(super) struct Lanes<'a, 'b> {
    first_residual: usize,
    quanta: [f32; WIDEST],
    margins: [f32; WIDEST],
    norms: [f32; WIDEST],
    floors: [f32; WIDEST],
    shortlists: &'a mut [&'b mut Shortlist],
}

impl<'a, 'b> Lanes<'a, 'b> {
    /// Shares the residuals out among panels, each of which fills the registers.
    pub(super) fn split<P: PairProducts, R>(
        residuals: &'a [R],
        shortlists: &'a mut [&'b mut Shortlist],
        rounding: fn(&R) -> Rounding,
    ) -> impl Iterator<Item = (&'a [R], Self)> {
        let width = P::I32_LANES * P::VECTORS;
        let panels = residuals.chunks(width).zip(shortlists.chunks_mut(width)).enumerate();
        panels.map(move |(panel, (own, shortlists))| {
            (own, Self::new(panel * width, own.iter().map(rounding), shortlists))
        })
    }

    fn new(
        first_residual: usize,
        roundings: impl Iterator<Item = Rounding>,
        shortlists: &'a mut [&'b mut Shortlist],
    ) -> Self {
        let [mut quanta, mut margins, mut norms] = [[0.0; WIDEST]; 3];
        let mut floors = [f32::INFINITY; WIDEST];
        for (lane, (rounding, shortlist)) in roundings.zip(&*shortlists).enumerate() {
            Rounding { quantum: quanta[lane], margin: margins[lane], norm: norms[lane] } = rounding;
            floors[lane] = shortlist.floor;
        }
        Self { first_residual, quanta, margins, norms, floors, shortlists }
    }

    pub(super) fn count(&self) -> usize {
        self.shortlists.len()
    }

    /// Lists a column wherever its products, which are in quanta, put it above the floor. `closer`
    /// may make a better bound of a residual's number and its product.
    #[inline(always)]
    pub(super) fn offer<P: PairProducts, const VECTORS: usize>(
        &mut self,
        simd: P,
        (column, rounding, scale): (usize, Rounding, f32),
        products: [P::f32s; VECTORS],
        closer: impl Fn(usize, f32) -> Option<f32>,
    ) {
        let quantum = simd.splat_f32s(rounding.quantum);
        let (margin, norm) = (simd.splat_f32s(rounding.margin), simd.splat_f32s(rounding.norm));
        let (quanta, floors) = (P::as_simd_f32s(&self.quanta).0, P::as_simd_f32s(&self.floors).0);
        let (margins, norms) = (P::as_simd_f32s(&self.margins).0, P::as_simd_f32s(&self.norms).0);
        let (mut scores, mut above) = (products, 0);
        for (i, score) in scores.iter_mut().enumerate() {
            let size = simd.mul_f32s(simd.mul_f32s(simd.abs_f32s(*score), quantum), quanta[i]);
            let bound = simd.add_f32s(size, simd.mul_f32s(margin, norms[i]));
            let bound = simd.add_f32s(bound, simd.mul_f32s(margins[i], norm));
            *score = simd.mul_f32s(bound, simd.splat_f32s(scale));
            above |= simd.lanes_above(*score, floors[i]) << (i * P::F32_LANES);
        }
        let [scores, products] = [&scores, &products].map(|lanes| cast_slice::<_, f32>(lanes));
        while above != 0 {
            let lane = above.trailing_zeros() as usize;
            above &= above - 1;
            let score = match closer(self.first_residual + lane, products[lane]) {
                Some(bound) if bound * scale <= self.floors[lane] => continue,
                Some(bound) => bound * scale,
                None => scores[lane],
            };
            self.shortlists[lane].push(Suspect { column: column as u32, score });
            self.floors[lane] = self.shortlists[lane].floor;
        }
    }
}
