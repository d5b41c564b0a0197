//! Predicts responses from covariates and adjustment terms.

use ndarray::{Array2, ArrayView2};

/// Its variables are the covariates, then the adjustment terms.
#[derive(Debug, Default)]
pub struct Predictor {
    /// One a variable. They stand in for missing values.
    pub means: Vec<f64>,
    /// One a response.
    pub intercepts: Vec<f64>,
    /// For each response, its `(variable, coefficient)`s.
    pub effects: Vec<Vec<(usize, f64)>>,
}

impl Predictor {
    /// Like the matrices that it takes, the result has one variable a row and one sample a column.
    pub fn predict(&self, x: ArrayView2<f64>, adjust: Option<ArrayView2<f64>>) -> Array2<f64> {
        let mut predictions = Array2::zeros((self.intercepts.len(), x.ncols()));
        for (k, mut predicted) in predictions.outer_iter_mut().enumerate() {
            predicted.fill(self.intercepts[k]);
            for &(variable, coefficient) in &self.effects[k] {
                let values = match (variable.checked_sub(x.nrows()), &adjust) {
                    (Some(term), Some(terms)) => terms.row(term),
                    _ => x.row(variable),
                };
                predicted.zip_mut_with(&values, |predicted, &value| {
                    let value = if value.is_nan() { self.means[variable] } else { value };
                    *predicted += coefficient * value;
                });
            }
        }
        predictions
    }
}
