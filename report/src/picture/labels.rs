//! Puts names beside nodes, hubs first, where they hide the least. No two names overlap.

use super::geometry::{Link, Node, Point, distance};
use crate::findings::largest;

/// Of a picture that is too full for all its names.
const MOST_NAMED: usize = 40;

pub(super) struct Label {
    pub(super) node: usize,
    pub(super) centre: Point,
}

#[derive(Clone, Copy)]
struct Area {
    centre: Point,
    half: Point,
}

impl Area {
    fn overlaps(&self, other: &Self) -> bool {
        (0..2).all(|i| (self.centre[i] - other.centre[i]).abs() < self.half[i] + other.half[i])
    }

    fn around([a, b]: [Point; 2]) -> Self {
        Self {
            centre: [0, 1].map(|i| a[i].midpoint(b[i])),
            half: [0, 1].map(|i| (a[i] - b[i]).abs() / 2.0),
        }
    }

    fn is_crossed_by(&self, [a, b]: [Point; 2]) -> bool {
        let normal = [a[1] - b[1], b[0] - a[0]];
        let offset = normal[0] * (self.centre[0] - a[0]) + normal[1] * (self.centre[1] - a[1]);
        self.overlaps(&Self::around([a, b]))
            && offset.abs() < normal[0].abs() * self.half[0] + normal[1].abs() * self.half[1]
    }

    fn distance_to(&self, point: Point) -> f32 {
        let outside = [0, 1].map(|i| ((point[i] - self.centre[i]).abs() - self.half[i]).max(0.0));
        distance(outside, [0.0; 2])
    }
}

pub(super) fn place(
    nodes: &[Node],
    links: &[Link],
    sheet: Point,
    font_size: f32,
    names_all: bool,
) -> Vec<Label> {
    let degrees: Vec<_> = nodes.iter().map(|node| node.degree).collect();
    let (tried, most) = if names_all { (nodes.len(), nodes.len()) } else { (200, MOST_NAMED) };
    let lines: Vec<_> = links.iter().map(|link| link.ends.map(|i| nodes[i].at)).collect();
    let mut placed: Vec<(usize, Area)> = Vec::new();

    for index in largest(&degrees, tried) {
        let node = &nodes[index];
        let half = [node.name_width / 2.0 + 1.0, font_size * 0.52];
        let reach = Area { centre: node.at, half: half.map(|h| 2.0 * h + node.radius + 20.0) };
        // Among many nodes, names that are close together cannot be told apart.
        let crowds = |(other, label): &(usize, Area)| {
            distance(nodes[*other].at, node.at) < 48.0
                || label.distance_to(node.at) < node.radius + 4.0
        };
        if !names_all && placed.iter().any(crowds) {
            continue;
        }
        let others: Vec<_> = (nodes.iter())
            .filter(|other| other.response != node.response && reach.distance_to(other.at) == 0.0)
            .collect();
        let lines: Vec<_> = lines.iter().filter(|&&line| reach.is_crossed_by(line)).collect();

        let is_free = |area: &Area| {
            (0..2).all(|i| (half[i] + 2.0..=sheet[i] - half[i] - 2.0).contains(&area.centre[i]))
                && placed.iter().all(|(other, label)| {
                    !label.overlaps(area)
                        && area.distance_to(nodes[*other].at) > nodes[*other].radius
                })
        };
        let cost = |area: &Area| {
            let nearness = |other: &&Node| match area.distance_to(other.at) - other.radius {
                ..0.5 if names_all => 30,
                ..0.5 => 6,
                ..6.0 => 1,
                _ => 0,
            };
            others.iter().map(nearness).sum::<usize>()
                + 2 * lines.iter().filter(|&&&line| area.is_crossed_by(line)).count()
        };
        placed.extend(spots(node, half).filter(is_free).min_by_key(cost).map(|area| (index, area)));
        if placed.len() == most {
            break;
        }
    }
    placed.into_iter().map(|(node, area)| Label { node, centre: area.centre }).collect()
}

/// Around a node, the most readable first.
fn spots(node: &Node, half: Point) -> impl Iterator<Item = Area> {
    const SIDES: [Point; 12] = [
        [0.0, -1.0],
        [0.0, 1.0],
        [1.0, 0.0],
        [-1.0, 0.0],
        [1.0, -1.0],
        [-1.0, -1.0],
        [1.0, 1.0],
        [-1.0, 1.0],
        [0.6, -1.0],
        [-0.6, -1.0],
        [0.6, 1.0],
        [-0.6, 1.0],
    ];
    SIDES.into_iter().map(move |side| {
        let is_corner = (side[0] * side[1]).abs() == 1.0;
        let gap = (node.radius + 2.0) * if is_corner { 0.7 } else { 1.0 };
        Area { centre: [0, 1].map(|i| node.at[i] + side[i] * (half[i] + gap)), half }
    })
}
