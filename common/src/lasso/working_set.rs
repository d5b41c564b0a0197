//! The Lasso over a whole design, for a block of targets in step with each other.

use super::certificate::{Certificate, Verdict};
use super::path::{Path, Solution, most_admitted};
use super::{ActiveSet, Design, Gram, Group, tabulated};
use crate::cancellation::checkpoint;
use crate::kernels::Residual;

/// Once the working sets of a block take this many bytes, its later targets wait for earlier ones.
const WORKING_MEMORY: usize = 256 << 20;

/// Follows one path for each `(target, column of the design to leave out)`. Returns whether each
/// converged throughout. No target's result depends on which others are in the block.
pub(crate) fn solve_paths<'a>(
    design: &'a Design,
    targets: impl IntoIterator<Item = (&'a [f64], Option<u32>)>,
    paths: &mut [impl Path],
) -> Vec<bool> {
    let targets: Vec<_> = targets.into_iter().collect();
    let mut converged = match design.products {
        Some(products) => tabulated::solve_paths(design, products, &targets, paths),
        None => vec![false; paths.len()],
    };
    let unsolved = targets.into_iter().enumerate().filter(|&(k, _)| !converged[k]);
    let mut running: Vec<_> =
        unsolved.map(|(k, (target, own))| (k, WorkingSet::new(design, target, own))).collect();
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
            if support > path.gives_up_above() {
                break;
            }
            match self.check(threshold, most_admitted(support)) {
                Verdict::Optimal => {
                    path.record(Solution::of(&self.solver, &self.gram, &self.columns));
                }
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
        self.known.extend(columns);
        self.known.sort();
        self.certificate.iter_mut().for_each(|certificate| certificate.forget(columns));
        self.gram.extend(design.variables.units(columns.iter().map(|&j| j as usize)));
        let weights = columns.iter().map(|&j| (Group::First, design.weight(j)));
        self.solver.extend(&self.gram, slots, weights);
    }
}
