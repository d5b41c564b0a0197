//! The tables, as docs/outputs.md describes them.

use std::io::{self, Write};

use amcr_common::wording::Setting;
use amcr_common::{Effect, ResponseFit, Status};

use super::findings::Results;
use super::summary::JobIdentity;
use super::tsv::Cell::{self, Count, Number, Text};
use super::tsv::write_row;

type Writer = fn(&Results, &mut dyn Write) -> io::Result<()>;

pub(super) const COEFFICIENTS: &str = "coefficients.tsv";
pub(super) const RESPONSES: &str = "responses.tsv";
pub(super) const COVARIATES: &str = "covariates.tsv";
/// Written only for a fit that is adjusted.
pub(super) const ADJUSTMENT: &str = "adjustment_effects.tsv";
/// Written only for a fit with ancestry or hidden factors.
pub(super) const FACTORS: &str = "factors.tsv";

pub(super) const TABLES: [(&str, Writer); 7] = [
    (COEFFICIENTS, coefficients),
    ("edges.tsv", edges),
    ("gamma.tsv", gamma),
    (RESPONSES, responses),
    (COVARIATES, covariates),
    (ADJUSTMENT, adjustment),
    (FACTORS, factors),
];

/// The columns, of any table, that hold names and words. The rest hold numbers.
pub(super) const TEXT_COLUMNS: &[&str] = &[
    "counted_allele",
    "covariate",
    "level",
    "neighbour",
    "other_allele",
    "response",
    "same_as",
    "sample",
    "source",
    "status",
    "target",
    "variable",
];
pub(super) const COUNT_COLUMNS: &[&str] = &["covariates", "degree", "responses"];

/// Whether this job's results have that file.
pub(super) fn writes(job: &JobIdentity, file: &str) -> bool {
    match file {
        ADJUSTMENT => job.input_digests.contains_key(Setting::Adjust.name()),
        FACTORS => job.has(Setting::Ancestry) || job.has(Setting::Hidden),
        _ => true,
    }
}

/// `cells`, and then `stability` if the fit has that column.
fn write_with_stability<'a, const N: usize>(
    results: &Results,
    out: &mut dyn Write,
    cells: [Cell<'a>; N],
    stability: Cell<'a>,
) -> io::Result<()> {
    let stability = results.has_stability.then_some(stability);
    write_row(out, cells.into_iter().chain(stability))
}

fn coefficients(results: &Results, out: &mut dyn Write) -> io::Result<()> {
    effects(results, out, ["covariate", "beta"], results.covariates, |response| {
        &response.covariates
    })
}

fn gamma(results: &Results, out: &mut dyn Write) -> io::Result<()> {
    effects(results, out, ["neighbour", "gamma"], results.responses, |response| {
        &response.neighbours
    })
}

/// By response, then by the other variable.
fn effects(
    results: &Results,
    out: &mut dyn Write,
    [variable, value]: [&str; 2],
    names: &[String],
    of: fn(&ResponseFit) -> &[Effect],
) -> io::Result<()> {
    let header = [variable, "response", value, "refit", "std_error"].map(Text);
    write_with_stability(results, out, header, Text("stability"))?;
    for (name, response) in results.responses.iter().zip(&results.fit.responses) {
        for effect in of(response) {
            write_with_stability(
                results,
                out,
                [
                    Text(&names[effect.column]),
                    Text(name),
                    Number(effect.estimate),
                    effect.refit.map(|(value, _)| value).into(),
                    effect.std_error().into(),
                ],
                effect.stability.into(),
            )?;
        }
    }
    Ok(())
}

fn edges(results: &Results, out: &mut dyn Write) -> io::Result<()> {
    let header = ["source", "target", "partial_correlation"].map(Text);
    write_with_stability(results, out, header, Text("stability"))?;
    results.network.edges.iter().try_for_each(|edge| {
        write_with_stability(
            results,
            out,
            [
                Text(&results.responses[edge.source]),
                Text(&results.responses[edge.target]),
                Number(edge.partial_correlation),
            ],
            edge.stability.into(),
        )
    })
}

fn responses(results: &Results, out: &mut dyn Write) -> io::Result<()> {
    let degrees = results.degrees();
    write_row(
        out,
        ["response", "intercept", "covariates", "degree", "r2", "conditional_variance", "status"]
            .map(Text),
    )?;
    for (k, response) in results.fit.responses.iter().enumerate() {
        let status = match results.response_statuses[k] {
            _ if response.unconverged => "not_converged",
            // A repeated response is fitted like any other.
            Status::SameAs(_) => status_word(Status::Used),
            status => status_word(status),
        };
        write_row(
            out,
            [
                Text(&results.responses[k]),
                Number(response.intercept),
                Count(response.covariates.len()),
                Count(degrees[k]),
                Number(response.r2),
                Number(response.conditional_variance),
                Text(status),
            ],
        )?;
    }
    Ok(())
}

fn covariates(results: &Results, out: &mut dyn Write) -> io::Result<()> {
    let responses = results.reach();
    write_row(
        out,
        ["covariate", "responses", "status", "same_as", "mean", "counted_allele", "other_allele"]
            .map(Text),
    )?;
    for (j, &status) in results.covariate_statuses.iter().enumerate() {
        let same_as: Cell = match status {
            Status::SameAs(original) => Text(&results.covariates[original]),
            _ => Text(""),
        };
        let alleles = results.alleles.map(|alleles| &alleles[j]);
        write_row(
            out,
            [
                Text(&results.covariates[j]),
                Count(responses[j]),
                Text(status_word(status)),
                same_as,
                Number(results.fit.covariates[j].mean),
                Text(alleles.map_or("", |alleles| &alleles.counted)),
                Text(alleles.map_or("", |alleles| &alleles.other)),
            ],
        )?;
    }
    Ok(())
}

fn adjustment(results: &Results, out: &mut dyn Write) -> io::Result<()> {
    write_row(out, ["variable", "level", "response", "beta"].map(Text))?;
    for (name, response) in results.responses.iter().zip(&results.fit.responses) {
        let terms = results.terms.iter().zip(&results.fit.terms).zip(&response.adjustment);
        for ((term, _), &beta) in terms.filter(|((_, fit), _)| !fit.redundant) {
            let level = term.level.as_deref().unwrap_or_default();
            write_row(out, [Text(&term.variable), Text(level), Text(name), Number(beta)])?;
        }
    }
    Ok(())
}

fn factors(results: &Results, out: &mut dyn Write) -> io::Result<()> {
    let (ancestry, hidden) =
        (&results.diagnosis.ancestry, &results.diagnosis.learnt.hidden_factors);
    let numbered =
        |kind: &'static str, count| (1..=count).map(move |number| format!("{kind}{number}"));
    let names: Vec<_> =
        numbered("ancestry", ancestry.len()).chain(numbered("hidden", hidden.len())).collect();
    write_row(out, [Text("sample")].into_iter().chain(names.iter().map(|name| Text(name))))?;
    results.samples.iter().enumerate().try_for_each(|(i, sample)| {
        let values = ancestry.iter().chain(hidden).map(|factor| Number(factor[i]));
        write_row(out, [Text(sample)].into_iter().chain(values))
    })
}

fn status_word(status: Status) -> &'static str {
    match status {
        Status::Used => "used",
        Status::Constant => "constant",
        Status::SameAs(_) => "duplicate",
        Status::MostlyMissing => "mostly_missing",
        Status::Rare => "rare",
        Status::AdjustedAway => "adjusted_away",
    }
}
