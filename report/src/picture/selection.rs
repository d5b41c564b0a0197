//! Which part of a network is drawn. The limits keep the picture legible and its layout quick.

use std::collections::HashMap;

use amcr_common::Edge;

use super::geometry::Link;
use crate::findings::largest;

const MOST_IN_COMPONENT: usize = 400;
const MOST_EDGES_IN_COMPONENT: usize = 1000;
/// A network up to this size is drawn whole.
const MOST_RESPONSES: usize = 600;
const MOST_EDGES: usize = 2000;
const MOST_COMPONENTS: usize = 80;
/// Of a larger one, few components with their names say more than many without.
const FEW_RESPONSES: usize = 170;

pub(super) struct Selection {
    /// The largest first.
    pub(super) components: Vec<Component>,
    /// How many of the strongest edges they were formed from.
    pub(super) edges_considered: usize,
    /// How many components those edges make.
    pub(super) components_considered: usize,
}

#[derive(Default)]
pub(super) struct Component {
    pub(super) responses: Vec<usize>,
    /// The strongest first.
    pub(super) links: Vec<Link>,
    /// The ends of the links that decide the layout: the strongest tree, and the strongest two
    /// for every response. Were every link of a dense component to count, it would have no shape.
    pub(super) backbone: Vec<[usize; 2]>,
}

impl Selection {
    /// Adds `edges`, which come strongest first, until one would make a component too large.
    pub(super) fn new(edges: &[Edge], responses: usize) -> Self {
        let mut forest = Forest::new(responses);
        let is_in_tree: Vec<bool> = edges.iter().map_while(|edge| forest.join(edge)).collect();

        let sizes: Vec<_> =
            forest.sizes.iter().map(|&size| if size > 1 { size } else { 0 }).collect();
        let components_considered = sizes.iter().filter(|&&size| size > 0).count();
        let mut roots = largest(&sizes, MOST_COMPONENTS);
        if components_considered > MOST_COMPONENTS
            || is_in_tree.len() > MOST_EDGES
            || sizes.iter().sum::<usize>() > MOST_RESPONSES
        {
            let (room, mut taken) = (FEW_RESPONSES.max(sizes[roots[0]] * 3 / 2), 0);
            roots.retain(|&root| {
                taken += sizes[root];
                taken <= room
            });
        }
        let roots: HashMap<usize, usize> = roots.into_iter().zip(0..).collect();

        let mut components = Vec::new();
        components.resize_with(roots.len(), Component::default);
        let mut positions = HashMap::new();
        for (edge, &is_in_tree) in edges.iter().zip(&is_in_tree) {
            let root = forest.root(edge.source);
            let Some(&index) = roots.get(&root) else { continue };
            let Component { responses, links, backbone } = &mut components[index];
            let ends = [edge.source, edge.target].map(|response| {
                *positions.entry(response).or_insert_with(|| {
                    responses.push(response);
                    responses.len() - 1
                })
            });
            if is_in_tree || links.len() < 2 * sizes[root] {
                backbone.push(ends);
            }
            links.push(Link { ends, partial_correlation: edge.partial_correlation });
        }
        Self { components, edges_considered: is_in_tree.len(), components_considered }
    }
}

/// Union–find. Sizes and counts of edges are kept at the roots.
struct Forest {
    parents: Vec<usize>,
    sizes: Vec<usize>,
    edges: Vec<usize>,
}

impl Forest {
    fn new(count: usize) -> Self {
        Self { parents: (0..count).collect(), sizes: vec![1; count], edges: vec![0; count] }
    }

    fn root(&mut self, mut node: usize) -> usize {
        while self.parents[node] != node {
            self.parents[node] = self.parents[self.parents[node]];
            node = self.parents[node];
        }
        node
    }

    /// If there is room for the edge, whether it joined two components.
    fn join(&mut self, edge: &Edge) -> Option<bool> {
        let (a, b) = (self.root(edge.source), self.root(edge.target));
        let both = |counts: &[usize]| counts[a] + if a == b { 0 } else { counts[b] };
        let (size, edges) = (both(&self.sizes), both(&self.edges) + 1);
        if size > MOST_IN_COMPONENT || edges > MOST_EDGES_IN_COMPONENT {
            return None;
        }
        (self.parents[b], self.sizes[b]) = (a, 0);
        (self.sizes[a], self.edges[a]) = (size, edges);
        Some(a != b)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn select(pairs: impl IntoIterator<Item = (usize, usize)>, responses: usize) -> Selection {
        let edge =
            |(source, target)| Edge { source, target, partial_correlation: 0.5, stability: None };
        Selection::new(&pairs.into_iter().map(edge).collect::<Vec<_>>(), responses)
    }

    #[test]
    fn small_network_is_drawn_whole_without_its_isolated_responses() {
        let selection = select([(5, 6), (0, 1), (1, 3), (0, 3)], 8);
        let parts = selection.components.iter().map(|part| (&*part.responses, part.links.len()));
        assert_eq!(parts.collect::<Vec<_>>(), [(&[0, 1, 3][..], 3), (&[5, 6][..], 1)]);
    }

    #[test]
    fn huge_component_is_cut_down_to_its_strongest_edges() {
        let selection = select((0..5000).map(|k| (k, k + 1)), 5001);
        assert_eq!(selection.edges_considered, MOST_IN_COMPONENT - 1);
        assert_eq!(selection.components[0].responses, Vec::from_iter(0..MOST_IN_COMPONENT));
    }
}
