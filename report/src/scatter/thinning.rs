//! Which points to draw, when there is no room for all.

/// The cells along each side of the grids in which a point may be alone, the coarsest first.
const GRIDS: [usize; 4] = [3, 6, 12, 24];

#[derive(Clone, Copy)]
pub(super) struct Point {
    pub(super) sample: usize,
    /// Across and up, from 0 to 1.
    pub(super) place: [f64; 2],
}

/// Orders the points so that any number of the first give a fair picture.
///
/// One point of each occupied cell comes first, which keeps outliers and small clusters. The rest
/// are spread evenly over the samples, which shows where they are dense.
pub(super) fn most_telling_first(mut points: Vec<Point>) -> Vec<Point> {
    // Multiples of the golden ratio, which fall in step with no pattern in the order of the samples.
    points.sort_unstable_by_key(|point| (point.sample as u64).wrapping_mul(0x9e37_79b9_7f4a_7c15));

    let mut is_occupied = GRIDS.map(|side| vec![false; side * side]);
    let mut by_grid: [Vec<Point>; GRIDS.len() + 1] = Default::default();
    for point in points {
        let mut coarsest_where_first = GRIDS.len();
        for (grid, side) in GRIDS.into_iter().enumerate().rev() {
            let [column, row] = point.place.map(|at| ((at * side as f64) as usize).min(side - 1));
            if !std::mem::replace(&mut is_occupied[grid][row * side + column], true) {
                coarsest_where_first = grid;
            }
        }
        by_grid[coarsest_where_first].push(point);
    }
    by_grid.concat()
}
