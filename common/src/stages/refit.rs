//! Least squares on each response's support, with the standard errors of the paper's Theorem 2.

use super::{Answer, Refit, Regression, Shard, residual_variance};
use crate::lasso::Factor;

pub(super) fn least_squares(shard: &Shard) -> Answer {
    let refits = shard.tasks().map(|(k, support)| {
        let regression = Regression::new(&shard.broadcast, k, support);
        let factor = Factor::least_squares(&regression.gram, support.len());
        let slots = factor.support().iter().copied();
        let variance = residual_variance(factor.refit_rss(), shard.broadcast.data().n, slots.len());
        Refit {
            coefficients: slots
                .clone()
                .map(|slot| regression.in_own_units(slot, factor.refit()[slot]))
                .collect(),
            std_errors: slots
                .map(|slot| {
                    regression.in_own_units(slot, (variance * factor.leverage(slot)).sqrt()).value
                })
                .collect(),
            variance: variance * regression.response_length.powi(2),
        }
    });
    Answer { refits: refits.collect(), ..Answer::default() }
}
