//! Centred variables, held densely in f64.

use std::borrow::Cow;
use std::sync::OnceLock;

use faer::MatRef;

use super::Columns;
use super::products::{MOST_TABULATED, Products};
use crate::kernels::{
    Bytes, Residual, Rounded, Rows, Shortlist, correlation_bound, correlation_bounds, dot, screen,
    screen_bytes,
};

/// Anything shorter is rounding error, whose direction means nothing.
const SHORTEST: f64 = 1e-12;

/// A first look in 7 bits pays if a list keeps at most one column in so many, and if its margin is
/// at most one standard error of a correlation, which takes at most so many samples.
const SELECTIVE: usize = 400;
const MOST_SAMPLES_FOR_BYTES: usize = 1000;

/// The columns of X, of Y or of the residuals. Solvers see only the unit directions, so one set of
/// tolerances serves data in any units.
pub struct Variables {
    samples: usize,
    units: Rows<f64>,
    lengths: Vec<f64>,
    rounded: OnceLock<Rounded>,
    bytes: OnceLock<Bytes>,
    products: OnceLock<Products>,
    held_out_samples: usize,
    /// The values of the samples that a fold holds out, on the scale of the directions.
    held_out: Rows<f64>,
}

impl Variables {
    /// None yet, and room for `count`.
    pub fn with_capacity(samples: usize, count: usize) -> Self {
        let units = Rows::with_capacity(count, samples);
        Self {
            samples,
            units,
            lengths: Vec::new(),
            rounded: OnceLock::new(),
            bytes: OnceLock::new(),
            products: OnceLock::new(),
            held_out_samples: 0,
            held_out: Rows::zeros(0, 0),
        }
    }

    /// Each variable that is added will also have values for this many held-out samples.
    pub fn holding_out(self, samples: usize) -> Self {
        Self { held_out_samples: samples, held_out: Rows::zeros(0, samples), ..self }
    }

    pub fn held_out_samples(&self) -> usize {
        self.held_out_samples
    }

    /// Followed by some zeros, like a direction.
    pub fn held_out(&self, j: usize) -> &[f64] {
        if self.held_out_samples == 0 { &[] } else { &self.held_out[j] }
    }

    pub(crate) fn set_last_held_out(&mut self, values: impl IntoIterator<Item = f64>) {
        if self.held_out_samples > 0 {
            let count = self.count();
            self.held_out.set_count(count);
            self.held_out[count - 1].iter_mut().zip(values).for_each(|(held, value)| *held = value);
        }
    }

    pub fn samples(&self) -> usize {
        self.samples
    }

    pub fn count(&self) -> usize {
        self.lengths.len()
    }

    pub fn lengths(&self) -> &[f64] {
        &self.lengths
    }

    /// The direction of variable j, followed by some zeros.
    #[inline]
    pub fn unit(&self, j: usize) -> &[f64] {
        &self.units[j]
    }

    /// The directions of at most `width` variables, one a column.
    pub(crate) fn block(&self, first: usize, width: usize) -> MatRef<'_, f64> {
        let (width, stride) = (width.min(self.count() - first), self.unit(first).len());
        let values = &self.units.flat()[first * stride..];
        MatRef::from_column_major_slice_with_stride(values, self.samples, width, stride)
    }

    /// Gives variable j other fitted values, in multiples of its present length.
    pub(crate) fn replace(&mut self, j: usize, values: &[f64]) {
        self.forget_derived();
        let unit = &mut self.units[j];
        unit[..values.len()].copy_from_slice(values);
        let length = dot(unit, unit).sqrt().max(SHORTEST);
        unit.iter_mut().for_each(|value| *value /= length);
        self.lengths[j] *= length;
        if self.held_out_samples > 0 {
            self.held_out[j].iter_mut().for_each(|value| *value /= length);
        }
    }

    /// Appends a variable exactly as another process holds it: its direction, then what is held out.
    pub fn push_unit(&mut self, length: f64, values: impl IntoIterator<Item = f64>) {
        let (samples, mut values) = (self.samples, values.into_iter());
        self.new_row()[..samples].iter_mut().zip(&mut values).for_each(|(held, v)| *held = v);
        self.lengths.push(length);
        self.set_last_held_out(values);
    }

    /// Appends variable j of others with the same samples.
    pub(super) fn push_from(&mut self, others: &Self, j: usize) {
        self.new_row().copy_from_slice(others.unit(j));
        self.lengths.push(others.lengths[j]);
        self.set_last_held_out(others.held_out(j).iter().copied());
    }

    /// Appends a variable that `fill` writes over zeros, in multiples of `scale`.
    pub(crate) fn push(&mut self, scale: f64, fill: impl FnOnce(&mut [f64])) {
        let unit = self.new_row();
        fill(unit);
        let length = dot(unit, unit).sqrt();
        let factor = if length < SHORTEST { 0.0 } else { length.recip() };
        unit.iter_mut().for_each(|value| *value *= factor);
        self.lengths.push(scale * length.max(SHORTEST));
    }

    fn new_row(&mut self) -> &mut [f64] {
        self.forget_derived();
        let j = self.count();
        self.units.set_count(j + 1);
        &mut self.units[j]
    }

    fn forget_derived(&mut self) {
        self.rounded.take();
        self.bytes.take();
        self.products.take();
    }

    pub(crate) fn pop(&mut self) {
        self.lengths.pop();
        self.units.set_count(self.count());
    }

    /// The directions again, for screening. Made on first use, since a coordinator needs none.
    pub(crate) fn rounded(&self) -> &Rounded {
        let units = || (0..self.count()).map(|j| self.unit(j));
        self.rounded.get_or_init(|| Rounded::new(self.samples, units()))
    }

    /// Likewise, unless outliers or many samples would leave them too coarse.
    fn bytes(&self) -> Option<&Bytes> {
        let units = || (0..self.count()).map(|j| self.unit(j));
        (self.samples <= MOST_SAMPLES_FOR_BYTES)
            .then(|| self.bytes.get_or_init(|| Bytes::new(self.samples, units())))
            .filter(|bytes| 2.0 * bytes.mean_margin() * (self.samples as f32).sqrt() <= 1.0)
    }
}

impl Columns for Variables {
    fn samples(&self) -> usize {
        self.samples
    }

    fn lengths(&self) -> &[f64] {
        &self.lengths
    }

    fn unit(&self, j: usize) -> Cow<'_, [f64]> {
        Self::unit(self, j).into()
    }

    fn held_out(&self, j: usize) -> Cow<'_, [f64]> {
        Self::held_out(self, j).into()
    }

    fn screen(&self, scales: &[f32], residuals: &[&Residual], shortlists: &mut [&mut Shortlist]) {
        let are_short = shortlists.iter().all(|list| list.is_selective(SELECTIVE, scales.len()));
        if let Some(bytes) = (are_short && !shortlists.is_empty()).then(|| self.bytes()).flatten() {
            return screen_bytes((bytes, self.rounded()), scales, residuals, shortlists);
        }
        let residuals: Vec<_> = residuals.iter().map(|residual| residual.rounded()).collect();
        screen(self.rounded(), scales, &residuals, shortlists);
    }

    fn correlation_bound(&self, j: usize, residual: &Residual) -> f32 {
        correlation_bound(self.rounded().vector(j), residual.rounded())
    }

    fn correlation_bounds(&self, columns: &[u32], residual: &Residual) -> Vec<f32> {
        correlation_bounds(self.rounded(), columns, residual.rounded())
    }

    fn products(&self) -> Option<&Products> {
        let units = || (0..self.count()).map(|j| self.unit(j)).collect::<Vec<_>>();
        (self.count() <= MOST_TABULATED)
            .then(|| self.products.get_or_init(|| Products::new(&units())))
    }

    fn largest_excess(&self, residual: &Residual) -> f32 {
        2.0 * (self.rounded().widest_margin() + residual.rounded().margin())
    }
}
