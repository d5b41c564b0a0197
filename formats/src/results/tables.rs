//! The tables, as docs/outputs.md describes them.

use std::io::{self, Write};

use amcr_common::wording::Setting;
use amcr_common::{Effect, Status};

use super::findings::Results;
use super::locus_tables::{self, ALLELES, PLACE, alleles, place};
use super::network_tables;
use super::summary::JobIdentity;
use super::tsv::Cell::{self, Count, Number, Text};
use super::tsv::write_row;

type Writer = fn(&Results, &mut dyn Write) -> io::Result<()>;

pub(super) const COEFFICIENTS: &str = "coefficients.tsv";
pub(super) const RESPONSES: &str = "responses.tsv";
pub(super) const COVARIATES: &str = "covariates.tsv";
/// Written only for a fit that is adjusted.
pub(super) const ADJUSTMENT: &str = "adjustment_effects.tsv";

/// Each is written only for a job with one of its settings.
const ON_REQUEST: [(&str, &[Setting]); 11] = [
    ("factors.tsv", &[Setting::Ancestry, Setting::Hidden]),
    ("edge_tests.tsv", &[Setting::Fdr]),
    ("modules.tsv", &[Setting::Modules]),
    ("module_scores.tsv", &[Setting::Modules]),
    ("module_covariates.tsv", &[Setting::Modules]),
    ("precision.tsv", &[Setting::Precision]),
    ("cis.tsv", &[Setting::Loci]),
    ("credible_sets.tsv", &[Setting::Loci]),
    ("trans.tsv", &[Setting::Loci]),
    ("hotspots.tsv", &[Setting::Loci]),
    ("mediators.tsv", &[Setting::Loci]),
];
/// An empty one would say that there is nothing, where nothing was tested.
const OF_TRANS_TESTS: [&str; 3] = ["trans.tsv", "hotspots.tsv", "mediators.tsv"];

pub(super) const TABLES: [(&str, Writer); 17] = [
    (COEFFICIENTS, coefficients),
    ("edges.tsv", edges),
    ("gamma.tsv", gamma),
    (RESPONSES, responses),
    (COVARIATES, covariates),
    (ADJUSTMENT, adjustment),
    ("factors.tsv", factors),
    ("edge_tests.tsv", network_tables::edge_tests),
    ("modules.tsv", network_tables::modules),
    ("module_scores.tsv", network_tables::module_scores),
    ("module_covariates.tsv", network_tables::module_covariates),
    ("precision.tsv", network_tables::precision),
    ("cis.tsv", locus_tables::cis),
    ("credible_sets.tsv", locus_tables::credible_sets),
    ("trans.tsv", locus_tables::trans),
    ("hotspots.tsv", locus_tables::hotspots),
    ("mediators.tsv", locus_tables::mediators),
];

/// The columns, of any table, that hold names and words. The rest hold numbers.
pub(super) const TEXT_COLUMNS: &[&str] = &[
    "chromosome",
    "counted_allele",
    "covariate",
    "kind",
    "lead",
    "level",
    "mediator",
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
pub(super) const COUNT_COLUMNS: &[&str] = &[
    "covariates",
    "degree",
    "hotspot",
    "members",
    "module",
    "responses",
    "selected",
    "set",
    "steps",
    "variants",
];

/// Whether this job's results have that file.
pub(super) fn writes(job: &JobIdentity, file: &str) -> bool {
    match ON_REQUEST.iter().find(|(name, _)| *name == file) {
        Some(_) if job.has(Setting::CisOnly) && OF_TRANS_TESTS.contains(&file) => false,
        Some((_, settings)) => settings.iter().any(|&setting| job.has(setting)),
        None => file != ADJUSTMENT || job.input_digests.contains_key(Setting::Adjust.name()),
    }
}

pub(super) fn is_on_request(file: &str) -> bool {
    ON_REQUEST.iter().any(|(name, _)| *name == file)
}

fn coefficients(results: &Results, out: &mut dyn Write) -> io::Result<()> {
    let header = effect_columns(results, ["covariate", "beta"]);
    write_row(out, header.chain(locus_tables::effect_columns(results)).map(Text))?;
    for (k, response) in results.fit.responses.iter().enumerate() {
        for (at, effect) in response.covariates.iter().enumerate() {
            let cells = effect_cells(results, &results.covariates[effect.column], k, effect);
            write_row(out, cells.chain(locus_tables::effect_cells(results, k, at)))?;
        }
    }
    Ok(())
}

fn gamma(results: &Results, out: &mut dyn Write) -> io::Result<()> {
    write_row(out, effect_columns(results, ["neighbour", "gamma"]).map(Text))?;
    for (k, response) in results.fit.responses.iter().enumerate() {
        for effect in &response.neighbours {
            write_row(out, effect_cells(results, &results.responses[effect.column], k, effect))?;
        }
    }
    Ok(())
}

fn effect_columns<'a>(
    results: &Results,
    [variable, value]: [&'a str; 2],
) -> impl Iterator<Item = &'a str> {
    let stability = results.has_stability.then_some("stability");
    [variable, "response", value, "refit", "std_error"].into_iter().chain(stability)
}

fn effect_cells<'a>(
    results: &Results<'a>,
    variable: &'a str,
    response: usize,
    effect: &Effect,
) -> impl Iterator<Item = Cell<'a>> {
    let cells = [
        Text(variable),
        Text(&results.responses[response]),
        Number(effect.estimate),
        effect.refit.map(|(value, _)| value).into(),
        effect.std_error().into(),
    ];
    cells.into_iter().chain(results.has_stability.then(|| effect.stability.into()))
}

fn edges(results: &Results, out: &mut dyn Write) -> io::Result<()> {
    let (tests, has_stability) = (results.inference.tests.as_ref(), results.has_stability);
    let header = ["source", "target", "partial_correlation"].into_iter();
    let header = header.chain(has_stability.then_some("stability"));
    write_row(out, header.chain(tests.iter().flat_map(|_| ["p_value", "q_value"])).map(Text))?;
    results.network.edges.iter().enumerate().try_for_each(|(at, edge)| {
        let [source, target] = [edge.source, edge.target].map(|k| Text(&results.responses[k]));
        let cells = [source, target, Number(edge.partial_correlation)].into_iter();
        let test =
            tests.iter().flat_map(|tests| [tests.of_edges[at].p_value, tests.of_edges[at].q_value]);
        write_row(
            out,
            cells.chain(has_stability.then(|| edge.stability.into())).chain(test.map(Number)),
        )
    })
}

fn responses(results: &Results, out: &mut dyn Write) -> io::Result<()> {
    let degrees = results.degrees();
    let header =
        ["response", "intercept", "covariates", "degree", "r2", "conditional_variance", "status"];
    write_row(out, header.into_iter().chain(results.mapped.iter().flat_map(|_| PLACE)).map(Text))?;
    for (k, response) in results.fit.responses.iter().enumerate() {
        let status = match results.response_statuses[k] {
            _ if response.unconverged => "not_converged",
            // A repeated response is fitted like any other.
            Status::SameAs(_) => status_word(Status::Used),
            status => status_word(status),
        };
        let cells = [
            Text(&results.responses[k]),
            Number(response.intercept),
            Count(response.covariates.len()),
            Count(degrees[k]),
            Number(response.r2),
            Number(response.conditional_variance),
            Text(status),
        ];
        let place =
            results.mapped.into_iter().flat_map(|mapped| place(mapped, mapped.genome.genes[k]));
        write_row(out, cells.into_iter().chain(place))?;
    }
    Ok(())
}

fn covariates(results: &Results, out: &mut dyn Write) -> io::Result<()> {
    let responses = results.reach();
    let header = ["covariate", "responses", "status", "same_as", "mean"].into_iter().chain(ALLELES);
    let of_loci = results.mapped.iter().flat_map(|_| PLACE.into_iter().chain(["frequency"]));
    write_row(out, header.chain(of_loci).map(Text))?;
    for (j, &status) in results.covariate_statuses.iter().enumerate() {
        let same_as: Cell = match status {
            Status::SameAs(original) => Text(&results.covariates[original]),
            _ => Text(""),
        };
        let cells = [
            Text(&results.covariates[j]),
            Count(responses[j]),
            Text(status_word(status)),
            same_as,
            Number(results.fit.covariates[j].mean),
        ];
        let of_loci = results.mapped.into_iter().flat_map(|mapped| {
            let frequency = mapped.allele_counts[j].map(|counts| counts.frequency);
            place(mapped, mapped.genome.variants[j]).into_iter().chain([frequency.into()])
        });
        write_row(out, cells.into_iter().chain(alleles(results, j)).chain(of_loci))?;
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
