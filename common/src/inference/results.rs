//! What the inference gives.

/// Each part is there if it was asked for.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Inference {
    pub tests: Option<PairTests>,
    /// Largest first. Users know the first as module 1.
    pub modules: Option<Vec<Module>>,
    pub precision: Option<Precision>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct PairTests {
    /// The false discovery rate that was asked for.
    pub level: f64,
    /// How many pairs of responses were tested.
    pub pairs: u64,
    /// Those with a q-value at or below the level, by source and then by target.
    pub passed: Vec<PairTest>,
    /// One for each edge of the network, in its order.
    pub of_edges: Vec<PairTest>,
    pub distribution: ScoreDistribution,
}

/// `source` is the earlier response.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct PairTest {
    pub source: usize,
    pub target: usize,
    /// Standard normal if there is no edge. It has the sign of the partial correlation.
    pub score: f64,
    pub p_value: f64,
    /// Exact up to the level, and an upper bound above it.
    pub q_value: f64,
}

/// The scores of all pairs, or in a large fit of an even sample of them.
#[derive(Clone, Debug, PartialEq)]
pub struct ScoreDistribution {
    /// Bins of [`Self::BIN`] from −[`Self::REACH`] to +[`Self::REACH`]. The two at the ends also
    /// count all that lies beyond them.
    pub counts: Vec<u64>,
    /// The standard deviation of the middle of the scores, which is 1 if the test holds.
    pub spread: f64,
    /// The spread is so far above 1 that the p-values are plainly too small.
    pub is_too_wide: bool,
}

impl ScoreDistribution {
    pub const BIN: f64 = 0.25;
    pub const REACH: f64 = 8.0;
}

#[derive(Clone, Debug, PartialEq)]
pub struct Module {
    /// At least three, the most central first.
    pub members: Vec<Member>,
    /// For each sample, the members' first principal component, with variance 1.
    pub scores: Vec<f64>,
    /// The share of the members' variance that the scores explain.
    pub explained: f64,
    /// The covariates that move more of its members than chance would, the clearest first.
    pub drivers: Vec<Driver>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Member {
    pub response: usize,
    /// Its correlation with the module's scores.
    pub centrality: f64,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Driver {
    pub covariate: usize,
    /// How many members it moves, and how many it would if its effects fell at random.
    pub members: usize,
    pub expected: f64,
    pub p_value: f64,
    pub q_value: f64,
}

/// The maximum-likelihood Ω with the network's zeros.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Precision {
    /// (source, target, ω) for the diagonal and each edge, by source and then by target.
    pub entries: Vec<(usize, usize, f64)>,
    /// The connected components that have no entries.
    pub left_out: Vec<LeftOut>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct LeftOut {
    pub responses: Vec<usize>,
    pub cause: Obstacle,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Obstacle {
    /// So many of its responses are joined by cycles.
    TooLarge(usize),
    /// The likelihood has no maximum, as when a response copies its neighbours.
    Singular,
}
