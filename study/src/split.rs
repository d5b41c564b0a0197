//! Trains on some samples and tests on the rest.

use std::collections::BTreeSet;

use amcr_common::{Fit, Input, Network, Prepared, Rule, Status};
use ndarray::{ArrayView2, Axis};
use rand::seq::SliceRandom;

use crate::simulation::stream;
use crate::{FitError, Method, Named};

/// An [`Input`] of all the samples, and the values behind it.
pub struct Observations<'a> {
    pub input: Input<'a>,
    pub x: ArrayView2<'a, f64>,
    pub y: ArrayView2<'a, f64>,
    pub adjust: Option<ArrayView2<'a, f64>>,
}

/// Positions of samples, in order.
pub struct Split {
    pub train: Vec<usize>,
    pub test: Vec<usize>,
}

impl Split {
    /// The split with this index among those that the seed gives.
    pub fn draw(samples: usize, train: usize, seed: u64, index: usize) -> Self {
        let mut order: Vec<usize> = (0..samples).collect();
        // Counted from the top, since folds take the low streams of the same seed.
        order.shuffle(&mut stream(seed, u64::MAX - index as u64));
        let mut split = Self { test: order.split_off(train), train: order };
        split.train.sort_unstable();
        split.test.sort_unstable();
        split
    }

    /// For each method, its test error and the size of what it selects.
    pub fn evaluate(
        &self,
        data: &Observations,
        methods: &[Method],
    ) -> Result<Vec<Named<f64>>, FitError> {
        let training = data.input.of_samples(&self.train);
        let prepared = Prepared::of(&training)?;
        let evaluate = |method: &Method| {
            let fit = method.fit(&training, &prepared)?;
            let effects = || fit.responses.iter().flat_map(|response| &response.covariates);
            let covariates: BTreeSet<_> = effects().map(|effect| effect.column).collect();
            Ok(vec![
                ("test_error", self.test_error(data, &fit, prepared.response_statuses())),
                ("covariates_selected", covariates.len() as f64),
                ("coefficients", effects().count() as f64),
                ("edges", Network::symmetrise(&fit.responses, Rule::Both).edges.len() as f64),
            ])
        };
        methods.iter().map(evaluate).collect()
    }

    /// The mean squared error over the test samples and the responses, where a value was observed.
    fn test_error(&self, data: &Observations, fit: &Fit, statuses: &[Status]) -> f64 {
        let tested = |values: ArrayView2<f64>| values.select(Axis(1), &self.test);
        let terms = data.adjust.map(tested);
        let predicted = fit.predict(tested(data.x).view(), terms.as_ref().map(|t| t.view()));
        let (mut sum, mut count) = (0.0, 0.0);
        for ((k, _), error) in (tested(data.y) - predicted).indexed_iter() {
            if !error.is_nan() && statuses[k] != Status::MostlyMissing {
                sum += error * error;
                count += 1.0;
            }
        }
        sum / count
    }
}
