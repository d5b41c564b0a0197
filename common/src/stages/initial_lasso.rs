//! Step 1 of the `paper` preset. For each response, minimises `‖y − Zb‖² + λ Σ |b_j|` along a path
//! of falling penalties.

use serde::{Deserialize, Serialize};

use super::grid_totals::{GridTotals, are_penalties};
use super::regressors::Regressors;
use super::step_1::Problem;
use crate::RSS_FLOOR;
use crate::data::Dataset;
use crate::lasso::{Design, Path, Solution};
use crate::sharding::{Block, Solved, Stage};
use crate::sparse::{Column, Entry};

/// Gives the coefficients at the end of the path or, if it is `capped`, at the last point before
/// the support grows too large.
#[derive(Serialize, Deserialize)]
pub struct InitialLasso {
    pub on: Regressors,
    pub path: Vec<f64>,
    pub capped: bool,
}

impl Stage for InitialLasso {
    const NAME: &'static str = "initial Lasso";
    type Input = ();
    type Answer = Vec<Column>;

    fn can_solve(&self, _: &Block<()>) -> bool {
        are_penalties(&self.path)
    }

    fn solve(&self, block: &Block<()>) -> Solved<Vec<Column>> {
        let largest_support =
            if self.capped { block.data().largest_initial_support() } else { usize::MAX };
        // A path is capped after tuning, which has made the table by then.
        let sharing = self.capped.then_some(block.data().q());
        Problem::each(block, self.on, |problem| {
            let (paths, unconverged) = follow(problem, &self.path, largest_support, sharing);
            let answer = problem.in_own_units(paths.into_iter().map(|path| path.coefficients));
            Solved { answer, unconverged }
        })
    }

    fn accepts(&self, block: &Block<()>, columns: &Vec<Column>) -> bool {
        block.fits_columns(columns.iter(), self.on.indices(block.data()))
    }
}

/// Gives n log RSS and the size of the support at each penalty of a capped path.
#[derive(Serialize, Deserialize)]
pub struct TuneInitialLasso {
    pub on: Regressors,
    pub path: Vec<f64>,
}

impl Stage for TuneInitialLasso {
    const NAME: &'static str = "tune initial Lasso";
    type Input = ();
    type Answer = GridTotals;

    fn can_solve(&self, _: &Block<()>) -> bool {
        are_penalties(&self.path)
    }

    fn solve(&self, block: &Block<()>) -> Solved<GridTotals> {
        Problem::each(block, self.on, |problem| self.totals(problem, block.data()))
    }

    fn accepts(&self, block: &Block<()>, totals: &GridTotals) -> bool {
        totals.are_possible(block, self.path.len())
    }
}

impl TuneInitialLasso {
    fn totals(&self, problem: &Problem, data: &Dataset) -> Solved<GridTotals> {
        let (paths, unconverged) =
            follow(problem, &self.path, data.largest_initial_support(), Some(data.q()));
        let mut totals = GridTotals::zeros(self.path.len());
        for path in paths {
            // Where a path ends early, its last point stands for the rest.
            let last = path.points.last().copied().unwrap_or((1.0, 0));
            let points = path.points.into_iter().chain(std::iter::repeat(last));
            for (total, (rss, df)) in totals.0.iter_mut().zip(points) {
                total.loss += data.n as f64 * rss.max(RSS_FLOOR).ln();
                match self.on {
                    Regressors::Covariates => total.covariates += df as u64,
                    Regressors::Neighbours => total.neighbours += df as u64,
                }
            }
        }
        Solved { answer: totals, unconverged }
    }
}

/// With the responses that did not converge. If a table of products may be used, `sharing` is
/// how many responses would share it.
fn follow<'p>(
    problem: &Problem,
    penalties: &'p [f64],
    largest_support: usize,
    sharing: Option<usize>,
) -> (Vec<PenaltyPath<'p>>, Vec<usize>) {
    let (mut design, longest) = Design::in_own_units(problem.regressors.columns);
    if let Some(responses) = sharing {
        design = design.tabulated_for(responses, largest_support);
    }
    let mut paths: Vec<_> = (problem.responses.clone())
        .map(|k| PenaltyPath {
            remaining: penalties,
            per_threshold: 2.0 * problem.targets.lengths()[k] * longest,
            largest_support,
            points: Vec::new(),
            coefficients: Vec::new(),
        })
        .collect();
    let unconverged = problem.solve(&design, &mut paths);
    (paths, unconverged)
}

/// Ends before the first point whose support is too large.
#[derive(Clone)]
struct PenaltyPath<'a> {
    remaining: &'a [f64],
    /// The penalty that a threshold of 1 stands for.
    per_threshold: f64,
    largest_support: usize,
    /// The RSS and the size of the support at each penalty so far.
    points: Vec<(f64, usize)>,
    coefficients: Vec<Entry>,
}

impl Path for PenaltyPath<'_> {
    fn threshold(&self) -> Option<f64> {
        self.remaining.first().map(|penalty| penalty / self.per_threshold)
    }

    fn record(&mut self, solution: Solution) {
        if solution.coefficients.len() > self.largest_support {
            self.remaining = &[];
        } else {
            self.remaining = &self.remaining[1..];
            self.points.push((solution.rss, solution.coefficients.len()));
            self.coefficients = solution.coefficients;
        }
    }

    /// A point past the limit is thrown away, and would cost more than all before it. Columns that
    /// enter displace few others, so a support that is well past the limit stays past it.
    fn gives_up_above(&self) -> usize {
        self.largest_support.saturating_add(4 + self.largest_support / 10)
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::data::Broadcast;
    use crate::kernels::on_each_instruction_set;
    use crate::sparse;
    use crate::testing::{Study, seeded};

    proptest! {
        #![proptest_config(seeded(20))]

        #[test]
        fn a_table_of_products_gives_the_paths_that_screens_do(
            seed: u64, n in 30..120_usize, p in 2..150_usize, q in 2..70_usize,
        ) {
            let prepared = Study::linked(seed, n, p, q).prepared();
            let broadcast = &*Broadcast::of_data(&prepared.data);
            let responses = 0..prepared.data.q().min(5);
            let block = Block { broadcast, inputs: &vec![(); responses.len()], responses };
            let penalties: Vec<_> = (0..12).map(|i| 300.0 / 2_f64.powi(i)).collect();
            for on in [Regressors::Covariates, Regressors::Neighbours] {
                on_each_instruction_set(|| {
                    let _: Vec<Column> = Problem::each(&block, on, |problem| {
                        let [(screened, _), (tabulated, unconverged)] =
                            [None, Some(usize::MAX)].map(|sharing| follow(problem, &penalties, n / 4, sharing));
                        assert!(unconverged.is_empty());
                        for (a, b) in screened.iter().zip(&tabulated) {
                            assert_eq!(a.points.len(), b.points.len());
                            let [ours, theirs] = [a, b].map(|path| sparse::sorted(path.coefficients.iter().copied()));
                            assert!(ours.iter().zip(&theirs).all(|(a, b)| a.index == b.index && (a.value - b.value).abs() < 1e-11));
                            for (a, b) in a.points.iter().zip(&b.points) {
                                assert!((a.0 - b.0).abs() < 1e-9 && a.1 == b.1, "{a:?} is not {b:?}");
                            }
                        }
                        Vec::new()
                    });
                });
            }
        }
    }
}
