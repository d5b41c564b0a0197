//! Which variants lie near each gene.

use std::ops::Range;

use serde::{Deserialize, Serialize};

use super::genome::{Genome, Position};
use crate::cancellation::checkpoint;

/// What decides the windows.
#[derive(Clone, Copy)]
pub struct Placement<'a> {
    pub genome: &'a Genome,
    /// In bases, on each side of a gene's position.
    pub window: u64,
    /// Whether a gene's covariates are only those in its window.
    pub cis_only: bool,
}

/// The windows of a dataset's responses.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Windows {
    /// The covariate that each variant is fitted as, in order of position. Duplicates share one.
    covariates: Vec<u32>,
    /// For each response, its part of those.
    ranges: Vec<Range<usize>>,
    pub(crate) cis_only: bool,
    /// The different covariates of each window, summed.
    pub(super) pairs: u64,
}

/// The different covariates in one window.
pub(crate) struct Window {
    /// In ascending order.
    pub(crate) covariates: Vec<u32>,
    /// How many of its variants each stands for.
    pub(crate) copies: Vec<f64>,
}

impl Window {
    pub(crate) fn variants(&self) -> f64 {
        self.copies.iter().sum()
    }
}

impl Windows {
    /// `variants` are in order of position, each with its covariate.
    pub(super) fn new(
        variants: &[(Position, u32)],
        genes: impl Iterator<Item = Option<Position>>,
        placement: Placement,
    ) -> Self {
        let range = |gene: Position| {
            let first = Position { base: gene.base.saturating_sub(placement.window), ..gene };
            let last = Position { base: gene.base.saturating_add(placement.window), ..gene };
            variants.partition_point(|(place, _)| *place < first)
                ..variants.partition_point(|(place, _)| *place <= last)
        };
        let mut windows = Self {
            covariates: variants.iter().map(|&(_, covariate)| covariate).collect(),
            ranges: genes.map(|gene| gene.map_or(0..0, range)).collect(),
            cis_only: placement.cis_only,
            pairs: 0,
        };
        let sizes = (0..windows.ranges.len()).map(|k| windows.of(k).covariates.len() as u64);
        windows.pairs = sizes.inspect(|_| checkpoint()).sum();
        windows
    }

    /// Whether these, which came from another process, are of so many covariates and responses.
    pub fn fit(&self, p: usize, q: usize) -> bool {
        self.ranges.len() == q
            && self.ranges.iter().all(|range| self.covariates.get(range.clone()).is_some())
            && self.covariates.iter().all(|&covariate| (covariate as usize) < p)
    }

    /// Among all the variants in order of position.
    pub(crate) fn range(&self, response: usize) -> Range<usize> {
        self.ranges[response].clone()
    }

    /// The covariate of each variant in the window, in order of position.
    pub(crate) fn variants(&self, response: usize) -> &[u32] {
        &self.covariates[self.range(response)]
    }

    pub(crate) fn of(&self, response: usize) -> Window {
        let mut all = self.variants(response).to_vec();
        // They are nearly in order, which the stable sort makes use of.
        all.sort();
        let runs = all.chunk_by(|a, b| a == b).map(|run| (run[0], run.len() as f64));
        let (covariates, copies) = runs.unzip();
        Window { covariates, copies }
    }
}
