//! A residual, ready to be correlated with columns in any precision.

use std::sync::OnceLock;

use super::digits::{Digits, digits};
use super::{Rounded, RoundedVector, Rows, dot};

pub struct Residual {
    unit: Rows<f64>,
    rounded: OnceLock<Rounded>,
    digits: OnceLock<Digits>,
    length: f64,
    pulled_back: OnceLock<Box<Self>>,
}

impl Residual {
    /// From a single row of values.
    pub(crate) fn new(mut values: Rows<f64>) -> Self {
        let length = dot(&values[0], &values[0]).sqrt();
        let scale = length.max(f64::MIN_POSITIVE).recip();
        values[0].iter_mut().for_each(|value| *value *= scale);
        Self {
            rounded: OnceLock::new(),
            digits: OnceLock::new(),
            unit: values,
            length,
            pulled_back: OnceLock::new(),
        }
    }

    /// From a vector that is followed by its zeros.
    pub(crate) fn of(vector: &[f64]) -> Self {
        let mut values = Rows::zeros(1, vector.len());
        values[0].copy_from_slice(vector);
        Self::new(values)
    }

    /// Its direction as packed genotypes need it, which `map` works out only once. A residual
    /// belongs to one dataset, so it meets no second map.
    pub(crate) fn pulled_back(&self, map: impl FnOnce(&[f64]) -> Vec<f64>) -> &Self {
        self.pulled_back.get_or_init(|| Box::new(Self::of(&map(self.unit()))))
    }

    pub(crate) fn unit(&self) -> &[f64] {
        &self.unit[0]
    }

    pub(crate) fn rounded(&self) -> RoundedVector<'_> {
        let round = || Rounded::new(self.unit().len(), [self.unit()].into_iter());
        self.rounded.get_or_init(round).vector(0)
    }

    pub(crate) fn digits(&self) -> &Digits {
        self.digits.get_or_init(|| digits(self.unit()))
    }

    pub(crate) fn length(&self) -> f64 {
        self.length
    }
}
