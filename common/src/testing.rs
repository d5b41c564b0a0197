//! Seeded data for the tests.

use std::convert::Infallible;
use std::num::NonZeroUsize;

use ndarray::Array2;
use proptest::test_runner::{Config, RngSeed};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rand_distr::StandardNormal;

use crate::sharding::{Collector, OpaqueTask, Solved, Stage, Task};
use crate::stages::catalogue;
use crate::{Estimator, Executor, Fit, Input, Prepared, Variables};

pub(crate) const DEFAULT: Estimator =
    Estimator::Default { penalties: None, rounds: NonZeroUsize::new(2).unwrap() };
pub(crate) const PAPER: Estimator = Estimator::Paper { initial_penalties: None, penalties: None };
pub(crate) const SEPARATE: Estimator = Estimator::Separate { initial_penalties: None };

pub(crate) fn seeded(cases: u32) -> Config {
    Config {
        rng_seed: RngSeed::Fixed(2013),
        failure_persistence: None,
        ..Config::with_cases(cases)
    }
}

pub(crate) fn random_variables(seed: u64, n: usize, count: usize) -> Variables {
    let mut random = ChaCha8Rng::seed_from_u64(seed);
    let mut variables = Variables::with_capacity(n, count);
    for _ in 0..count {
        variables.push(1.0, |values| values[..n].fill_with(|| random.sample(StandardNormal)));
    }
    variables
}

pub(crate) fn random_matrix(seed: u64, count: usize, n: usize) -> Array2<f64> {
    let mut random = ChaCha8Rng::seed_from_u64(seed);
    Array2::from_shape_simple_fn((count, n), || random.sample(StandardNormal))
}

/// One variable a row.
#[derive(Clone)]
pub(crate) struct Study {
    pub(crate) x: Array2<f64>,
    pub(crate) y: Array2<f64>,
}

impl Study {
    /// Markers that mostly repeat the one before, two effects a response, and a chain of errors.
    pub(crate) fn linked(seed: u64, n: usize, p: usize, q: usize) -> Self {
        let mut random = ChaCha8Rng::seed_from_u64(seed);
        let (mut x, mut y) = (Array2::zeros((p, n)), Array2::zeros((q, n)));
        for i in 0..n {
            let (mut allele, mut error) = (i % 2 == 0, 0.0);
            for j in 0..p {
                x[[j, i]] = f64::from(allele);
                allele ^= random.random_bool(0.1);
            }
            for k in 0..q {
                error = 0.7 * error + 0.5 * random.sample::<f64, _>(StandardNormal);
                y[[k, i]] = error;
            }
        }
        for mut response in y.outer_iter_mut() {
            for _ in 0..2 {
                response
                    .scaled_add(random.random_range(-2.0..2.0), &x.row(random.random_range(0..p)));
            }
        }
        Self { x, y }
    }

    pub(crate) fn input(&self) -> Input<'_> {
        Input::new(self.x.view(), self.y.view())
    }

    pub(crate) fn prepared(&self) -> Prepared {
        Prepared::of(&self.input()).unwrap()
    }

    pub(crate) fn fit(&self, estimator: Estimator) -> Fit {
        let Ok(fit) = crate::fit(&self.prepared(), estimator, &mut InOrder);
        fit
    }
}

/// Sends each shard and answer through its bytes and its checks, as a cluster does.
pub(crate) struct InOrder;

impl Executor for InOrder {
    type Error = Infallible;

    fn run<S: Stage>(&mut self, task: &Task<S>) -> Result<Solved<S::Answer>, Infallible> {
        let mut collector = Collector::new(task);
        for block in 0..task.block_count() {
            let answer = catalogue().solve(&collector.shard(block), task.broadcast).unwrap();
            assert!(collector.take_answer(block, &answer), "{}", task.name);
        }
        Ok(collector.into_joined())
    }
}
