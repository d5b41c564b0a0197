//! The rankings that the figures and tables are made from.

use std::cmp::Reverse;

use amcr_common::inference::{Module, PairTests};
use amcr_common::wording::Exact;
use amcr_common::{Edge, Effect};

use crate::description::{Counts, Description};
use crate::loci::LociFindings;
use crate::q_value::QValue;

pub(crate) struct Findings<'a> {
    pub(crate) description: &'a Description<'a>,
    pub(crate) counts: &'a Counts,
    /// By response, then by covariate.
    pub(crate) coefficients: Vec<Coefficient<'a>>,
    /// The strongest first.
    pub(crate) edges: Vec<Edge>,
    /// Of `edges`, in their order. Empty unless the pairs were tested.
    pub(crate) q_values: Vec<QValue>,
    /// Empty too if none were asked for.
    pub(crate) modules: &'a [Module],
    pub(crate) loci: Option<LociFindings<'a>>,
    /// By response.
    memberships: Vec<Option<Membership>>,
}

#[derive(Clone, Copy)]
pub(crate) struct Membership {
    /// The module's position, which is one less than the number that users know it by.
    pub(crate) module: usize,
    pub(crate) centrality: f64,
}

/// How much passes the test.
pub(crate) struct Passing {
    pub(crate) level: Exact<f64>,
    pub(crate) pairs: usize,
    /// Of the selected ones.
    pub(crate) edges: usize,
    pub(crate) is_doubtful: bool,
}

impl Passing {
    pub(crate) fn new(tests: &PairTests) -> Self {
        Self {
            level: Exact(tests.level),
            pairs: tests.passed.len(),
            edges: tests.of_edges.iter().filter(|test| test.q_value <= tests.level).count(),
            is_doubtful: tests.distribution.is_too_wide,
        }
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Coefficient<'a> {
    pub(crate) covariate: usize,
    pub(crate) response: usize,
    /// Standard deviations of the response, for one of the covariate.
    pub(crate) standardised: f64,
    pub(crate) effect: &'a Effect,
    /// The share of half-samples that select its variant or one in strong linkage with it.
    pub(crate) locus_stability: Option<f64>,
}

impl<'a> Findings<'a> {
    pub(crate) fn new(description: &'a Description<'a>) -> Self {
        let loci = description.genome.as_ref().map(LociFindings::new);
        let by_locus = loci.as_ref().and_then(|found| found.loci.stabilities.as_ref());
        let mut coefficients = Vec::new();
        for (response, fit) in description.fit.responses.iter().enumerate() {
            for (at, effect) in fit.covariates.iter().enumerate() {
                let covariate = effect.column;
                let standardised = effect.estimate
                    * description.fit.covariates[covariate].deviation
                    / fit.deviation;
                let locus_stability = by_locus.and_then(|shares| shares[response][at]);
                coefficients.push(Coefficient {
                    covariate,
                    response,
                    standardised,
                    effect,
                    locus_stability,
                });
            }
        }

        let (unranked, inference) = (&description.network.edges, description.inference);
        let key =
            |edge: &Edge| (strongest_first(edge.partial_correlation), edge.source, edge.target);
        let order = leading(unranked.iter().map(|edge| Some(key(edge))), unranked.len());
        let edges = order.iter().map(|&at| unranked[at]).collect();
        let q_values = (inference.tests.iter())
            .flat_map(|tests| {
                order.iter().map(|&at| QValue::of_pair(tests.of_edges[at].q_value, tests.level))
            })
            .collect();

        let modules = inference.modules.as_deref().unwrap_or_default();
        let mut memberships = vec![None; description.responses.len()];
        for (module, Module { members, .. }) in modules.iter().enumerate() {
            for member in members {
                memberships[member.response] =
                    Some(Membership { module, centrality: member.centrality });
            }
        }
        let counts = &description.counts;
        Self { description, counts, coefficients, edges, q_values, modules, loci, memberships }
    }

    /// If so, the page has two kinds of hotspot to keep apart.
    pub(crate) fn has_trans_tests(&self) -> bool {
        self.loci.as_ref().is_some_and(|found| found.loci.trans.is_some())
    }

    pub(crate) fn membership(&self, response: usize) -> Option<Membership> {
        self.memberships[response]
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
