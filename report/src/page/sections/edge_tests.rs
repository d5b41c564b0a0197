//! How many pairs pass their test, and whether the test holds on these data.

use amcr_common::inference::ScoreDistribution;
use askama::{Result, Template};

use crate::filters;
use crate::findings::Passing;
use crate::page::histogram::Histogram;
use crate::report::Report;

#[derive(Template)]
#[template(path = "page/sections/edge_tests.html")]
struct EdgeTests<'a> {
    passing: Passing,
    pairs: usize,
    edges: usize,
    /// The least size of a score that passes.
    cutoff: Option<f64>,
    distribution: &'a ScoreDistribution,
    pairs_drawn: usize,
    histogram: Histogram,
}

pub(super) fn render(Report { findings, .. }: &Report) -> Result<String> {
    let Some(tests) = &findings.description.inference.tests else { return Ok(String::new()) };
    let cutoff = tests.passed.iter().map(|test| test.score.abs()).reduce(f64::min);
    let distribution = &tests.distribution;
    EdgeTests {
        passing: Passing::new(tests),
        pairs: tests.pairs as usize,
        edges: findings.edges.len(),
        cutoff,
        distribution,
        pairs_drawn: distribution.counts.iter().sum::<u64>() as usize,
        histogram: Histogram::new(&distribution.counts, cutoff),
    }
    .render()
}
