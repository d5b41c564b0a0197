//! The rankings that the figures and tables are made from.

use std::cmp::Reverse;

use amcr_common::{Edge, Effect};

use crate::description::{Counts, Description};

pub(crate) struct Findings<'a> {
    pub(crate) description: &'a Description<'a>,
    pub(crate) counts: &'a Counts,
    /// By response, then by covariate.
    pub(crate) coefficients: Vec<Coefficient<'a>>,
    /// The strongest first.
    pub(crate) edges: Vec<Edge>,
}

#[derive(Clone, Copy)]
pub(crate) struct Coefficient<'a> {
    pub(crate) covariate: usize,
    pub(crate) response: usize,
    /// Standard deviations of the response, for one of the covariate.
    pub(crate) standardised: f64,
    pub(crate) effect: &'a Effect,
}

impl<'a> Findings<'a> {
    pub(crate) fn new(description: &'a Description<'a>) -> Self {
        let mut coefficients = Vec::new();
        for (response, fit) in description.fit.responses.iter().enumerate() {
            for effect in &fit.covariates {
                let covariate = effect.column;
                let standardised = effect.estimate
                    * description.fit.covariates[covariate].deviation
                    / fit.deviation;
                coefficients.push(Coefficient { covariate, response, standardised, effect });
            }
        }

        let mut edges = description.network.edges.clone();
        edges.sort_unstable_by_key(|edge| {
            (strongest_first(edge.partial_correlation), edge.source, edge.target)
        });
        Self { description, counts: &description.counts, coefficients, edges }
    }

    /// How many responses have a neighbour.
    pub(crate) fn connected_responses(&self) -> usize {
        self.counts.degrees.iter().filter(|&&degree| degree > 0).count()
    }
}

/// A sort key. The bits of numbers that are not negative order as the numbers do.
pub(crate) fn strongest_first(value: f64) -> Reverse<u64> {
    Reverse(value.abs().to_bits())
}

/// The positions of the `most` least keys, in order. Ties go to the earlier position.
pub(crate) fn leading<K: Ord>(keys: impl Iterator<Item = Option<K>>, most: usize) -> Vec<usize> {
    let mut keyed: Vec<_> = keys.zip(0..).filter_map(|(key, at)| Some((key?, at))).collect();
    if keyed.len() > most {
        keyed.select_nth_unstable(most);
        keyed.truncate(most);
    }
    keyed.sort_unstable();
    keyed.into_iter().map(|(_, at)| at).collect()
}

/// The positions of the `most` largest counts, leaving out zeros.
pub(crate) fn largest(counts: &[usize], most: usize) -> Vec<usize> {
    leading(counts.iter().map(|&count| (count > 0).then_some(Reverse(count))), most)
}
