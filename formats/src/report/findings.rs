//! The counts and rankings that the figures and tables are made from.

use std::cmp::Reverse;

use amcr_common::{Edge, Effect};

use crate::results::Results;

pub(super) struct Findings<'a> {
    pub(super) results: &'a Results<'a>,
    /// By response, then by covariate.
    pub(super) coefficients: Vec<Coefficient<'a>>,
    /// The strongest first.
    pub(super) edges: Vec<Edge>,
    /// These three are as [`Results`] counts them.
    pub(super) degrees: Vec<usize>,
    pub(super) reach: Vec<usize>,
    pub(super) duplicates: Vec<usize>,
}

#[derive(Clone, Copy)]
pub(super) struct Coefficient<'a> {
    pub(super) covariate: usize,
    pub(super) response: usize,
    /// Standard deviations of the response, for one of the covariate.
    pub(super) standardised: f64,
    pub(super) effect: &'a Effect,
}

impl<'a> Findings<'a> {
    pub(super) fn new(results: &'a Results<'a>) -> Self {
        let mut coefficients = Vec::new();
        for (response, fit) in results.fit.responses.iter().enumerate() {
            for effect in &fit.covariates {
                let covariate = effect.column;
                let standardised =
                    effect.estimate * results.fit.covariates[covariate].deviation / fit.deviation;
                coefficients.push(Coefficient { covariate, response, standardised, effect });
            }
        }

        let mut edges = results.network.edges.clone();
        edges.sort_unstable_by_key(|edge| {
            (strongest_first(edge.partial_correlation), edge.source, edge.target)
        });
        let (degrees, reach, duplicates) =
            (results.degrees(), results.reach(), results.duplicates());
        Self { results, coefficients, edges, degrees, reach, duplicates }
    }
}

/// A sort key. The bits of numbers that are not negative order as the numbers do.
pub(super) fn strongest_first(value: f64) -> Reverse<u64> {
    Reverse(value.abs().to_bits())
}

/// The positions of the `most` least keys, in order. Ties go to the earlier position.
pub(super) fn leading<K: Ord>(keys: impl Iterator<Item = Option<K>>, most: usize) -> Vec<usize> {
    let mut keyed: Vec<_> = keys.zip(0..).filter_map(|(key, at)| Some((key?, at))).collect();
    if keyed.len() > most {
        keyed.select_nth_unstable(most);
        keyed.truncate(most);
    }
    keyed.sort_unstable();
    keyed.into_iter().map(|(_, at)| at).collect()
}

/// The positions of the `most` largest counts, leaving out zeros.
pub(super) fn largest(counts: &[usize], most: usize) -> Vec<usize> {
    leading(counts.iter().map(|&count| (count > 0).then_some(Reverse(count))), most)
}
