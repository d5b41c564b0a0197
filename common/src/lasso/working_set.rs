//! The Lasso over a whole design, for a block of targets in step with each other.

use super::certificate::{Certificate, Verdict};
use super::tabulated::Tabulated;
use super::{ActiveSet, Design, Gram, Group};
use crate::cancellation::checkpoint;
use crate::kernels::Residual;
use crate::sparse::Entry;

/// Once the working sets of a block take this many bytes, its later targets wait for earlier ones.
const WORKING_MEMORY: usize = 256 << 20;

/// A minimiser of `½ ‖y − Zb‖² + threshold Σ |b_j| / scale_j`, for unit y and unit columns.
#[derive(Default)]
pub(crate) struct Solution {
    /// By column of the design, in no particular order.
    pub(crate) coefficients: Vec<Entry>,
    pub(crate) rss: f64,
}

/// A sequence of Lasso problems for one target, where each solution may decide the next.
pub(crate) trait Path {
    /// The threshold to solve at now, or `None` at the end.
    fn threshold(&self) -> Option<f64>;

    fn record(&mut self, solution: Solution);

    /// It ends, with nothing recorded, once a part of the columns has a solution with more non-zeros.
    fn gives_up_above(&self) -> usize {
        usize::MAX
    }
}

/// Follows one path for each `(target, column of the design to leave out)`. Returns whether each
/// converged throughout. No target's result depends on which others are in the block.
pub(crate) fn solve_paths<'a>(
    design: &'a Design,
    targets: impl IntoIterator<Item = (&'a [f64], Option<u32>)>,
    paths: &mut [impl Path],
) -> Vec<bool> {
    let sets = targets.into_iter().map(|(target, own)| WorkingSet::new(design, target, own));
    if design.products.is_some() {
        // With no screens to share, none waits for another.
        return sets.zip(paths).map(|(mut set, path)| set.advance(path) && set.converged).collect();
    }
    let mut converged = vec![true; paths.len()];
    let mut running: Vec<_> = sets.enumerate().collect();
    while !running.is_empty() {
        let mut bytes = 0;
        running.retain_mut(|(k, set)| {
            if bytes > WORKING_MEMORY {
                return true;
            }
            let finished = set.advance(&mut paths[*k]);
            converged[*k] = set.converged;
            bytes += if finished { 0 } else { set.bytes() };
            !finished
        });

        let waiting = running.iter_mut().filter(|(_, set)| set.state == State::AwaitingScreen);
        let (residuals, mut shortlists): (Vec<_>, Vec<_>) = waiting
            .filter_map(|(_, set)| {
                set.state = State::JustScreened;
                let Certificate { screened, shortlist } = set.certificate.as_mut()?;
                Some((&*screened, shortlist))
            })
            .unzip();
        design.variables.screen(&design.scales, &residuals, &mut shortlists);
    }
    converged
}

#[derive(PartialEq)]
enum State {
    Solving,
    AwaitingScreen,
    JustScreened,
}

/// One target's problem, restricted to the columns that have looked like violators so far.
struct WorkingSet<'a> {
    design: &'a Design<'a>,
    /// By slot.
    columns: Vec<u32>,
    /// Sorted: those columns, and the one that is left out.
    known: Vec<u32>,
    gram: Gram<'a>,
    solver: ActiveSet,
    certificate: Option<Certificate>,
    /// In place of certificates.
    tabulated: Option<Tabulated<'a>>,
    state: State,
    converged: bool,
}

impl<'a> WorkingSet<'a> {
    fn new(design: &'a Design, target: &'a [f64], own: Option<u32>) -> Self {
        let gram = Gram::new(target, []);
        Self {
            design,
            columns: Vec::new(),
            known: own.into_iter().collect(),
            solver: ActiveSet::new(&gram, []),
            gram,
            certificate: None,
            tabulated: design.products.map(|all| Tabulated::new(design, all, target, own)),
            state: State::Solving,
            converged: true,
        }
    }

    fn bytes(&self) -> usize {
        self.gram.bytes() + self.solver.factor().bytes()
    }

    /// Goes on until the path ends (true) or a screen is needed (false).
    fn advance(&mut self, path: &mut impl Path) -> bool {
        while let Some(threshold) = path.threshold() {
            checkpoint();
            if self.state != State::JustScreened {
                self.converged &= self.solver.solve(&self.gram, [threshold, 0.0]);
            }
            let support = self.solver.factor().support().len();
            let Some(room) = path.gives_up_above().checked_sub(support) else { break };
            // Many violators are near copies of each other, and stop violating once one is in.
            let most = (support / 2).max(16);
            let verdict = match &self.tabulated {
                Some(tabulated) => {
                    let solution = self.solver.solution();
                    let solution = solution.map(|(slot, value)| (self.columns[slot], value));
                    // Checks cost little here, and a support far past the end of the path much.
                    tabulated.check(solution, threshold, most.min(room.saturating_add(6)))
                }
                None => self.check(threshold, most),
            };
            match verdict {
                Verdict::Optimal => path.record(self.solution()),
                Verdict::Admit(columns) => self.admit(&columns),
                Verdict::ScreenAgain => return false,
            }
        }
        true
    }

    fn check(&mut self, threshold: f64, most: usize) -> Verdict {
        let state = std::mem::replace(&mut self.state, State::Solving);
        if let (State::JustScreened, Some(certificate)) = (state, &mut self.certificate) {
            return certificate.check_screened(threshold, &self.known, most);
        }

        let residual = Residual::new(self.gram.residual(self.solver.solution()));
        let verdict = match &self.certificate {
            Some(certificate) => certificate.check(self.design, &residual, threshold, most),
            None => Verdict::ScreenAgain,
        };
        if let Verdict::ScreenAgain = verdict {
            self.certificate =
                Some(Certificate::unscreened(self.design, residual, threshold, self.known.len()));
            self.state = State::AwaitingScreen;
        }
        verdict
    }

    fn admit(&mut self, columns: &[u32]) {
        let (design, slots) = (self.design, self.columns.len());
        self.columns.extend(columns);
        let units = design.variables.units(columns.iter().map(|&j| j as usize));
        if let Some(tabulated) = &mut self.tabulated {
            tabulated.forget(columns);
            let table = (tabulated.products, &*tabulated.with_target);
            self.gram.extend_from(units, &self.columns, table);
        } else {
            self.known.extend(columns);
            self.known.sort();
            self.certificate.iter_mut().for_each(|certificate| certificate.forget(columns));
            self.gram.extend(units);
        }
        let weights = columns.iter().map(|&j| (Group::First, design.weight(j)));
        self.solver.extend(&self.gram, slots, weights);
    }

    fn solution(&self) -> Solution {
        let coefficients =
            self.solver.solution().map(|(slot, value)| Entry { index: self.columns[slot], value });
        Solution { coefficients: coefficients.collect(), rss: self.solver.rss(&self.gram) }
    }
}
