//! How near an estimate is to the truth, from the non-zeros alone.

use std::collections::{BTreeMap, BTreeSet};

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Coefficient {
    pub covariate: usize,
    pub response: usize,
    pub beta: f64,
}

/// A B and a network, true or estimated.
pub struct Pattern {
    /// By covariate and response.
    pub(crate) beta: BTreeMap<(usize, usize), f64>,
    edges: BTreeSet<(usize, usize)>,
}

impl Pattern {
    /// A pair may be in either order. One on the diagonal is no edge.
    pub fn new(
        beta: impl IntoIterator<Item = Coefficient>,
        edges: impl IntoIterator<Item = (usize, usize)>,
    ) -> Self {
        let non_zeros = beta.into_iter().filter(|entry| entry.beta != 0.0);
        Self {
            beta: non_zeros.map(|entry| ((entry.covariate, entry.response), entry.beta)).collect(),
            edges: edges
                .into_iter()
                .filter(|(s, k)| s != k)
                .map(|(s, k)| (s.min(k), s.max(k)))
                .collect(),
        }
    }
}

/// Scores by name, in a fixed order. A share of nothing is NaN.
pub type Named<T> = Vec<(&'static str, T)>;

#[derive(Clone, Debug, PartialEq)]
pub struct Scores<T = f64> {
    pub coefficients: Named<T>,
    pub network: Named<T>,
    /// Empty unless the pairs were tested.
    pub edge_tests: Named<T>,
    /// Empty unless Ω was estimated.
    pub precision: Named<T>,
}

impl Scores {
    /// For p covariates and q responses.
    pub fn new(estimate: &Pattern, truth: &Pattern, p: usize, q: usize) -> Self {
        let (p, q) = (p as f64, q as f64);
        let hits = estimate.beta.keys().filter(|entry| truth.beta.contains_key(entry)).count();
        let b = Confusion::new([hits, estimate.beta.len(), truth.beta.len()], p * q);
        // Each edge is two entries of Ω.
        let hits = estimate.edges.intersection(&truth.edges).count();
        let entries = [hits, estimate.edges.len(), truth.edges.len()].map(|edges| 2 * edges);
        let network = Confusion::new(entries, q * (q - 1.0));
        let with_diagonal = Confusion { true_positives: network.true_positives + q, ..network };
        let [squared_error, norm_1, norm_inf] = norms(estimate, truth);
        Self {
            coefficients: vec![
                ("squared_error", squared_error),
                ("frobenius", squared_error.sqrt()),
                ("norm_1", norm_1),
                ("norm_inf", norm_inf),
                ("dist", b.wrong_share()),
                ("spe", b.specificity()),
                ("sen", b.sensitivity()),
                ("mcc", b.matthews()),
                ("false_share", b.false_share()),
            ],
            network: vec![
                ("dist", with_diagonal.wrong_share()),
                ("spe", network.specificity()),
                ("sen", network.sensitivity()),
                ("mcc", network.matthews()),
                ("false_share", network.false_share()),
                ("sen_with_diagonal", with_diagonal.sensitivity()),
                ("mcc_with_diagonal", with_diagonal.matthews()),
            ],
            edge_tests: Vec::new(),
            precision: Vec::new(),
        }
    }
}

/// Of the pairs that passed their tests, among q responses.
pub(crate) fn test_scores(passed: Vec<(usize, usize)>, truth: &Pattern, q: usize) -> Named<f64> {
    let (passed, q) = (Pattern::new([], passed).edges, q as f64);
    let hits = passed.intersection(&truth.edges).count();
    let tests = Confusion::new([hits, passed.len(), truth.edges.len()], q * (q - 1.0) / 2.0);
    vec![
        ("false_share", tests.false_share()),
        ("power", tests.sensitivity()),
        ("any_passed", f64::from(!passed.is_empty())),
    ]
}

/// Of Δ = B̂ − B: the sum of squares, and the largest sums of sizes in a column and in a row.
fn norms(estimate: &Pattern, truth: &Pattern) -> [f64; 3] {
    let mut delta = estimate.beta.clone();
    for (&entry, beta) in &truth.beta {
        *delta.entry(entry).or_default() -= beta;
    }
    let largest_sum = |line: fn(&(usize, usize)) -> usize| {
        let mut sums = BTreeMap::<usize, f64>::new();
        for (entry, error) in &delta {
            *sums.entry(line(entry)).or_default() += error.abs();
        }
        sums.into_values().fold(0.0, f64::max)
    };
    [
        delta.values().fold(0.0, |sum, error| sum + error * error),
        largest_sum(|&(_, response)| response),
        largest_sum(|&(covariate, _)| covariate),
    ]
}

/// Counts are floats, since their products pass 2⁶⁴.
#[derive(Clone, Copy)]
struct Confusion {
    true_positives: f64,
    false_positives: f64,
    false_negatives: f64,
    true_negatives: f64,
}

impl Confusion {
    fn new(counts: [usize; 3], entries: f64) -> Self {
        let [hits, selected, real] = counts.map(|count| count as f64);
        Self {
            true_positives: hits,
            false_positives: selected - hits,
            false_negatives: real - hits,
            true_negatives: entries - selected - real + hits,
        }
    }

    fn wrong_share(self) -> f64 {
        let wrong = self.false_positives + self.false_negatives;
        wrong / (wrong + self.true_positives + self.true_negatives)
    }

    fn specificity(self) -> f64 {
        self.true_negatives / (self.true_negatives + self.false_positives)
    }

    fn sensitivity(self) -> f64 {
        self.true_positives / (self.true_positives + self.false_negatives)
    }

    /// Zero when nothing is selected.
    fn false_share(self) -> f64 {
        self.false_positives / (self.true_positives + self.false_positives).max(1.0)
    }

    /// Zero when all or nothing is selected, or true.
    fn matthews(self) -> f64 {
        let (tp, fp) = (self.true_positives, self.false_positives);
        let (tn, missed) = (self.true_negatives, self.false_negatives);
        let margins = (tp + missed) * (tn + fp) * (tp + fp) * (tn + missed);
        (tp * tn - fp * missed) / margins.max(1.0).sqrt()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn pattern(beta: &[(usize, usize, f64)], edges: &[(usize, usize)]) -> Pattern {
        let entry = |&(covariate, response, beta)| Coefficient { covariate, response, beta };
        Pattern::new(beta.iter().map(entry), edges.iter().copied())
    }

    #[track_caller]
    fn assert_values(scores: &Named<f64>, expected: &[f64]) {
        assert_eq!(scores.len(), expected.len());
        for ((name, score), expected) in scores.iter().zip(expected) {
            assert!((score - expected).abs() < 1e-12, "{name} is {score}, not {expected}");
        }
    }

    #[test]
    fn a_small_case_scores_as_it_does_on_paper() {
        let truth = pattern(&[(0, 0, 1.0), (0, 1, -2.0), (1, 3, 0.5)], &[(0, 1), (2, 3)]);
        let estimate = pattern(&[(0, 0, 0.5), (1, 1, 1.0), (1, 2, 0.0)], &[(1, 0), (0, 2), (0, 3)]);
        let scores = Scores::new(&estimate, &truth, 2, 4);
        let (root, mcc) = (5.5_f64.sqrt(), 2.0 / 180_f64.sqrt());
        assert_values(&scores.coefficients, &[5.5, root, 3.0, 2.5, 0.375, 0.8, 1. / 3., mcc, 0.5]);
        let with_diagonal = 16.0 / 3840_f64.sqrt();
        assert_values(&scores.network, &[0.375, 0.5, 0.5, 0.0, 2. / 3., 0.75, with_diagonal]);
    }

    #[test]
    fn tests_are_scored_by_the_pairs_that_pass() {
        let truth = pattern(&[], &[(0, 1), (2, 3)]);
        assert_values(&test_scores(vec![(1, 0), (0, 2), (0, 3)], &truth, 4), &[2. / 3., 0.5, 1.0]);
        assert_values(&test_scores(Vec::new(), &truth, 4), &[0.0, 0.0, 0.0]);
    }

    #[test]
    fn the_truth_scores_perfectly_at_any_size() {
        let truth = pattern(&[(3_999_999, 0, 1.0)], &[(0, 2_999_999)]);
        let scores = Scores::new(&truth, &truth, 4_000_000, 3_000_000);
        assert_values(&scores.coefficients, &[0.0, 0.0, 0.0, 0.0, 0.0, 1.0, 1.0, 1.0, 0.0]);
        assert_values(&scores.network, &[0.0, 1.0, 1.0, 1.0, 0.0, 1.0, 1.0]);
    }
}
