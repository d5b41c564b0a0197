//! Arranges the components on a sheet, as large as they will go.
//!
//! The sheet is a grid with a bit for each cell, so that outlines can interlock as boxes cannot.

use std::ops::Range;

use super::geometry::{Point, distance};
use super::selection::Component;

/// In pixels.
const CELL: f32 = 10.0;
const COLUMNS: usize = 90;
/// The sheet is cut to what is on it, but the legend needs this many pixels.
const NARROWEST: f32 = 640.0;

pub(super) struct Packed {
    /// For each component, in pixels.
    pub(super) points: Vec<Vec<Point>>,
    pub(super) size: Point,
    /// Pixels for an edge.
    pub(super) scale: f32,
}

/// `margin` gives the pixels to keep free around a response, and `scale` is the largest to try.
pub(super) fn pack(
    components: &[Component],
    layouts: &[Vec<Point>],
    margin: impl Fn(usize) -> Point,
    mut scale: f32,
) -> Packed {
    loop {
        // A crowded picture may be taller. Margins do not shrink, so in the end it may be any height.
        let tallest = 760.0 * (60.0 / scale).powf(0.25).max(1.0);
        let mut sheet = Sheet::default();
        let place = |(component, layout): (&Component, &Vec<Point>)| {
            let mut points: Vec<_> = layout.iter().map(|point| point.map(|x| scale * x)).collect();
            let outline = outline(component, &mut points, &margin)?;
            let corner = sheet.place(&outline).map(|cells| CELL * cells as f32);
            shift(&mut points, corner);
            (sheet.size()[1] <= tallest).then_some(points)
        };
        let placed: Option<Vec<_>> = components.iter().zip(layouts).map(place).collect();
        if let Some(mut points) = placed {
            let [used, height] = sheet.size();
            let width = used.max(NARROWEST);
            points.iter_mut().for_each(|points| shift(points, [(width - used) / 2.0, 0.0]));
            return Packed { points, size: [width, height], scale };
        }
        scale *= 0.96;
    }
}

fn shift(points: &mut [Point], by: Point) {
    points.iter_mut().for_each(|point| *point = [point[0] + by[0], point[1] + by[1]]);
}

/// Moves a component into the top left corner, and gives the cells that it spans in each row,
/// unless it is wider than the sheet.
fn outline(
    component: &Component,
    points: &mut [Point],
    margin: impl Fn(usize) -> Point,
) -> Option<Vec<Range<usize>>> {
    let margins: Vec<Point> = component.responses.iter().map(|&k| margin(k)).collect();
    let extreme = |sign: f32| {
        let ends = |i: usize| points.iter().zip(&margins).map(move |(at, by)| sign * at[i] + by[i]);
        [0, 1].map(|i| sign * ends(i).fold(f32::MIN, f32::max))
    };
    let (low, high) = (extreme(-1.0), extreme(1.0));
    let [columns, rows] = [0, 1].map(|i| ((high[i] - low[i]) / CELL) as usize + 1);
    if columns > COLUMNS {
        return None;
    }
    shift(points, low.map(|x| -x));

    let mut spans = vec![Range { start: columns, end: 0 }; rows];
    let mut cover = |at: Point, by: Point| {
        let cells = |i: usize, most: usize| {
            ((at[i] - by[i]) / CELL) as usize..(((at[i] + by[i]) / CELL) as usize + 1).min(most)
        };
        let across = cells(0, columns);
        for span in &mut spans[cells(1, rows)] {
            *span = span.start.min(across.start)..span.end.max(across.end);
        }
    };
    points.iter().zip(&margins).for_each(|(&at, &by)| cover(at, by));
    for [a, b] in component.links.iter().map(|link| link.ends.map(|i| points[i])) {
        let steps = (distance(a, b) / CELL / 2.0).ceil();
        for along in (1..steps as usize).map(|step| step as f32 / steps) {
            cover([0, 1].map(|i| a[i] + along * (b[i] - a[i])), [CELL; 2]);
        }
    }
    Some(spans)
}

/// The cells that are taken, row by row.
#[derive(Default)]
struct Sheet(Vec<u128>);

impl Sheet {
    /// Puts an outline as high as it goes, then as far left, and returns that column and row.
    fn place(&mut self, outline: &[Range<usize>]) -> [usize; 2] {
        let columns_at = |top: usize| {
            let mut spans = outline.iter().zip(top..).filter(|(span, _)| !span.is_empty());
            spans.try_fold(u128::MAX, |columns, (span, row)| {
                Some(columns & (self.free_runs(row, span.len()) >> span.start))
                    .filter(|&free| free != 0)
            })
        };
        let spot = |top| Some([columns_at(top)?.trailing_zeros() as usize, top]);
        let [left, top] = (0..self.0.len()).find_map(spot).unwrap_or([0, self.0.len()]);
        self.0.resize(self.0.len().max(top + outline.len()), 0);
        for (row, span) in
            self.0[top..].iter_mut().zip(outline).filter(|(_, span)| !span.is_empty())
        {
            *row |= ((1 << span.len()) - 1) << (left + span.start);
        }
        [left, top]
    }

    /// The columns of a row from which `length` cells are free.
    fn free_runs(&self, row: usize, length: usize) -> u128 {
        let mut free = !self.0.get(row).unwrap_or(&0) & ((1 << COLUMNS) - 1);
        let mut known = 1;
        while known < length {
            let step = known.min(length - known);
            free &= free >> step;
            known += step;
        }
        free
    }

    fn size(&self) -> Point {
        let columns = 128 - self.0.iter().fold(0, |all, row| all | row).leading_zeros();
        [CELL * columns as f32, CELL * self.0.len() as f32]
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn outlines_interlock_without_overlapping() {
        let outlines = [[0..80, 0..40], [45..55, 5..55], [0..20, 0..20], [0..71, 0..1]];
        let mut sheet = Sheet::default();
        assert_eq!(
            outlines.map(|outline| sheet.place(&outline)),
            [[0, 0], [35, 0], [0, 2], [0, 4]]
        );
    }
}
