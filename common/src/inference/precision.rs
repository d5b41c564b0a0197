//! The Ω that maximises log det Ω − tr(SΩ) with the network's zeros, where S = EᵀE / n.
//!
//! The likelihood factors at every edge that lies on no cycle. Such an edge has a closed form, so a
//! tree does, and only the parts that cycles join need iteration. All is done on correlations.

use std::collections::{BTreeMap, BTreeSet};

use faer::linalg::solvers::Solve;
use faer::{Col, Mat, Side, unzip, zip};
use petgraph::algo::bridges;
use petgraph::graph::UnGraph;
use petgraph::visit::EdgeRef;

use super::communities::connected;
use super::results::{LeftOut, Obstacle, Precision};
use crate::cancellation::checkpoint;
use crate::components::product;
use crate::data::{Broadcast, Variables};
use crate::kernels::dot;

/// The most responses that cycles may join. Their covariance is held whole, twice.
pub const LARGEST_CYCLIC_PART: usize = 3000;
/// A response with less of its variance left by its neighbours is a copy of them.
const LEAST_VARIANCE: f64 = 1e-10;
/// Of the largest change in a correlation over one sweep.
const SETTLED: f64 = 1e-11;
const MOST_SWEEPS: usize = 5000;

type Entries = BTreeMap<(usize, usize), f64>;

/// `edges` are in order, with the earlier response first. `columns` renumbers the result.
pub(super) fn estimate(
    broadcast: &Broadcast,
    edges: &[(usize, usize)],
    columns: &[usize],
) -> Precision {
    let (residuals, q) = (broadcast.residuals(), columns.len());
    let mut graph = UnGraph::<(), (), usize>::with_capacity(q, edges.len());
    (0..q).for_each(|_| _ = graph.add_node(()));
    graph.extend_with_edges(edges);
    let bridges: BTreeSet<_> = bridges(&graph).map(|edge| edges[edge.id().index()]).collect();
    let on_cycles = || edges.iter().copied().filter(|edge| !bridges.contains(edge));
    let mut neighbours = vec![Vec::new(); q];
    for (j, k) in on_cycles() {
        neighbours[j].push(k);
        neighbours[k].push(j);
    }

    let (mut entries, mut obstacles) = (Entries::new(), vec![None; q]);
    for part in connected(q, on_cycles()) {
        match of_cyclic_part(residuals, &part, &neighbours) {
            Ok(found) => entries.extend(found),
            Err(obstacle) => obstacles[part[0]] = Some(obstacle),
        }
    }
    for &(j, k) in &bridges {
        let correlation = dot(residuals.unit(j), residuals.unit(k));
        let left = 1.0 - correlation * correlation;
        if left < LEAST_VARIANCE {
            obstacles[j].get_or_insert(Obstacle::Singular);
        }
        entries.insert((j, k), -correlation / left);
        for end in [j, k] {
            *entries.entry((end, end)).or_default() += correlation * correlation / left;
        }
    }

    let (mut precision, mut is_left_out) = (Precision::default(), vec![false; q]);
    for component in connected(q, edges.iter().copied()) {
        if let Some(cause) = component.iter().find_map(|&k| obstacles[k]) {
            component.iter().for_each(|&k| is_left_out[k] = true);
            let responses = component.into_iter().map(|k| columns[k]).collect();
            precision.left_out.push(LeftOut { responses, cause });
        }
    }
    let (n, lengths) = (broadcast.data().n as f64, residuals.lengths());
    let estimated = entries.into_iter().filter(|((j, _), _)| !is_left_out[*j]);
    let in_own_units = |((j, k), value): ((usize, usize), f64)| {
        (columns[j], columns[k], value * n / lengths[j] / lengths[k])
    };
    precision.entries = estimated.map(in_own_units).collect();
    precision
}

/// Regresses each response in turn on its neighbours, in the covariance W that the others imply, and
/// fills in W's free entries from that (Hastie, Tibshirani and Friedman 2009, Algorithm 17.1).
fn of_cyclic_part(
    residuals: &Variables,
    part: &[usize],
    neighbours: &[Vec<usize>],
) -> Result<Entries, Obstacle> {
    let size = part.len();
    if size > LARGEST_CYCLIC_PART {
        return Err(Obstacle::TooLarge(size));
    }
    // Nothing is left of a response that its covariates explain wholly.
    if part.iter().any(|&k| dot(residuals.unit(k), residuals.unit(k)) == 0.0) {
        return Err(Obstacle::Singular);
    }
    let local = |k: &usize| part.partition_point(|other| other < k);
    let neighbours: Vec<Vec<_>> =
        part.iter().map(|&k| neighbours[k].iter().map(local).collect()).collect();
    let values = Mat::from_fn(residuals.samples(), size, |i, at| residuals.unit(part[at])[i]);
    let mut implied = product(values.transpose(), values.as_ref());
    drop(values);

    let (mut slopes, mut column) = (vec![Col::zeros(0); size], Col::zeros(size));
    let mut change = f64::INFINITY;
    for _ in 0..MOST_SWEEPS {
        if change < SETTLED {
            break;
        }
        change = 0.0;
        for (k, own) in neighbours.iter().enumerate() {
            checkpoint();
            let among = Mat::from_fn(own.len(), own.len(), |a, b| implied[(own[a], own[b])]);
            let factor = among.llt(Side::Lower).or(Err(Obstacle::Singular))?;
            slopes[k] = factor.solve(Col::from_fn(own.len(), |a| implied[(own[a], k)]));
            column.fill(0.0);
            for (&j, &slope) in own.iter().zip(slopes[k].iter()) {
                zip!(&mut column, implied.col(j))
                    .for_each(|unzip!(sum, value)| *sum += slope * value);
            }
            // The diagonal and the edges keep the values that were observed.
            own.iter().chain([&k]).for_each(|&j| column[j] = implied[(j, k)]);
            change = change.max((&column - implied.col(k)).norm_max());
            implied.col_mut(k).copy_from(&column);
            implied.row_mut(k).copy_from(column.transpose());
        }
    }

    let mut entries = Entries::new();
    for (k, (own, slopes)) in neighbours.iter().zip(&slopes).enumerate() {
        let with_slopes = || own.iter().zip(slopes.iter());
        let left = 1.0 - with_slopes().map(|(&j, slope)| slope * implied[(j, k)]).sum::<f64>();
        if !(change < SETTLED && left >= LEAST_VARIANCE) {
            return Err(Obstacle::Singular);
        }
        entries.insert((part[k], part[k]), left.recip());
        for (&j, slope) in with_slopes() {
            *entries.entry((part[j.min(k)], part[j.max(k)])).or_default() -= slope / left / 2.0;
        }
    }
    implied.llt(Side::Lower).map(|_| entries).or(Err(Obstacle::Singular))
}
