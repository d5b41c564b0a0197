//! Packed genotypes as the solvers see them.

use std::borrow::Cow;
use std::sync::Arc;

use super::layout::{Genotypes, write_centred};
use crate::data::columns::Columns;
use crate::kernels::{Residual, Shortlist, dot, padded};
use crate::packed::Packed;

impl Columns for Genotypes {
    fn samples(&self) -> usize {
        self.layout.transform.fitted.len()
    }

    fn lengths(&self) -> &[f64] {
        &self.layout.lengths
    }

    fn unit(&self, j: usize) -> Cow<'_, [f64]> {
        self.some_units(&[j]).remove(0)
    }

    fn some_units(&self, columns: &[usize]) -> Vec<Cow<'_, [f64]>> {
        let of_length_one = |mut values: Vec<f64>| {
            let factor = dot(&values, &values).sqrt().max(f64::MIN_POSITIVE).recip();
            values.iter_mut().for_each(|value| *value *= factor);
            values.into()
        };
        let adjusted = self.layout.transform.apply(columns.iter().map(|&j| self.unadjusted(j)));
        adjusted.into_iter().map(of_length_one).collect()
    }

    fn held_out(&self, j: usize) -> Cow<'_, [f64]> {
        match self.held_out_samples() {
            0 => Cow::Borrowed(&[]),
            _ => self.layout.transform.of_held_out(&self.unadjusted(j)).into(),
        }
    }

    fn unadjusted(&self, j: usize) -> Cow<'_, [f64]> {
        let mut values = vec![0.0; padded(self.store.samples())];
        self.write_unadjusted(j, &mut values);
        values.into()
    }

    fn write_unadjusted(&self, j: usize, values: &mut [f64]) {
        let (row, summary, length) = self.variant(j);
        write_centred(row, summary.mean, length, &mut values[..self.store.samples()]);
    }

    fn adjust<'a>(&self, unadjusted: &'a [f64]) -> Cow<'a, [f64]> {
        self.layout.transform.apply([unadjusted].into_iter()).remove(0).into()
    }

    fn pull_back<'a>(&self, vector: &'a [f64]) -> Cow<'a, [f64]> {
        self.layout.transform.pull_back(vector).into()
    }

    fn screen(&self, scales: &[f32], residuals: &[&Residual], shortlists: &mut [&mut Shortlist]) {
        self.screen_packed(scales, residuals, shortlists);
    }

    fn correlation(&self, j: usize, residual: &Residual) -> f64 {
        self.exact_correlation(j, residual)
    }

    fn correlation_bound(&self, j: usize, residual: &Residual) -> f32 {
        self.exact_bound(j, residual)
    }

    fn correlation_bounds(&self, columns: &[u32], residual: &Residual) -> Vec<f32> {
        self.bounds(columns, residual)
    }

    fn largest_excess(&self, residual: &Residual) -> f32 {
        self.widest_excess(residual)
    }

    fn packed(&self) -> Option<(&Arc<Packed>, Vec<u8>)> {
        Some((&self.store, self.encoded_layout()))
    }
}
