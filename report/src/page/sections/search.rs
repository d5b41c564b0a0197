//! The search box. The script fills in the rest, from the index.

use askama::{Result, Template};

use crate::report::Report;

#[derive(Template)]
#[template(path = "page/sections/search.html")]
struct Search<'a> {
    /// `None` too if there is no effect to give them for.
    units: Option<&'a str>,
}

pub(super) fn render(Report { findings, .. }: &Report) -> Result<String> {
    let has_effects = !findings.coefficients.is_empty();
    Search { units: findings.description.units.filter(|_| has_effects) }.render()
}
