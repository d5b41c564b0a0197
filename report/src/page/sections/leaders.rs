//! Two tables: the covariates with the most responses, and the responses with the most neighbours.

use askama::{Result, Template};

use crate::filters;
use crate::findings::{Findings, largest};
use crate::page::cells::{Name, Number};
use crate::report::Report;

const MOST_LEADERS: usize = 50;

#[derive(Template)]
#[template(path = "page/sections/leaders.html")]
struct Leaders<'a> {
    hotspots: Vec<Hotspot<'a>>,
    some_hotspot_has_duplicates: bool,
    selected_covariates: usize,
    hubs: Vec<Hub<'a>>,
    connected_responses: usize,
    units: Option<&'a str>,
    has_trans_tests: bool,
}

struct Hotspot<'a> {
    covariate: Name<'a>,
    responses: Number,
    strongest_effect: Number,
}

struct Hub<'a> {
    response: Name<'a>,
    neighbours: Number,
    covariates: Number,
}

pub(super) fn render(Report { findings, .. }: &Report) -> Result<String> {
    let hotspots = hotspots(findings);
    Leaders {
        some_hotspot_has_duplicates: hotspots.iter().any(|row| row.covariate.duplicates > 0),
        hotspots,
        selected_covariates: findings.counts.covariates_selected,
        hubs: hubs(findings),
        connected_responses: findings.connected_responses(),
        units: findings.description.units,
        has_trans_tests: findings.has_trans_tests(),
    }
    .render()
}

fn hotspots<'a>(findings: &Findings<'a>) -> Vec<Hotspot<'a>> {
    let reach = &findings.counts.reach;
    let mut strongest = vec![0.0; reach.len()];
    for coefficient in &findings.coefficients {
        let so_far = &mut strongest[coefficient.covariate];
        *so_far = coefficient.standardised.abs().max(*so_far);
    }
    let leaders = largest(reach, MOST_LEADERS);
    let row = |&j: &usize| Hotspot {
        covariate: Name::covariate(findings.description, j),
        responses: Number::count_with_bar(reach[j], reach[leaders[0]]),
        strongest_effect: Number::two_decimals(strongest[j]),
    };
    leaders.iter().map(row).collect()
}

fn hubs<'a>(findings: &Findings<'a>) -> Vec<Hub<'a>> {
    let (description, degrees) = (findings.description, &findings.counts.degrees);
    let leaders = largest(degrees, MOST_LEADERS);
    let row = |&k: &usize| Hub {
        response: Name::response(description, k),
        neighbours: Number::count_with_bar(degrees[k], degrees[leaders[0]]),
        covariates: Number::count(description.fit.responses[k].covariates.len()),
    };
    leaders.iter().map(row).collect()
}
