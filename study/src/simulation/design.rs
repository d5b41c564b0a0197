//! The paper's six models, a chain, and networks of other shapes.

use std::fmt::{self, Display};
use std::num::NonZeroU32;
use std::str::FromStr;

use super::graph::Graph;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Model {
    name: &'static str,
    /// n, p and q, unless others are asked for.
    size: [usize; 3],
    /// The mean number of covariates that move a response.
    pub(super) effects: f64,
    pub(super) errors: Errors,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Errors {
    /// Each response picks this many neighbours on average, and is picked by as many.
    RandomGraph { picks: f64 },
    /// Autoregressive over the responses.
    Chain { correlation: f64 },
    /// A network of this shape, whose edges have one strength.
    Shaped(Graph),
}

impl Model {
    const ALL: [Self; 12] = [
        Self::random_graph("1", [250, 100, 100], 3.0, 2.0),
        Self::random_graph("2", [250, 50, 50], 4.0, 2.0),
        Self::random_graph("3", [250, 10, 25], 3.5, 2.0),
        Self::random_graph("4", [250, 200, 1000], 20.0, 1.5),
        Self::random_graph("5", [250, 200, 800], 25.0, 1.5),
        Self::random_graph("6", [150, 200, 400], 20.0, 2.5),
        Self {
            name: "chain",
            size: [150, 100, 100],
            effects: 3.0,
            errors: Errors::Chain { correlation: 0.8 },
        },
        Self::shaped("hubs", Graph::Hubs { size: 12 }),
        Self::shaped("band", Graph::Band { width: 2 }),
        Self::shaped("cliques", Graph::Cliques { size: 6 }),
        Self::shaped("scale-free", Graph::ScaleFree),
        Self::shaped("none", Graph::Empty),
    ];

    const fn random_graph(name: &'static str, size: [usize; 3], effects: f64, picks: f64) -> Self {
        Self { name, size, effects, errors: Errors::RandomGraph { picks } }
    }

    const fn shaped(name: &'static str, graph: Graph) -> Self {
        Self { name, size: [200, 100, 120], effects: 3.0, errors: Errors::Shaped(graph) }
    }

    pub fn name(self) -> &'static str {
        self.name
    }

    /// The model at its own n, p and q, except for those that are given.
    pub fn sized(self, size: [Option<NonZeroU32>; 3]) -> Design {
        let [n, p, q] = [0, 1, 2].map(|i| size[i].map_or(self.size[i], |size| size.get() as usize));
        Design { model: self, n, p, q }
    }
}

impl FromStr for Model {
    type Err = &'static str;

    fn from_str(name: &str) -> Result<Self, Self::Err> {
        Self::ALL
            .into_iter()
            .find(|model| model.name == name)
            .ok_or("expected 1 to 6, chain, hubs, band, cliques, scale-free or none")
    }
}

/// A model at one size. Effects and neighbours per response do not depend on the size.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Design {
    pub model: Model,
    pub n: usize,
    pub p: usize,
    pub q: usize,
}

impl Design {
    /// Of each of n, p and q.
    pub const LARGEST_SIZE: u32 = 10_000_000;
}

impl Display for Design {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "model {} (n = {}, p = {}, q = {})", self.model.name, self.n, self.p, self.q)
    }
}
