//! The words at the top and the bottom of the page.

use std::fmt::{self, Formatter};

use amcr_common::wording::{counted, grouped};
use serde_json::Value;

use super::index::Index;
use super::table::Name;
use crate::report::Report;
use crate::report::findings::largest;
use crate::report::markup::{Escaped, shortened};
use crate::results::Summary;

const LONGEST_MESSAGE: usize = 2000;

pub(super) fn title(summary: &Summary) -> String {
    format!(
        "{} on {} in {}",
        counted(summary.counts.responses_fitted, "response"),
        counted(summary.counts.covariates_fitted, "covariate"),
        counted(summary.n, "sample")
    )
}

pub(super) fn opening(report: &Report, f: &mut Formatter) -> fmt::Result {
    let summary = report.summary;
    writeln!(f, r#"<header><p class="product">amcr report</p><h1>{}</h1>"#, title(summary))?;
    headline(report, f)?;

    let warnings = &summary.run.warnings;
    if !warnings.is_empty() {
        writeln!(f, r#"<div class="warning"><b>{}</b><ul>"#, counted(warnings.len(), "warning"))?;
        for warning in warnings {
            writeln!(f, "<li>{}</li>", Escaped(&shortened(warning, LONGEST_MESSAGE)))?;
        }
        writeln!(f, "</ul></div>")?;
    }

    writeln!(f, "<dl>")?;
    for (flag, input) in &summary.inputs {
        let role = match flag.as_str() {
            "x" => "Covariates",
            "y" => "Responses",
            "adjust" => "Adjusted for",
            other => other,
        };
        let [file, description] = ["file", "description"]
            .map(|key| shortened(input[key].as_str().unwrap_or_default(), LONGEST_MESSAGE));
        let [role, file, description] = [role, &file, &description].map(Escaped);
        write!(f, "<dt>{role}</dt><dd><code>{file}</code> {description}")?;
        if let Some(count) = input["variables_left_out_by_top"].as_u64() {
            write!(f, "; the {} least variable left out", grouped(count as usize))?;
        }
        writeln!(f, "</dd>")?;
    }
    let settings =
        summary.job.settings.iter().map(|(name, value)| format!("{name}:\u{a0}{}", plain(value)));
    let settings = settings.collect::<Vec<_>>().join(" · ");
    writeln!(f, "<dt>Settings</dt><dd>{}</dd></dl></header>", Escaped(&settings))
}

fn headline(Report { summary, findings, .. }: &Report, f: &mut Formatter) -> fmt::Result {
    let (counts, results) = (&summary.counts, findings.results);
    write!(f, r#"<div class="headline"><p>"#)?;
    match largest(&findings.reach, 1)[..] {
        [j] => {
            write!(
                f,
                "<strong>{}</strong> from {} to {}.",
                counted(counts.coefficients, "effect"),
                counted(counts.covariates_selected, "covariate"),
                counted(counts.responses_with_covariates, "response")
            )?;
            if findings.reach[j] > 1 {
                let (name, reach) = (Name::covariate(results, j), grouped(findings.reach[j]));
                write!(f, " The largest hotspot, {name}, has an effect on {reach} of them.")?;
            }
            if results.fit.tuning.widening.is_some() {
                write!(f, " These were chosen for prediction, so expect many to be false.")?;
            }
        }
        _ => write!(f, "<strong>No effects</strong> of a covariate on a response were selected.")?,
    }
    write!(f, "</p><p>")?;
    match largest(&findings.degrees, 1)[..] {
        [k] => {
            write!(
                f,
                "<strong>{}</strong> among {}, {} positive and {} negative.",
                counted(counts.edges, "edge"),
                counted(findings.degrees.iter().filter(|&&degree| degree > 0).count(), "response"),
                grouped(findings.edges.iter().filter(|e| e.partial_correlation >= 0.0).count()),
                grouped(findings.edges.iter().filter(|e| e.partial_correlation < 0.0).count())
            )?;
            if findings.degrees[k] > 1 {
                let (name, degree) = (Name::response(results, k), grouped(findings.degrees[k]));
                write!(f, " The largest hub, {name}, has {degree} neighbours.")?;
            }
        }
        _ => write!(f, "<strong>No edges</strong> between responses were selected.")?,
    }
    writeln!(f, "</p></div>")
}

fn plain(value: &Value) -> String {
    match value {
        Value::String(text) => text.clone(),
        Value::Array(items) => items.iter().map(plain).collect::<Vec<_>>().join(", "),
        other => other.to_string(),
    }
}

pub(super) fn closing(report: &Report, index: &Index, f: &mut Formatter) -> fmt::Result {
    writeln!(
        f,
        r#"<section id="left-out"><h2>What this page leaves out</h2><ul>
<li>A table here holds only the leading rows, and says how many. <code>coefficients.tsv</code>,
<code>edges.tsv</code>, <code>responses.tsv</code> and <code>covariates.tsv</code> have them all, to
full precision; <code>network.graphml</code> has the whole network, with the effects.</li>"#
    )?;
    for omission in index.omissions() {
        writeln!(f, "<li>{omission}</li>")?;
    }
    let conflicts = report.summary.counts.sign_conflicts;
    if conflicts > 0 {
        writeln!(
            f,
            "<li>{} of responses selected each other with opposite signs: see <code>gamma.tsv</code>.</li>",
            counted(conflicts, "pair")
        )?;
    }
    writeln!(
        f,
        "<li>There are no p-values. Standard errors take the selection as given, so they are too optimistic
for borderline effects. What was not selected has not been shown to be zero.</li>
<li>Of covariates that are closely correlated, such as linked markers, one is usually selected for
all. An effect or an edge is an association, and need not be a cause.</li></ul></section>
<footer>Written by amcr {}. The method is aMCR: Junhui Wang, <cite>Joint estimation of sparse
multivariate regression and conditional graphical models</cite>.</footer>",
        Escaped(&report.summary.amcr_version)
    )
}
