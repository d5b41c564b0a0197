//! One replication of a simulation, and means over many.

use amcr_engine::{Array, CheckedSettings, Dataset, Error};

use crate::divergence::precision_scores;
use crate::score::{Named, Scores, test_scores};
use crate::simulation::{Design, Simulation};
use crate::truth::{pairs_of, pattern_of, precision_of};

/// Each method's scores on the data that this seed gives.
pub fn replicate(
    design: Design,
    seed: u64,
    methods: &[CheckedSettings],
) -> Result<Vec<Scores>, Error> {
    let simulation = Simulation::new(design, seed);
    let (truth, (x, y)) = (simulation.truth(), simulation.matrices());
    let data = Dataset::from_arrays(Array::new(x.reversed_axes()), Array::new(y.reversed_axes()))?;
    let Design { p, q, .. } = design;
    let score = |settings| {
        let outcome = amcr_engine::fit(data.clone(), settings)?;
        let has = |table| outcome.table_names().any(|name| name == table);
        let mut scores = Scores::new(&pattern_of(&outcome, p, q)?, &truth, p, q);
        if has("edge_tests") {
            scores.edge_tests = test_scores(pairs_of(&outcome.table("edge_tests")?, q)?, &truth, q);
        }
        if has("precision") {
            let estimate = precision_of(&outcome.table("precision")?, q)?;
            let omega = simulation.omega().upper_triangle().map(|(s, k, value)| ((s, k), value));
            scores.precision = precision_scores(&estimate, &omega.collect(), q).0;
        }
        Ok(scores)
    };
    methods.iter().map(score).collect()
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Mean {
    pub mean: f64,
    /// NaN for a single value.
    pub standard_error: f64,
}

impl Mean {
    /// Leaves out NaN, the score of a replication that had nothing to find or to measure.
    fn of(values: impl IntoIterator<Item = f64>) -> Self {
        let values: Vec<f64> = values.into_iter().filter(|value| !value.is_nan()).collect();
        let count = values.len() as f64;
        let mean = values.iter().sum::<f64>() / count;
        let squares: f64 = values.iter().map(|value| (value - mean).powi(2)).sum();
        Self { mean, standard_error: (squares / (count - 1.0) / count).sqrt() }
    }

    /// Of each score, in lists that have the same names.
    pub fn of_each<'a>(lists: impl Iterator<Item = &'a Named<f64>> + Clone) -> Named<Self> {
        let names = lists.clone().take(1).flatten().enumerate();
        names.map(|(at, (name, _))| (*name, Self::of(lists.clone().map(|l| l[at].1)))).collect()
    }
}

impl Scores<Mean> {
    pub fn mean_of<'a>(replications: impl Iterator<Item = &'a Scores> + Clone) -> Self {
        Self {
            coefficients: Mean::of_each(replications.clone().map(|scores| &scores.coefficients)),
            network: Mean::of_each(replications.clone().map(|scores| &scores.network)),
            edge_tests: Mean::of_each(replications.clone().map(|scores| &scores.edge_tests)),
            precision: Mean::of_each(replications.map(|scores| &scores.precision)),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_standard_error_is_that_of_the_mean() {
        assert_eq!(Mean::of([1.0, f64::NAN, 5.0]), Mean { mean: 3.0, standard_error: 2.0 });
        assert!(Mean::of([1.0]).standard_error.is_nan());
    }
}
