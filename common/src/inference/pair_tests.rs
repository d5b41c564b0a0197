//! Liu's test (Annals of Statistics 41, 2013) of every pair of responses.
//!
//! With r_k what its neighbours leave of response k's residual, the score of a pair is
//!
//! √n (r_jᵀr_k + ‖r_j‖² γ_jk + ‖r_k‖² γ_kj) / (‖r_j‖ ‖r_k‖),
//!
//! where γ_jk is j's coefficient in k's regression. For most pairs both are zero.

use std::collections::HashMap;
use std::sync::Arc;

use super::discovery::{p_value, q_values, size_at};
use super::results::{PairTest, PairTests, ScoreDistribution};
use crate::cancellation::checkpoint;
use crate::data::{Broadcast, Dataset, Variables};
use crate::kernels::add_scaled;
use crate::presets::Fitting;
use crate::sharding::Executor;
use crate::sparse::{Column, Entry};
use crate::stages::pair_scores::{BINS, PairScores, ScoredPairs};

/// The first pass keeps enough pairs for this many to pass for each response.
const EXPECTED_A_RESPONSE: f64 = 10.0;
const SAMPLED_PAIRS: u64 = 300_000;
/// A floor is lowered by this, so that no rounding can put a pair that passes below it.
const MARGIN: f64 = 1e-6;

/// `gamma` is standardised. Responses are numbered as in the dataset.
pub(super) fn run<E: Executor>(
    fitting: &mut Fitting<E>,
    residuals: Arc<Broadcast>,
    gamma: &[Column],
    edges: &[(usize, usize)],
    level: f64,
) -> Result<PairTests, E::Error> {
    let left = Broadcast::of_data(&left_by_neighbours(&residuals, gamma));
    drop(residuals);
    let corrections = corrections(left.data().responses.lengths(), gamma, edges);
    let q = gamma.len() as u64;
    let pairs = q * (q - 1) / 2;
    let expected_share = (EXPECTED_A_RESPONSE * q as f64 / pairs as f64).min(1.0);
    let floor = |p_value| (size_at(p_value) - MARGIN).max(0.0);
    let mut stage = PairScores {
        kept_from: floor(level * expected_share),
        counted_from: floor(level),
        sampling_step: pairs.div_ceil(SAMPLED_PAIRS).max(1) as usize,
    };
    let first_floor = stage.kept_from;
    let mut scored = fitting.run("pair scores", &stage, &left, &corrections)?;
    if let Some(bin) = lowest_bin_that_may_pass(&stage, &scored, pairs as f64 / level) {
        stage.kept_from = stage.edge(bin);
        scored = fitting.run("more pair scores", &stage, &left, &corrections)?;
    }

    let mut tests = tested(&scored.kept, pairs);
    if stage.kept_from < first_floor {
        // The second floor depends on the screen's rounding, and no bound on a q-value may.
        let is_wanted = |test: &PairTest| {
            corrections[test.target].iter().any(|e| e.index as usize == test.source)
        };
        tests.retain(|test| {
            test.q_value <= level || test.score.abs() >= first_floor || is_wanted(test)
        });
        let kept: Vec<_> =
            tests.iter().map(|test| (test.source as u32, test.target as u32, test.score)).collect();
        tests = tested(&kept, pairs);
    }
    tests.sort_unstable_by_key(|test| (test.source, test.target));
    let of_edge = |edge: &(usize, usize)| {
        let at = tests.binary_search_by_key(edge, |test| (test.source, test.target));
        tests[at.expect("every edge has a correction, and so is kept")]
    };
    let of_edges = edges.iter().map(of_edge).collect();
    tests.retain(|test| test.q_value <= level);
    let distribution =
        ScoreDistribution::of(&scored.sample, tests.len() as f64 / pairs.max(1) as f64);
    Ok(PairTests { level, pairs, passed: tests, of_edges, distribution })
}

/// The r_k, as the responses of a dataset that workers can be sent.
fn left_by_neighbours(broadcast: &Broadcast, gamma: &[Column]) -> Arc<Dataset> {
    let residuals = broadcast.residuals();
    let mut responses = Variables::with_capacity(residuals.samples(), residuals.count());
    for (k, column) in gamma.iter().enumerate() {
        checkpoint();
        responses.push(1.0, |left| {
            left.copy_from_slice(residuals.unit(k));
            column
                .iter()
                .for_each(|e| add_scaled(left, -e.value, residuals.unit(e.index as usize)));
        });
    }
    // A dataset has at least one covariate.
    let mut covariates = Variables::with_capacity(residuals.samples(), 1);
    covariates.push(1.0, |_| ());
    let n = broadcast.data().n;
    Arc::new(Dataset { covariates: Box::new(covariates), responses, n, windows: None })
}

/// For each response, with each earlier one that is its neighbour in either direction, or an edge.
fn corrections(lengths: &[f64], gamma: &[Column], edges: &[(usize, usize)]) -> Vec<Column> {
    let mut sums: HashMap<_, _> = edges.iter().map(|&edge| (edge, 0.0)).collect();
    for (k, column) in gamma.iter().enumerate() {
        for (j, value) in column.iter().map(|entry| (entry.index as usize, entry.value)) {
            *sums.entry((j.min(k), j.max(k))).or_default() += value * lengths[j] / lengths[k];
        }
    }
    let mut corrections = vec![Column::new(); gamma.len()];
    for ((j, k), value) in sums {
        corrections[k].push(Entry { index: j as u32, value });
    }
    corrections.iter_mut().for_each(|column| column.sort_unstable_by_key(|entry| entry.index));
    corrections
}

/// Benjamini and Hochberg take the last p-value that is small enough for its rank, which could lie
/// below all that were kept. The counts bound the ranks there. A p-value passes at a rank of
/// `rank_for_one` times itself.
fn lowest_bin_that_may_pass(
    stage: &PairScores,
    scored: &ScoredPairs,
    rank_for_one: f64,
) -> Option<usize> {
    let mut sizes: Vec<_> = scored.kept.iter().map(|pair| pair.2.abs()).collect();
    sizes.sort_unstable_by(|a, b| b.total_cmp(a));
    let (mut counted, mut lowest) = (0, None);
    for bin in (0..BINS).rev().filter(|_| stage.counted_from < stage.kept_from) {
        counted += scored.counts[bin];
        let rank = counted + sizes.partition_point(|&size| size >= stage.edge(bin)) as u64;
        if counted > 0 && rank as f64 >= rank_for_one * p_value(stage.edge(bin + 1)) {
            lowest = Some(bin);
        }
    }
    lowest
}

fn tested(kept: &[(u32, u32, f64)], pairs: u64) -> Vec<PairTest> {
    let test = |&(j, k, score): &(u32, u32, f64)| PairTest {
        source: j as usize,
        target: k as usize,
        score,
        p_value: p_value(score),
        q_value: 1.0,
    };
    let mut tests: Vec<_> = kept.iter().map(test).collect();
    tests.sort_unstable_by(|a, b| a.p_value.total_cmp(&b.p_value));
    let p_values: Vec<_> = tests.iter().map(|test| test.p_value).collect();
    tests.iter_mut().zip(q_values(&p_values, pairs as f64)).for_each(|(test, q)| test.q_value = q);
    tests
}

impl PairTests {
    pub(super) fn renumbered(mut self, columns: &[usize]) -> Self {
        for test in self.passed.iter_mut().chain(&mut self.of_edges) {
            (test.source, test.target) = (columns[test.source], columns[test.target]);
        }
        self
    }
}
