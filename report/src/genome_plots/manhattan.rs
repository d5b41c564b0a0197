//! Each gene's evidence for a cis effect, at its position.

use amcr_common::loci::CisTest;
use askama::Template;

use super::axis::{Axis, Ruler};
use super::dots::{Dots, Point, WIDTH};
use super::labels::{self, ABOVE, LEFT, Label, Named, RIGHT};
use crate::filters;
use crate::loci::LociFindings;
use crate::numbers::{Pixels, evidence};
use crate::q_value::QValue;
use crate::text::shortened;
use crate::ticks::{Tick, round_counts};

const HEIGHT: f32 = 260.0;
/// Above the highest dot, for its name.
const HEADROOM: f32 = 18.0;
const MOST_NAMED: usize = 8;
/// Beyond this, a linear scale would press the threshold and most genes against the axis.
const HIGHEST_LINEAR: f64 = 30.0;
const SQUARE_ROOT_TICKS: [usize; 11] = [0, 2, 5, 10, 20, 50, 75, 100, 150, 200, 300];

#[derive(Template)]
#[template(path = "genome_plots/manhattan.html")]
pub(crate) struct Manhattan {
    across: Ruler,
    ticks: Vec<Tick>,
    is_square_root: bool,
    passing: Dots,
    failing: Dots,
    /// The largest p-value that passes or, if none does, what the least would have had to be.
    threshold: QValue,
    threshold_y: Pixels,
    labels: Vec<Label>,
}

impl Manhattan {
    /// `None` if no gene was tested.
    pub(crate) fn new(found: &LociFindings, names: &[String]) -> Option<Self> {
        let (tests, genes) = (&found.cis_tests, &found.genome.genes);
        let axis = Axis::new(found, tests.iter().map(|test| genes[test.response]))?;
        let threshold = (found.cis_genes().last())
            .map_or(found.loci.level / tests.len() as f64, |test| test.p_value);

        let highest = evidence(tests[0].p_value.min(threshold)).ceil().max(2.0);
        let is_square_root = highest > HIGHEST_LINEAR;
        let y = |value: f64| {
            let share = if is_square_root { (value / highest).sqrt() } else { value / highest };
            HEIGHT - (HEIGHT - HEADROOM) * share as f32
        };
        let ticks: Vec<_> = match is_square_root {
            true => SQUARE_ROOT_TICKS.into_iter().filter(|&at| at as f64 <= highest).collect(),
            false => [0].into_iter().chain(round_counts(highest as usize, 6)).collect(),
        };

        let point = |test: &CisTest| {
            let strength = evidence(test.p_value);
            Some(Point { across: axis.share(genes[test.response])?, y: y(strength), strength })
        };
        let dots = |passes: bool| {
            let tests = tests.iter().filter(|test| found.passes(test) == passes);
            Dots::new(tests.filter_map(|test| point(test)), HEIGHT)
        };
        let named = |test: &CisTest| {
            let Point { across, y, .. } = point(test)?;
            let text = shortened(&names[test.response], 22).into_owned();
            Some(Named { leads_to: ("response", test.response), text, across: across as f32, y })
        };
        let named: Vec<_> = found.cis_genes().take(MOST_NAMED).filter_map(named).collect();
        Some(Self {
            across: axis.across(),
            ticks: (ticks.into_iter())
                .map(|at| Tick { at: Pixels(y(at as f64)), label: at.to_string() })
                .collect(),
            is_square_root,
            passing: dots(true),
            failing: dots(false),
            threshold: QValue::exact(threshold),
            threshold_y: Pixels(y(evidence(threshold))),
            labels: labels::place(&named, &[RIGHT, LEFT, ABOVE]),
        })
    }
}
