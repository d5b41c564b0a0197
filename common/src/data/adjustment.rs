//! The span of the adjustment terms, which X and Y are projected off.

use faer::Mat;
use ndarray::{ArrayView1, ArrayView2};
use serde::{Deserialize, Serialize};

use super::centring::{Centre, Split};
use crate::kernels::{Rows, add_scaled, dot};

/// A variable with less than this share of its length outside the span lies in it. That admits a
/// combination of terms that was saved with seven digits.
pub(super) const IN_SPAN: f64 = 1e-6;

/// What became of one column of the adjustment.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct TermFit {
    pub mean: f64,
    /// It is constant, or a combination of earlier terms, and has no coefficient of its own.
    pub redundant: bool,
}

/// An orthonormal basis of the centred terms.
#[derive(Default)]
pub(crate) struct Adjustment {
    pub(crate) terms: Vec<TermFit>,
    axes: Vec<Axis>,
}

struct Axis {
    fitted: Rows<f64>,
    held_out: Rows<f64>,
    /// The combination of the terms that it is.
    in_terms: Vec<f64>,
}

impl Axis {
    /// `None` if the values are constant.
    fn new(values: ArrayView1<f64>, centre: Centre, split: Split, terms: usize) -> Option<Self> {
        (!centre.is_constant()).then(|| {
            let mut axis = Self {
                fitted: Rows::zeros(1, split.fitted.len()),
                held_out: Rows::zeros(1, split.held_out.len()),
                in_terms: vec![0.0; terms],
            };
            centre.write(values, split.fitted, 0.0, &mut axis.fitted[0]);
            centre.write(values, split.held_out, 0.0, &mut axis.held_out[0]);
            axis
        })
    }
}

impl Adjustment {
    pub(super) fn new(terms: ArrayView2<f64>, split: Split) -> Self {
        let mut adjustment = Self::default();
        for (term, values) in terms.outer_iter().enumerate() {
            let centre = Centre::of(values, split.fitted);
            let axis = Axis::new(values, centre, split, terms.nrows()).and_then(|mut axis| {
                axis.in_terms[term] = centre.spread.recip();
                adjustment.orthonormal(axis)
            });
            adjustment.terms.push(TermFit { mean: centre.mean, redundant: axis.is_none() });
            adjustment.axes.extend(axis);
        }
        adjustment
    }

    /// Adjusts for a factor that new samples will not come with. What the terms do not explain of
    /// it has no coefficient, so a prediction takes that part to be average.
    pub(super) fn add_factor(&mut self, values: ArrayView1<f64>, split: Split) {
        let axis = Axis::new(values, Centre::of(values, split.fitted), split, self.terms.len());
        if let Some(mut axis) = axis.and_then(|axis| self.orthonormal(axis)) {
            axis.in_terms.fill(0.0);
            self.axes.push(axis);
        }
    }

    /// Each has the values of the fitted samples, and of the held-out ones.
    pub(super) fn axes(&self) -> impl Iterator<Item = [&[f64]; 2]> {
        self.axes.iter().map(|axis| [&axis.fitted[0], &axis.held_out[0]])
    }

    /// The intercept and the axes, one a column.
    pub(super) fn basis(&self, samples: usize) -> Mat<f64> {
        Mat::from_fn(samples, 1 + self.rank(), |i, j| match j.checked_sub(1) {
            Some(axis) => self.axes[axis].fitted[0][i],
            None => (samples as f64).sqrt().recip(),
        })
    }

    fn orthonormal(&self, mut axis: Axis) -> Option<Axis> {
        let length = |axis: &Axis| dot(&axis.fitted[0], &axis.fitted[0]).sqrt();
        let whole = length(&axis);
        // A second pass removes what rounding leaves of the first.
        for _ in 0..2 {
            let loadings = self.project_off(&mut axis.fitted[0], &mut axis.held_out[0]);
            for (own, removed) in axis.in_terms.iter_mut().zip(self.in_terms(&loadings)) {
                *own -= removed;
            }
        }
        let rest = length(&axis);
        let values = axis.fitted[0].iter_mut().chain(&mut axis.held_out[0]);
        values.chain(&mut axis.in_terms).for_each(|value| *value /= rest);
        (rest > IN_SPAN * whole).then_some(axis)
    }

    /// The degrees of freedom that it uses up.
    pub(super) fn rank(&self) -> usize {
        self.axes.len()
    }

    /// Leaves a centred variable's residual, and returns its loading on each axis.
    pub(super) fn project_off(&self, fitted: &mut [f64], held_out: &mut [f64]) -> Vec<f64> {
        let remove = |axis: &Axis| {
            let loading = dot(fitted, &axis.fitted[0]);
            add_scaled(fitted, -loading, &axis.fitted[0]);
            add_scaled(held_out, -loading, &axis.held_out[0]);
            loading
        };
        self.axes.iter().map(remove).collect()
    }

    /// From loadings on the axes to one coefficient a term.
    pub(crate) fn in_terms(&self, loadings: &[f64]) -> Vec<f64> {
        let mut coefficients = vec![0.0; self.axes.first().map_or(0, |axis| axis.in_terms.len())];
        for (axis, loading) in self.axes.iter().zip(loadings) {
            for (coefficient, part) in coefficients.iter_mut().zip(&axis.in_terms) {
                *coefficient += loading * part;
            }
        }
        coefficients.resize(coefficients.len().max(self.terms.len()), 0.0);
        coefficients
    }
}
