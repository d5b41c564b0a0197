//! The tables: hotspots, hubs, effects and edges.

use std::fmt::{self, Formatter};

use amcr_common::wording::{Setting, counted, grouped};

use super::nothing;
use super::table::{Cell, Name, table};
use crate::report::Report;
use crate::report::findings::{Findings, largest, leading, strongest_first};

const MOST_LEADERS: usize = 50;
const MOST_ROWS: usize = 200;

pub(super) fn hotspots_and_hubs(report: &Report, f: &mut Formatter) -> fmt::Result {
    writeln!(f, r#"<div class="pair"><div><h3>Covariates with the most responses</h3>"#)?;
    hotspots(report, f)?;
    writeln!(f, "</div><div><h3>Responses with the most neighbours</h3>")?;
    hubs(&report.findings, f)?;
    writeln!(f, "</div></div>")
}

fn hotspots(Report { findings, summary, .. }: &Report, f: &mut Formatter) -> fmt::Result {
    let leaders = largest(&findings.reach, MOST_LEADERS);
    let Some(&first) = leaders.first() else { return nothing("No effects were selected.", f) };
    let mut strongest = vec![0.0; findings.reach.len()];
    for coefficient in &findings.coefficients {
        let so_far = &mut strongest[coefficient.covariate];
        *so_far = coefficient.standardised.abs().max(*so_far);
    }
    let row = |&j: &usize| {
        [
            covariate(findings, j),
            Cell::Tally(findings.reach[j], findings.reach[first]),
            Cell::Share(Some(strongest[j])),
        ]
    };
    let rows: Vec<_> = leaders.iter().map(row).collect();
    table("hotspot-table", &["Covariate", "Responses", "Strongest"], &rows, f)?;
    writeln!(
        f,
        r#"<p class="note">{} <i>Strongest</i> is the size of its largest standardised effect.{}</p>"#,
        extent(rows.len(), summary.counts.covariates_selected, "selected covariate"),
        if leaders.iter().any(|&j| findings.duplicates[j] > 0) {
            " A covariate stands for its duplicates: the data cannot tell them apart."
        } else {
            ""
        }
    )
}

fn hubs(findings: &Findings, f: &mut Formatter) -> fmt::Result {
    let leaders = largest(&findings.degrees, MOST_LEADERS);
    let Some(&first) = leaders.first() else { return nothing("No edges were selected.", f) };
    let row = |&k: &usize| {
        [
            Cell::Name(Name::response(findings.results, k)),
            Cell::Tally(findings.degrees[k], findings.degrees[first]),
            Cell::Count(findings.results.fit.responses[k].covariates.len()),
        ]
    };
    let rows: Vec<_> = leaders.iter().map(row).collect();
    table("hub-table", &["Response", "Neighbours", "Covariates"], &rows, f)?;
    let connected = findings.degrees.iter().filter(|&&degree| degree > 0).count();
    writeln!(f, r#"<p class="note">{}</p>"#, extent(rows.len(), connected, "connected response"))
}

pub(super) fn effects(Report { findings, .. }: &Report, f: &mut Formatter) -> fmt::Result {
    let all = &findings.coefficients;
    if all.is_empty() {
        return nothing("No effects were selected.", f);
    }
    let row = |at: usize| {
        let (coefficient, effect) = (all[at], all[at].effect);
        let (refit, std_error) = effect.refit.unzip();
        [
            covariate(findings, coefficient.covariate),
            Cell::Name(Name::response(findings.results, coefficient.response)),
            Cell::Signed(coefficient.standardised),
            Cell::Number(Some(effect.estimate)),
            Cell::Number(refit),
            Cell::Number(std_error),
            Cell::Share(effect.stability),
        ]
    };
    let keys = all.iter().map(|coefficient| Some(strongest_first(coefficient.standardised)));
    let rows: Vec<_> = leading(keys, MOST_ROWS).into_iter().map(row).collect();
    let headings = ["Covariate", "Response", "Standardised", "Beta", "Refit", "Std. error"];
    table("effect-table", &with_stability(&headings, findings), &rows, f)?;
    writeln!(
        f,
        r#"<p class="note">{} <i>Beta</i>, the coefficient, is in the units of the input; <i>standardised</i>, it is in
standard deviations of the response, per standard deviation of the covariate. <i>Refit</i> is the
least-squares value on the selected variables: centre intervals on that. {}</p>"#,
        extent(rows.len(), all.len(), "effect"),
        about_stability(findings)
    )
}

pub(super) fn edges(Report { findings, .. }: &Report, f: &mut Formatter) -> fmt::Result {
    if findings.edges.is_empty() {
        return nothing("No edges were selected.", f);
    }
    let rows: Vec<_> = (findings.edges.iter().take(MOST_ROWS))
        .map(|edge| {
            [
                Cell::Name(Name::response(findings.results, edge.source)),
                Cell::Name(Name::response(findings.results, edge.target)),
                Cell::Signed(edge.partial_correlation),
                Cell::Share(edge.stability),
            ]
        })
        .collect();
    let headings = ["Response", "Neighbour", "Partial correlation"];
    table("edge-table", &with_stability(&headings, findings), &rows, f)?;
    let extent = extent(rows.len(), findings.edges.len(), "edge");
    writeln!(f, r#"<p class="note">{extent} {}</p>"#, about_stability(findings))
}

fn covariate<'a>(findings: &Findings<'a>, j: usize) -> Cell<'a> {
    Cell::Covariate(Name::covariate(findings.results, j), findings.duplicates[j])
}

fn with_stability<'a>(headings: &[&'a str], findings: &Findings) -> Vec<&'a str> {
    headings.iter().copied().chain(findings.results.has_stability.then_some("Stability")).collect()
}

fn about_stability(findings: &Findings) -> String {
    if findings.results.has_stability {
        "<i>Stability</i> is the share of half-samples in which it was selected.".to_owned()
    } else {
        let setting = (findings.results.spelling)(Setting::Stability.with("50"));
        format!("To see which of these hold up in half-samples, fit with <code>{setting}</code>.")
    }
}

fn extent(shown: usize, all: usize, noun: &str) -> String {
    if shown == all {
        format!("The fit has {}.", counted(all, noun))
    } else {
        format!("The page holds the leading {} of {}.", grouped(shown), counted(all, noun))
    }
}
