//! The table of the largest modules.

use amcr_common::inference::{Driver, Module};
use amcr_common::wording::Exact;
use askama::{Result, Template};

use crate::filters;
use crate::page::cells::{MOST_ROWS, Name, Number};
use crate::q_value::QValue;
use crate::report::Report;

/// In one row. The search has the rest.
const MOST_MEMBERS: usize = 4;
const MOST_DRIVERS: usize = 3;

#[derive(Template)]
#[template(path = "page/sections/modules.html")]
struct Modules<'a> {
    rows: Vec<Row<'a>>,
    total: usize,
    members: usize,
    members_without_edge: usize,
    responses_fitted: usize,
}

struct Row<'a> {
    position: usize,
    /// If it has its own in the picture of the network.
    colour: Option<&'static str>,
    size: Number,
    explained: Number,
    central_members: Vec<Name<'a>>,
    drivers: Vec<ShownDriver<'a>>,
    more_drivers: usize,
    /// What the covariates' column sorts by: the larger, the smaller the least q-value.
    clearness: Option<Exact<f64>>,
}

struct ShownDriver<'a> {
    covariate: Name<'a>,
    members: usize,
    q_value: String,
}

pub(super) fn render(Report { findings, picture }: &Report) -> Result<String> {
    let (description, modules) = (findings.description, findings.modules);
    if description.inference.modules.is_none() {
        return Ok(String::new());
    }
    let shown = |driver: &Driver| ShownDriver {
        covariate: Name::covariate(description, driver.covariate),
        members: driver.members,
        q_value: Number::q_value(QValue::exact(driver.q_value)).shown,
    };
    let row = |(position, module): (usize, &Module)| Row {
        position,
        colour: picture.colours.as_ref().and_then(|colours| colours.own(position)),
        size: Number::count_with_bar(module.members.len(), modules[0].members.len()),
        explained: Number::percent(module.explained),
        central_members: (module.members.iter().take(MOST_MEMBERS))
            .map(|member| Name::response(description, member.response))
            .collect(),
        drivers: module.drivers.iter().take(MOST_DRIVERS).map(shown).collect(),
        more_drivers: module.drivers.len().saturating_sub(MOST_DRIVERS),
        clearness: module.drivers.first().map(|driver| Exact(-driver.q_value)),
    };
    let members = || modules.iter().flat_map(|module| &module.members);
    let degrees = &findings.counts.degrees;
    Modules {
        rows: modules.iter().enumerate().take(MOST_ROWS).map(row).collect(),
        total: modules.len(),
        members: members().count(),
        members_without_edge: members().filter(|member| degrees[member.response] == 0).count(),
        responses_fitted: findings.counts.responses_fitted,
    }
    .render()
}
