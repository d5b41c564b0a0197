//! Chooses ALT's penalties by BIC.

use std::ops::RangeInclusive;

use super::alternation::Alternation;
use super::glasso::Sparse;
use crate::data::Dataset;

/// Each penalty falls from the least that selects nothing, by at most this many steps.
const STEPS: i32 = 32;
const STEPS_PER_DECADE: i32 = 8;
/// A walk ends after this many points in a row that select something and are no better. What
/// lies beyond is denser still, and costs the most to solve.
const PATIENCE: i32 = 3;
/// Enough to rank the points. The chosen one is then solved in full.
const TOLERANCE: f64 = 1e-4;

struct Point {
    bic: f64,
    /// How far down its grid each penalty is.
    steps: [i32; 2],
    beta: Vec<Sparse>,
}

impl Point {
    fn has_coefficients(&self) -> bool {
        self.beta.iter().any(|column| !column.is_empty())
    }
}

/// Returns the penalties with the least BIC, and leaves `alternation` at their B.
pub(super) fn tune(
    data: &Dataset,
    alternation: &mut Alternation,
    on_trial: &mut dyn FnMut([f64; 2]),
) -> [f64; 2] {
    let empty = alternation.beta.clone();
    let mut search = Search {
        largest: alternation.largest_penalties(),
        alternation,
        most_selected: data.n / 2,
        start: (0, empty.clone()),
        on_trial,
    };
    let mut best = walk(0..=STEPS, None, |step| {
        search.best_at(step).map(|point| (point.has_coefficients(), point))
    });
    // A strong network sharpens the evidence for B, so the best λ₁ may lie above the first.
    if let Some(first) = best.as_ref().filter(|at| at.steps[0] == 0 && at.has_coefficients()) {
        search.start = ((first.steps[1] - PATIENCE).max(0), first.beta.clone());
        best = walk(1..=STEPS, best, |step| search.best_at(-step).map(|point| (true, point)));
    }
    let (penalties, beta) =
        best.map_or(([f64::INFINITY; 2], empty), |at| (search.penalties(at.steps), at.beta));
    alternation.restart_from(beta);
    penalties
}

struct Search<'a, 'data> {
    alternation: &'a mut Alternation<'data>,
    largest: [f64; 2],
    /// For one response. The likelihood is unbounded, so BIC cannot be trusted near an exact fit.
    most_selected: usize,
    /// The step of λ₂ and the B with which the next λ₁ begins.
    start: (i32, Vec<Sparse>),
    on_trial: &'a mut dyn FnMut([f64; 2]),
}

impl Search<'_, '_> {
    fn penalties(&self, steps: [i32; 2]) -> [f64; 2] {
        // A little above the largest at first, where rounding cannot let an entry in.
        let share = |step: i32| 1.001 * 10_f64.powf(-f64::from(step) / f64::from(STEPS_PER_DECADE));
        [0, 1].map(|i| self.largest[i] * share(steps[i]))
    }

    /// The best λ₂ for one λ₁.
    fn best_at(&mut self, step_1: i32) -> Option<Point> {
        let first = self.start.0;
        self.alternation.restart_from(self.start.1.clone());
        let best = walk(first..=STEPS, None, |step_2| {
            let point = self.solve([step_1, step_2])?;
            if step_2 == first {
                self.start.1.clone_from(&point.beta);
            }
            Some((self.alternation.edges() > 0, point))
        })?;
        // It changes little from one λ₁ to the next.
        self.start.0 = (best.steps[1] - PATIENCE).max(0);
        Some(best)
    }

    fn solve(&mut self, steps: [i32; 2]) -> Option<Point> {
        let penalties = self.penalties(steps);
        (self.on_trial)(penalties);
        let alternation = &mut *self.alternation;
        alternation.solve(penalties, TOLERANCE, self.most_selected).ok()?;
        if alternation.omega.neighbours.iter().any(|row| row.len() > self.most_selected) {
            return None;
        }
        Some(Point { bic: alternation.bic()?, steps, beta: alternation.beta.clone() })
    }
}

/// The best point as one penalty moves; the earlier one in a tie. `solve` says whether the penalty
/// lets anything be selected and gives the point, or gives `None` to end the walk.
fn walk(
    steps: RangeInclusive<i32>,
    mut best: Option<Point>,
    solve: impl FnMut(i32) -> Option<(bool, Point)>,
) -> Option<Point> {
    let mut misses = 0;
    for (selects, point) in steps.map_while(solve) {
        if best.as_ref().is_none_or(|best| point.bic < best.bic) {
            (best, misses) = (Some(point), 0);
        } else {
            misses += i32::from(selects);
        }
        if misses == PATIENCE {
            break;
        }
    }
    best
}
