//! The table of the strongest effects.

use askama::{Result, Template};

use crate::filters;
use crate::findings::{Coefficient, leading, strongest_first};
use crate::page::cells::{MOST_ROWS, Name, Number, StabilityColumn};
use crate::page::genome_cells::EffectLocus;
use crate::report::Report;

#[derive(Template)]
#[template(path = "page/sections/effects.html")]
struct Effects<'a> {
    rows: Vec<Row<'a>>,
    total: usize,
    units: Option<&'a str>,
    stability: StabilityColumn,
    text_headings: Vec<&'static str>,
    number_headings: Vec<&'static str>,
    has_loci: bool,
    has_alleles: bool,
    has_locus_stability: bool,
    has_mediators: bool,
}

struct Row<'a> {
    covariate: Name<'a>,
    response: Name<'a>,
    standardised: Number,
    beta: Number,
    refit: Option<Number>,
    std_error: Option<Number>,
    stability: Option<Number>,
    locus: Option<EffectLocus<'a>>,
}

pub(super) fn render(Report { findings, .. }: &Report) -> Result<String> {
    let (description, all) = (findings.description, &findings.coefficients);
    let found = findings.loci.as_ref();
    let row = |at: usize| {
        let Coefficient { covariate, response, standardised, effect, .. } = all[at];
        let (refit, std_error) = (effect.refit.map(|(value, _)| value), effect.std_error());
        Row {
            covariate: Name::covariate(description, covariate),
            response: Name::response(description, response),
            standardised: Number::signed_with_bar(standardised),
            beta: Number::three_digits(effect.estimate),
            refit: refit.map(Number::three_digits),
            std_error: std_error.map(Number::three_digits),
            stability: effect.stability.map(Number::two_decimals),
            locus: found.map(|found| EffectLocus::new(description, found, &all[at])),
        }
    };
    let keys = all.iter().map(|coefficient| Some(strongest_first(coefficient.standardised)));
    let rows: Vec<_> = leading(keys, MOST_ROWS).into_iter().map(row).collect();

    let has_alleles = found.is_some_and(|found| found.has_alleles);
    let has_locus_stability = found.is_some_and(|found| found.loci.stabilities.is_some());
    let mut texts = vec!["Covariate", "Response"];
    texts.extend(has_alleles.then_some("Allele"));
    texts.extend(found.map(|_| "Kind"));
    let mut numbers = vec!["Standardised", "Beta", "Refit", "Std. error"];
    numbers.extend(description.has_stability.then_some("Stability"));
    numbers.extend(has_locus_stability.then_some("By locus"));
    Effects {
        has_mediators: rows.iter().flat_map(|row| &row.locus).any(|at| !at.mediators.is_empty()),
        rows,
        total: all.len(),
        units: description.units,
        stability: StabilityColumn::new(description),
        text_headings: texts,
        number_headings: numbers,
        has_loci: found.is_some(),
        has_alleles,
        has_locus_stability,
    }
    .render()
}
