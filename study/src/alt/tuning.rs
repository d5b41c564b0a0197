//! Chooses ALT's penalties by BIC.

use std::time::{Duration, Instant};

use amcr_common::Dataset;
use tracing::info;

use super::alternation::Alternation;
use super::glasso::Sparse;

/// Each penalty falls from the least that selects nothing, through at most this many decades.
const DECADES: i32 = 4;
const STEPS_PER_DECADE: i32 = 8;
/// A descent ends after this many points in a row that select something and are no better. What
/// lies beyond is denser still, and costs the most to solve.
const PATIENCE: usize = 3;
/// Enough to rank the points. The chosen one is then solved in full.
const TOLERANCE: f64 = 1e-4;
const REPORT_EVERY: Duration = Duration::from_secs(10);

struct Point {
    bic: f64,
    penalties: [f64; 2],
    beta: Vec<Sparse>,
}

/// Returns the penalties with the least BIC, and leaves `alternation` at their B.
pub(super) fn tune(data: &Dataset, alternation: &mut Alternation) -> [f64; 2] {
    let [largest_1, largest_2] = alternation.largest_penalties();
    // The likelihood is unbounded, so BIC cannot be trusted as a response nears an exact fit.
    let most_selected = data.n / 2;
    let mut last_report = Instant::now();
    let empty = alternation.beta.clone();
    // Where the next λ₁ starts: this one's B at the largest λ₂.
    let mut start = empty.clone();

    let best = descend(largest_1, |lambda_1| {
        alternation.restart_from(start.clone());
        let mut is_first = true;
        let best = descend(largest_2, |lambda_2| {
            if last_report.elapsed() > REPORT_EVERY {
                last_report = Instant::now();
                info!("tuning ALT, now at {lambda_1:.3e},{lambda_2:.3e}");
            }
            let penalties = [lambda_1, lambda_2];
            alternation.solve(penalties, TOLERANCE, most_selected).ok()?;
            if std::mem::take(&mut is_first) {
                start.clone_from(&alternation.beta);
            }
            if alternation.omega.neighbours.iter().any(|row| row.len() > most_selected) {
                return None;
            }
            let point =
                Point { bic: alternation.bic()?, penalties, beta: alternation.beta.clone() };
            Some((point, alternation.edges() > 0))
        })?;
        let selects = best.beta.iter().any(|column| !column.is_empty());
        Some((best, selects))
    });
    let (penalties, beta) = best.map_or(([f64::INFINITY; 2], empty), |at| (at.penalties, at.beta));
    alternation.restart_from(beta);
    penalties
}

/// The best point as one penalty falls. `solve` gives a point and whether this penalty lets it
/// select anything, or `None` to end the descent. Ties go to the larger penalty.
fn descend(largest: f64, mut solve: impl FnMut(f64) -> Option<(Point, bool)>) -> Option<Point> {
    let (mut best, mut misses) = (None::<Point>, 0);
    for step in 0..=DECADES * STEPS_PER_DECADE {
        // A little above the largest, where rounding cannot let an entry in.
        let share = 1.001 * 10_f64.powf(-f64::from(step) / f64::from(STEPS_PER_DECADE));
        let Some((point, selects)) = solve(share * largest) else { break };
        if best.as_ref().is_none_or(|best| point.bic < best.bic) {
            (best, misses) = (Some(point), 0);
        } else {
            misses += usize::from(selects);
        }
        if misses == PATIENCE {
            break;
        }
    }
    best
}
