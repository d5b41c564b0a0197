//! Positions for one component, in which distances follow the number of edges between nodes.
//!
//! It minimises the stress Σ (‖p_i − p_j‖ − d_ij)² / d_ij² by stochastic gradient descent (Zheng,
//! Pawar and Goodman, "Graph drawing by stochastic gradient descent"), from a fixed seed.

use super::geometry::{Point, distance};
use super::selection::Component;

/// Moves of a pair of nodes, for the whole picture: a few milliseconds.
const WORK: usize = 1_200_000;
/// In lengths of an edge.
const CLOSEST: f32 = 0.7;

/// Each lies along the x axis, and an edge is about 1 long.
pub(super) fn of_all(components: &[Component]) -> Vec<Vec<Point>> {
    let pairs: usize = components.iter().map(|part| part.responses.len().pow(2) / 2).sum();
    let passes = WORK / pairs.max(1);
    // Work that is left over goes on fresh starts, which escape a twisted layout.
    let (starts, passes) = ((passes / 30).clamp(1, 8), passes.clamp(10, 30));
    components.iter().map(|component| of_one(component, starts, passes)).collect()
}

#[derive(Clone, Copy)]
struct Pair {
    ends: [u16; 2],
    hops: f32,
}

impl Pair {
    fn length(&self, points: &[Point]) -> f32 {
        distance(points[usize::from(self.ends[0])], points[usize::from(self.ends[1])])
    }

    /// Moves both ends by this share of the way to being `length` apart.
    fn relax(&self, points: &mut [Point], length: f32, share: f32) {
        let [i, j] = self.ends.map(usize::from);
        let (a, b) = (points[i], points[j]);
        let step = 0.5 * share * (1.0 - length / distance(a, b).max(1e-4));
        let shift = [step * (a[0] - b[0]), step * (a[1] - b[1])];
        points[i] = [a[0] - shift[0], a[1] - shift[1]];
        points[j] = [b[0] + shift[0], b[1] + shift[1]];
    }
}

fn of_one(component: &Component, starts: usize, passes: usize) -> Vec<Point> {
    let count = component.responses.len();
    let mut random = Random(1);
    let mut pairs = pairs(count, &component.backbone);
    for i in 1..pairs.len() {
        pairs.swap(i, random.below(i + 1));
    }

    let stress = |points: &[Point]| -> f32 {
        pairs.iter().map(|pair| (pair.length(points) / pair.hops - 1.0).powi(2)).sum()
    };
    let mut points = descend(count, &pairs, passes, &mut random);
    for _ in 1..starts {
        let other = descend(count, &pairs, passes, &mut random);
        if stress(&other) < stress(&points) {
            points = other;
        }
    }

    // Stress hardly minds two distant relatives on one spot, but a reader does.
    pairs.retain(|pair| pair.length(&points) < 2.0 * CLOSEST);
    for pair in pairs.iter().cycle().take(10 * pairs.len()) {
        if pair.length(&points) < CLOSEST {
            pair.relax(&mut points, CLOSEST, 0.7);
        }
    }
    lay_flat(&mut points);
    points
}

fn descend(count: usize, pairs: &[Pair], passes: usize, random: &mut Random) -> Vec<Point> {
    let mut coordinate = || random.below(1 << 20) as f32 / (1 << 20) as f32;
    let mut points: Vec<Point> = (0..count).map(|_| [coordinate(), coordinate()]).collect();
    let mut rate = pairs.iter().map(|pair| pair.hops).fold(1.0, f32::max).powi(2);
    let decay = (0.1 / rate).powf(((passes - 1) as f32).recip());
    for _ in 0..passes {
        let (before, after) = pairs.split_at(random.below(pairs.len()));
        for part in [after, before] {
            for pair in part {
                pair.relax(&mut points, pair.hops, (rate / (pair.hops * pair.hops)).min(1.0));
            }
        }
        rate *= decay;
    }
    points
}

/// Every pair of a connected graph, by breadth-first search from each node.
fn pairs(count: usize, links: &[[usize; 2]]) -> Vec<Pair> {
    let mut neighbours = vec![Vec::new(); count];
    for &[a, b] in links {
        neighbours[a].push(b);
        neighbours[b].push(a);
    }
    let mut pairs = Vec::with_capacity(count * count / 2);
    let (mut hops, mut queue) = (vec![0; count], Vec::with_capacity(count));
    for from in 0..count {
        hops.fill(u16::MAX);
        hops[from] = 0;
        queue.clear();
        queue.push(from);
        for next in 0..count {
            let node = queue[next];
            for &neighbour in &neighbours[node] {
                if hops[neighbour] == u16::MAX {
                    hops[neighbour] = hops[node] + 1;
                    queue.push(neighbour);
                }
            }
        }
        pairs.extend(
            (0..from).map(|to| Pair { ends: [from as u16, to as u16], hops: hops[to].into() }),
        );
    }
    pairs
}

/// Turns the principal axis horizontal.
fn lay_flat(points: &mut [Point]) {
    let mean = [0, 1].map(|axis| points.iter().map(|p| p[axis]).sum::<f32>() / points.len() as f32);
    let moment = |a: usize, b: usize| -> f32 {
        points.iter().map(|p| (p[a] - mean[a]) * (p[b] - mean[b])).sum()
    };
    let (sin, cos) = (0.5 * (2.0 * moment(0, 1)).atan2(moment(0, 0) - moment(1, 1))).sin_cos();
    for point in points {
        *point = [cos * point[0] + sin * point[1], cos * point[1] - sin * point[0]];
    }
}

/// A linear congruential generator, which is plenty for a shuffle.
struct Random(u64);

impl Random {
    fn below(&mut self, bound: usize) -> usize {
        self.0 = self.0.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
        (((self.0 >> 32) * bound as u64) >> 32) as usize
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn lattice_is_unfolded() {
        let across = (0..60).filter(|i| i % 10 < 9).map(|i| [i, i + 1]);
        let backbone = across.chain((0..50).map(|i| [i, i + 10])).collect();
        let lattice = Component { responses: (0..60).collect(), links: Vec::new(), backbone };
        let points = of_all(&[lattice]).remove(0);
        for (i, j) in (0..60).flat_map(|i| (0..i).map(move |j| (i, j))) {
            let place = |i: usize| [(i % 10) as f32, (i / 10) as f32];
            let stretch = distance(points[i], points[j]) / distance(place(i), place(j));
            assert!((0.8..1.6).contains(&stretch), "{i} and {j} are stretched by {stretch}");
        }
    }
}
