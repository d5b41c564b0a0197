//! Networks of a named shape.

use rand::RngExt;
use rand_chacha::ChaCha8Rng;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Graph {
    /// In each group, the first response is joined to the others.
    Hubs {
        size: usize,
    },
    /// Responses that are at most `width` apart are joined.
    Band {
        width: usize,
    },
    /// In each group, every pair is joined.
    Cliques {
        size: usize,
    },
    /// Each response joins one earlier one, drawn in proportion to the neighbours that it has.
    ScaleFree,
    Empty,
}

impl Graph {
    /// The pairs (s, k) with s < k. The last group has the responses that are left. A response's
    /// earlier neighbours are all joined to each other, which `variances` relies on.
    pub(super) fn edges(self, rng: &mut ChaCha8Rng, q: usize) -> Vec<(usize, usize)> {
        let mut edges: Vec<(usize, usize)> = Vec::new();
        for k in 1..q {
            let earlier = match self {
                Self::Hubs { size } => k - k % size..k.min(k - k % size + 1),
                Self::Band { width } => k.saturating_sub(width)..k,
                Self::Cliques { size } => k - k % size..k,
                Self::ScaleFree if edges.is_empty() => 0..1,
                Self::ScaleFree => {
                    // A response is the end of as many edges as it has neighbours.
                    let (one, other) = edges[rng.random_range(0..edges.len())];
                    let end = if rng.random() { one } else { other };
                    end..end + 1
                }
                Self::Empty => 0..0,
            };
            edges.extend(earlier.map(|s| (s, k)));
        }
        edges
    }
}
