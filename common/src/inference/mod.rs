//! What follows a fit: tests of its pairs, modules, and the precision matrix. docs/network.md states
//! the methods. In the results, responses and covariates are numbered as in the input.

mod communities;
mod discovery;
mod distribution;
mod modules;
mod pair_tests;
mod precision;
mod results;
#[cfg(test)]
mod tests;

pub(crate) use discovery::q_values_in_any_order;
pub use precision::LARGEST_CYCLIC_PART;
pub use results::*;

use crate::data::{Broadcast, Prepared};
use crate::estimate::Fit;
use crate::network::Network;
use crate::presets::Fitting;
use crate::sharding::Executor;
use crate::sparse::{self, Column, Entry};
use crate::stages::{Regressors, ScaledLasso};

/// What is asked for.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Questions {
    /// The false discovery rate, above 0 and below 1.
    pub level: Option<f64>,
    /// The resolution, above 0, and the seed.
    pub modules: Option<(f64, u64)>,
    pub precision: bool,
}

/// `beta` is the B that `network` was estimated with, from [`beta_of`]. `fit` is told of any response
/// that does not converge.
pub fn infer<E: Executor>(
    prepared: &Prepared,
    (fit, network, beta): (&mut Fit, &Network, &[Column]),
    questions: Questions,
    executor: &mut E,
) -> Result<Inference, E::Error> {
    let (columns, mut fitting) = (&prepared.responses.columns, Fitting::new(prepared, executor));
    let position = |column| columns.binary_search(&column).expect("an edge joins fitted responses");
    let edges = network.edges.iter().map(|edge| (position(edge.source), position(edge.target)));
    let (edges, broadcast): (Vec<_>, _) = (edges.collect(), fitting.broadcast(beta));

    let precision = questions.precision.then(|| precision::estimate(&broadcast, &edges, columns));
    if questions.level.is_none() && questions.modules.is_none() {
        return Ok(Inference { precision, ..Inference::default() });
    }
    let stage = ScaledLasso { on: Regressors::Neighbours };
    let gamma = standardised(fitting.run_on("final neighbours", &stage, &broadcast)?, &broadcast);
    let modules = (questions.modules)
        .map(|(resolution, seed)| modules::find(prepared, &gamma, beta, resolution, seed));
    let tests = (questions.level)
        .map(|level| pair_tests::run(&mut fitting, broadcast, &gamma, &edges, level))
        .transpose()?
        .map(|tests| tests.renumbered(columns));
    fitting.unconverged.iter().for_each(|&k| fit.responses[columns[k]].unconverged = true);
    Ok(Inference { tests, modules, precision })
}

/// A fit's B, over the prepared variables.
pub fn beta_of(fit: &Fit, prepared: &Prepared) -> Vec<Column> {
    let column = |&k: &usize| {
        sparse::sorted(fit.responses[k].covariates.iter().map(|effect| {
            let variant =
                prepared.variant(effect.column).expect("only fitted covariates have effects");
            Entry { index: variant.covariate as u32, value: effect.estimate * variant.scale }
        }))
    };
    prepared.responses.columns.iter().map(column).collect()
}

/// Between residuals of one length, with each neighbour numbered as a response.
fn standardised(mut gamma: Vec<Column>, broadcast: &Broadcast) -> Vec<Column> {
    let (p, lengths) = (broadcast.data().p() as u32, broadcast.residuals().lengths());
    for (column, own) in gamma.iter_mut().zip(lengths) {
        for entry in column {
            entry.index -= p;
            entry.value *= lengths[entry.index as usize] / own;
        }
    }
    gamma
}
