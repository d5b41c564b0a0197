//! Leiden's communities, by modularity.

use std::collections::BTreeMap;

use leiden_rs::{GraphDataBuilder, Leiden, LeidenConfig};
use petgraph::unionfind::UnionFind;

use crate::cancellation::checkpoint;
use crate::sparse::Column;

/// Each run starts from the last one's communities. Few improve on them after this many.
const MOST_RUNS: usize = 10;

/// A pair's weight is the sum of its positive coefficients. Each community is connected, and in order.
pub(super) fn of_positive(gamma: &[Column], resolution: f64, seed: u64) -> Vec<Vec<usize>> {
    let mut weights = BTreeMap::<_, f64>::new();
    for (k, column) in gamma.iter().enumerate() {
        for entry in column.iter().filter(|entry| entry.value > 0.0) {
            let j = entry.index as usize;
            *weights.entry((j.min(k), j.max(k))).or_default() += entry.value;
        }
    }
    if weights.is_empty() {
        return Vec::new();
    }
    let search = || {
        let mut graph = GraphDataBuilder::new(gamma.len());
        for (&(j, k), &weight) in &weights {
            // In f32, so that the last digits of another processor lead the search the same way.
            graph.add_edge(j, k, f64::from(weight as f32))?;
        }
        let graph = graph.build()?;
        let leiden = |run: usize| {
            let seed = Some(seed.wrapping_mul(MOST_RUNS as u64).wrapping_add(run as u64));
            Leiden::new(LeidenConfig { resolution, seed, ..LeidenConfig::default() })
        };
        let mut best = leiden(0).run(&graph)?;
        for run in 1..MOST_RUNS {
            checkpoint();
            let next = leiden(run).run_with_initial_partition(&graph, best.partition.clone())?;
            if next.quality <= best.quality + 1e-6 {
                break;
            }
            best = next;
        }
        leiden_rs::LeidenResult::Ok(best.partition)
    };
    let partition = search().expect("the weights and the resolution are positive and finite");
    let within = weights
        .into_keys()
        .filter(|&(j, k)| partition.community_of(j) == partition.community_of(k));
    connected(gamma.len(), within)
}

/// The connected components of a graph on so many vertices, in order of their first.
pub(super) fn connected(
    count: usize,
    edges: impl Iterator<Item = (usize, usize)>,
) -> Vec<Vec<usize>> {
    let mut sets = UnionFind::new(count);
    edges.for_each(|(j, k)| _ = sets.union(j, k));
    let mut components = vec![Vec::new(); count];
    sets.into_labeling()
        .into_iter()
        .enumerate()
        .for_each(|(vertex, set)| components[set].push(vertex));
    components.retain(|component| !component.is_empty());
    components.sort_unstable();
    components
}
