//! Any number of points as one path of bounded length.

use std::fmt::{self, Display, Formatter};

use crate::findings::{leading, strongest_first};

/// The units across a figure, which are about a pixel each in a wide window.
pub(super) const WIDTH: f32 = 840.0;
/// The side of a cell, in those units. The points in one cell are drawn as one.
const CELL: usize = 2;
const MOST_DOTS: usize = 12_000;

pub(super) struct Point {
    /// A share of the width.
    pub(super) across: f64,
    /// In pixels from the top.
    pub(super) y: f32,
    /// Not negative. The strongest are drawn if not all can be.
    pub(super) strength: f64,
}

/// It is written as the data of a path, whose round caps make the dots.
pub(super) struct Dots {
    places: Vec<[u16; 2]>,
    /// How many points were given.
    pub(super) points: usize,
    /// How many dots they would make, if all were drawn.
    pub(super) all: usize,
}

impl Dots {
    pub(super) fn new(points: impl Iterator<Item = Point>, height: f32) -> Self {
        let columns = WIDTH as usize / CELL + 1;
        let mut cells = vec![None::<(f64, [u16; 2])>; columns * (height as usize / CELL + 1)];
        let mut count = 0;
        for Point { across, y, strength } in points {
            let place = [across as f32 * WIDTH, y.min(height)].map(|at| at.round() as u16);
            let [column, row] = place.map(|at| usize::from(at) / CELL);
            let cell = &mut cells[row * columns + column];
            if cell.is_none_or(|(strongest, _)| strength > strongest) {
                *cell = Some((strength, place));
            }
            count += 1;
        }
        let occupied: Vec<_> = cells.into_iter().flatten().collect();
        let keys = occupied.iter().map(|&(strength, _)| Some(strongest_first(strength)));
        let places = leading(keys, MOST_DOTS).into_iter().map(|at| occupied[at].1).collect();
        Self { places, points: count, all: occupied.len() }
    }

    pub(super) fn drawn(&self) -> usize {
        self.places.len()
    }

    /// A class of the style sheet: a few dots must be large to be found, and many must be small.
    pub(super) fn crowd(&self) -> &'static str {
        match self.drawn() {
            ..=600 => "few",
            601..=4000 => "some",
            _ => "many",
        }
    }
}

impl Display for Dots {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        self.places.iter().try_for_each(|[x, y]| write!(f, "M{x} {y}h0"))
    }
}
