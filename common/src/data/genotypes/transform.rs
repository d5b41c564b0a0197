//! The linear map T from a variant as it is stored, less its mean, to the covariate that is fitted.
//!
//! It picks the fitted samples, projects off the adjustment and whitens. Since (Tc)ᵀr = cᵀ(Tᵀr), a
//! product with every variant needs it applied only once, to the residual.

use faer::{Mat, MatRef};
use serde::{Deserialize, Serialize};

use crate::data::adjustment::Adjustment;
use crate::data::centring::Split;
use crate::data::remedies::Whitening;
use crate::kernels::{add_scaled, dot, padded};

#[derive(Serialize, Deserialize)]
pub(super) struct Transform {
    /// How many samples the store has.
    pub(super) stored: usize,
    pub(super) fitted: Vec<usize>,
    pub(super) held_out: Vec<usize>,
    fits_all_in_order: bool,
    /// Of the adjustment: the values of the fitted samples, and of the held-out ones.
    axes: Vec<[Vec<f64>; 2]>,
    pub(super) whitening: Option<Whitening>,
}

impl Transform {
    pub(super) fn new(stored: usize, split: Split, adjustment: &Adjustment) -> Self {
        Self {
            stored,
            fitted: split.fitted.to_vec(),
            held_out: split.held_out.to_vec(),
            fits_all_in_order: split.fitted.iter().copied().eq(0..stored),
            axes: adjustment.axes().map(|axis| axis.map(<[f64]>::to_vec)).collect(),
            whitening: None,
        }
    }

    /// For one that came from another process.
    pub(super) fn is_well_formed(&self) -> bool {
        let sizes = [&self.fitted, &self.held_out].map(|samples| padded(samples.len()));
        self.fitted.iter().chain(&self.held_out).all(|&sample| sample < self.stored)
            && self.fits_all_in_order == self.fitted.iter().copied().eq(0..self.stored)
            && self.axes.iter().all(|axis| axis.each_ref().map(Vec::len) == sizes)
            && self.whitening.iter().all(|whitening| whitening.is_for(self.fitted.len()))
    }

    /// Over the fitted samples.
    pub(super) fn axes(&self) -> impl Iterator<Item = &[f64]> {
        self.axes.iter().map(|[fitted, _]| fitted.as_slice())
    }

    /// All of T but the whitening.
    pub(super) fn adjusted(&self, centred: &[f64]) -> Vec<f64> {
        let mut values =
            if self.fits_all_in_order { centred.to_vec() } else { picked(centred, &self.fitted) };
        self.project_off(&mut values);
        values
    }

    /// T of each.
    pub(super) fn apply(&self, centred: impl Iterator<Item: AsRef<[f64]>>) -> Vec<Vec<f64>> {
        let mut all: Vec<_> = centred.map(|centred| self.adjusted(centred.as_ref())).collect();
        if let Some(whitening) = &self.whitening {
            let n = self.fitted.len();
            let whitened = whitening.of(Mat::from_fn(n, all.len(), |i, j| all[j][i]).as_ref());
            for (j, values) in all.iter_mut().enumerate() {
                values[..n].copy_from_slice(whitened.col_as_slice(j));
            }
        }
        all
    }

    /// What the adjustment of the fitted samples leaves of the others. They are not whitened.
    pub(super) fn of_held_out(&self, centred: &[f64]) -> Vec<f64> {
        let (fitted, mut values) = (picked(centred, &self.fitted), picked(centred, &self.held_out));
        for [of_fitted, of_held_out] in &self.axes {
            add_scaled(&mut values, -dot(&fitted, of_fitted), of_held_out);
        }
        values
    }

    /// Tᵀ of a vector over the fitted samples. Its values sum to zero.
    pub(super) fn pull_back(&self, vector: &[f64]) -> Vec<f64> {
        let (n, mut values) = (self.fitted.len(), vector.to_vec());
        if let Some(whitening) = &self.whitening {
            let column = MatRef::from_column_major_slice(&vector[..n], n, 1);
            values[..n].copy_from_slice(whitening.transposed_of(column).col_as_slice(0));
        }
        self.project_off(&mut values);
        let mean = values.iter().sum::<f64>() / n as f64;
        values[..n].iter_mut().for_each(|value| *value -= mean);
        self.as_stored(&values)
    }

    /// Each fitted sample's value in its place in the store, and zero elsewhere.
    pub(super) fn as_stored(&self, values: &[f64]) -> Vec<f64> {
        let mut placed = vec![0.0; padded(self.stored)];
        self.fitted.iter().zip(values).for_each(|(&sample, &value)| placed[sample] = value);
        placed
    }

    fn project_off(&self, values: &mut [f64]) {
        for axis in self.axes() {
            add_scaled(values, -dot(values, axis), axis);
        }
    }
}

fn picked(values: &[f64], samples: &[usize]) -> Vec<f64> {
    let mut picked = Vec::with_capacity(padded(samples.len()));
    picked.extend(samples.iter().map(|&sample| values[sample]));
    picked.resize(padded(samples.len()), 0.0);
    picked
}
