//! The search box. The script fills in the rest, from the index.

use amcr_common::wording::Exact;
use askama::{Result, Template};

use crate::loci::LociFindings;
use crate::report::Report;

#[derive(Template)]
#[template(path = "page/sections/search.html")]
struct Search<'a> {
    /// `None` too if there is no effect to give them for.
    units: Option<&'a str>,
    has_modules: bool,
    loci: Option<&'a LociFindings<'a>>,
    /// Of the test. `None` too if there is no edge.
    level: Option<Exact<f64>>,
}

pub(super) fn render(Report { findings, .. }: &Report) -> Result<String> {
    let has_effects = !findings.coefficients.is_empty();
    let tests = findings.description.inference.tests.as_ref();
    Search {
        units: findings.description.units.filter(|_| has_effects),
        has_modules: !findings.modules.is_empty(),
        loci: findings.loci.as_ref(),
        level: tests.filter(|_| !findings.edges.is_empty()).map(|tests| Exact(tests.level)),
    }
    .render()
}
