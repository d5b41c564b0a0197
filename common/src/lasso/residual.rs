//! A residual, ready to be correlated with columns in either precision.

use crate::kernels::{Rows, dot};

pub(crate) struct Residual {
    unit: Rows<f64>,
    single_precision: Rows<f32>,
    length: f64,
}

impl Residual {
    /// From a single row of values.
    pub(crate) fn new(mut values: Rows<f64>) -> Self {
        let length = dot(&values[0], &values[0]).sqrt();
        let scale = length.max(f64::MIN_POSITIVE).recip();
        let mut single_precision = Rows::zeros(1, values[0].len());
        for (narrow, value) in single_precision[0].iter_mut().zip(&mut values[0]) {
            *value *= scale;
            *narrow = *value as f32;
        }
        Self { unit: values, single_precision, length }
    }

    pub(crate) fn unit(&self) -> &[f64] {
        &self.unit[0]
    }

    pub(crate) fn single_precision(&self) -> &[f32] {
        &self.single_precision[0]
    }

    pub(crate) fn length(&self) -> f64 {
        self.length
    }
}
