//! What to fit. Each estimator carries only the settings that apply to it.

use std::num::NonZeroUsize;

/// One penalty for the covariates and one for the neighbours. Infinity selects nothing.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Penalties([f64; 2]);

impl Penalties {
    /// `None` if either is negative or not a number.
    pub fn new(covariates: f64, neighbours: f64) -> Option<Self> {
        (covariates >= 0.0 && neighbours >= 0.0).then_some(Self([covariates, neighbours]))
    }

    pub fn both(self) -> [f64; 2] {
        self.0
    }
}

/// Penalties left as `None` are tuned.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Estimator {
    Default {
        penalties: Option<Penalties>,
        rounds: NonZeroUsize,
    },
    Paper {
        initial_penalties: Option<Penalties>,
        penalties: Option<Penalties>,
    },
    /// Step 1 of the `paper` preset, taken as the answer.
    Separate {
        initial_penalties: Option<Penalties>,
    },
}
