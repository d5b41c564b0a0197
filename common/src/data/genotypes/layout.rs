//! What is kept of each variant beside its packed values.

use std::sync::Arc;

use pulp::{Simd, with_simd};
use serde::{Deserialize, Serialize};

use super::transform::Transform;
use crate::kernels::{arch, dot_with};
use crate::order::{median, spread};
use crate::packed::{CHUNK, Packed, Row};

/// A variant's bound is loose if it is inflated so many times as much as is typical.
const LOOSE_FROM: f32 = 2.0;

/// Covariates that stay packed. A missing value is its variant's mean.
pub struct Genotypes {
    pub(super) store: Arc<Packed>,
    pub(super) layout: Layout,
    /// Of most variants.
    pub(super) typical_inflation: f32,
    pub(super) are_all_calls: bool,
}

#[derive(Serialize, Deserialize)]
pub(super) struct Layout {
    pub(super) transform: Transform,
    pub(super) variants: Vec<Summary>,
    /// After the transform.
    pub(super) lengths: Vec<f64>,
}

/// Of a variant in the fitted samples.
#[derive(Clone, Copy, Serialize, Deserialize)]
pub(super) struct Summary {
    pub(super) mean: f64,
    /// In the store.
    pub(super) row: u32,
    /// Its centred length, over that after the transform. Errors of rounding grow by as much.
    pub(super) inflation: f32,
    /// The length of its longest stretch, as a share of the whole.
    pub(super) reach: f32,
}

impl Genotypes {
    pub(super) fn new(store: Arc<Packed>, layout: Layout) -> Self {
        let variants = &layout.variants;
        let mut some: Vec<_> =
            spread(variants.len(), 1000).map(|j| f64::from(variants[j].inflation)).collect();
        let typical_inflation = if some.is_empty() { 1.0 } else { median(&mut some) as f32 };
        let are_all_calls =
            variants.iter().all(|own| store.row(own.row as usize).calls().is_some());
        Self { store, layout, typical_inflation, are_all_calls }
    }

    /// From what [`crate::Columns::packed`] gave in another process. `None` unless the two agree.
    pub fn received(store: Arc<Packed>, layout: &[u8]) -> Option<Self> {
        let config = bincode::config::standard();
        let (layout, _): (Layout, _) = bincode::serde::decode_from_slice(layout, config).ok()?;
        let agree = layout.transform.stored == store.samples()
            && layout.transform.is_well_formed()
            && layout.lengths.len() == layout.variants.len()
            && layout.variants.iter().all(|variant| (variant.row as usize) < store.count());
        agree.then(|| Self::new(store, layout))
    }

    pub(super) fn encoded_layout(&self) -> Vec<u8> {
        bincode::serde::encode_to_vec(&self.layout, bincode::config::standard())
            .expect("plain data can be written to memory")
    }

    pub fn held_out_samples(&self) -> usize {
        self.layout.transform.held_out.len()
    }

    /// No variant's bound is listed with more inflation than this.
    pub(super) fn tolerated_inflation(&self) -> f32 {
        LOOSE_FROM * self.typical_inflation
    }

    #[inline(always)]
    pub(super) fn variant(&self, j: usize) -> (Row<'_>, Summary, f64) {
        let summary = self.layout.variants[j];
        (self.store.row(summary.row as usize), summary, self.layout.lengths[j])
    }
}

/// Over all the stored samples: the distances from the mean, in multiples of `length`.
#[with_simd(write_centred = arch())]
#[inline(always)]
pub(super) fn write_centred_with<'a, S: Simd>(
    _simd: S,
    row: Row<'a>,
    mean: f64,
    length: f64,
    values: &'a mut [f64],
) {
    let (per_step, per_length) = (row.steps().recip(), length.recip());
    row.write(0, values, 0.0, |steps| (steps * per_step - mean) * per_length);
}

/// Of the distances from the mean with a vector over the stored samples.
#[with_simd(centred_product = arch())]
#[inline(always)]
pub(super) fn centred_product_with<'a, S: Simd>(
    simd: S,
    row: Row<'a>,
    samples: usize,
    mean: f64,
    vector: &'a [f64],
) -> f64 {
    const AT_ONCE: usize = 4 * CHUNK;
    let (mut values, per_step, mut sum) = ([0.0; AT_ONCE], row.steps().recip(), 0.0);
    for (first, part) in (0..samples).step_by(AT_ONCE).zip(vector.chunks(AT_ONCE)) {
        let (present, padding) = values.split_at_mut(AT_ONCE.min(samples - first));
        row.write(first, present, 0.0, |steps| steps * per_step - mean);
        padding.iter_mut().take(8).for_each(|value| *value = 0.0);
        sum += dot_with(simd, &values[..part.len()], part);
    }
    sum
}
