//! Points, and the nodes and links that stand on them.

pub(super) type Point = [f32; 2];

pub(super) struct Node {
    pub(super) response: usize,
    pub(super) at: Point,
    pub(super) radius: f32,
    pub(super) degree: usize,
    pub(super) name_width: f32,
}

/// An edge, between positions in a list of nodes.
#[derive(Clone, Copy)]
pub(super) struct Link {
    pub(super) ends: [usize; 2],
    pub(super) partial_correlation: f64,
}

pub(super) fn distance(a: Point, b: Point) -> f32 {
    ((a[0] - b[0]).powi(2) + (a[1] - b[1]).powi(2)).sqrt()
}
