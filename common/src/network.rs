//! From the columns of Γ to a symmetric network.

use crate::estimate::ResponseFit;

/// When the two regressions of a pair make it an edge.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Rule {
    /// Each selects the other, with one sign.
    Both,
    /// At least one selects the other.
    Either,
}

/// `source` is the earlier column of Y.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Edge {
    pub source: usize,
    pub target: usize,
    pub partial_correlation: f64,
    /// The share of half-samples that select it, if any were drawn.
    pub stability: Option<f64>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Network {
    /// By source, then by target.
    pub edges: Vec<Edge>,
    /// Pairs that select each other with opposite signs.
    pub sign_conflicts: usize,
}

impl Network {
    pub fn symmetrise(responses: &[ResponseFit], rule: Rule) -> Self {
        // γ_sk in standard deviations estimates the partial correlation on its own.
        let standardised = |gamma: f64, s: usize, k: usize| {
            gamma * responses[s].conditional_variance.sqrt()
                / responses[k].conditional_variance.sqrt()
        };
        let mut network = Self { edges: Vec::new(), sign_conflicts: 0 };
        for (k, response) in responses.iter().enumerate() {
            for effect in &response.neighbours {
                let (s, gamma) = (effect.column, effect.estimate);
                let theirs = &responses[s].neighbours;
                let mirror = theirs
                    .binary_search_by_key(&k, |effect| effect.column)
                    .ok()
                    .map(|at| theirs[at].estimate);
                let (correlation, agreed) = match mirror {
                    None => (standardised(gamma, s, k), false),
                    // A mutual pair comes up twice.
                    Some(_) if s < k => continue,
                    Some(mirror) if gamma.signum() == mirror.signum() => {
                        ((gamma * mirror).sqrt().copysign(gamma), true)
                    }
                    Some(mirror) => {
                        network.sign_conflicts += 1;
                        let (ours, theirs) =
                            (standardised(gamma, s, k), standardised(mirror, k, s));
                        (if ours.abs() >= theirs.abs() { ours } else { theirs }, false)
                    }
                };
                if agreed || rule == Rule::Either {
                    network.edges.push(Edge {
                        source: s.min(k),
                        target: s.max(k),
                        partial_correlation: correlation.clamp(-1.0, 1.0),
                        stability: None,
                    });
                }
            }
        }
        network.edges.sort_unstable_by_key(|edge| (edge.source, edge.target));
        network
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::estimate::Effect;

    /// 0–1 agree, 0–2 disagree, only 3 selects 1, and 2–3 agree on more than a correlation can be.
    fn network(rule: Rule) -> (Vec<(usize, usize, f64)>, usize) {
        let response = |conditional_variance, neighbours: &[(usize, f64)]| ResponseFit {
            conditional_variance,
            neighbours: neighbours
                .iter()
                .map(|&(column, estimate)| Effect {
                    column,
                    estimate,
                    refit: None,
                    stability: None,
                })
                .collect(),
            ..ResponseFit::default()
        };
        let responses = [
            response(1.0, &[(1, -0.125), (2, 0.125)]),
            response(4.0, &[(0, -0.5)]),
            response(16.0, &[(0, -1.0), (3, 2.0)]),
            response(16.0, &[(1, 0.75), (2, 1.0)]),
        ];
        let Network { edges, sign_conflicts } = Network::symmetrise(&responses, rule);
        (
            edges.iter().map(|edge| (edge.source, edge.target, edge.partial_correlation)).collect(),
            sign_conflicts,
        )
    }

    #[test]
    fn both_keeps_mutual_pairs_of_one_sign() {
        assert_eq!(network(Rule::Both), (vec![(0, 1, -0.25), (2, 3, 1.0)], 1));
    }

    #[test]
    fn either_keeps_every_pair_with_its_stronger_direction() {
        assert_eq!(
            network(Rule::Either),
            (vec![(0, 1, -0.25), (0, 2, 0.5), (1, 3, 0.375), (2, 3, 1.0)], 1)
        );
    }
}
