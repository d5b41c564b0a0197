//! The table of the strongest effects.

use askama::{Result, Template};

use crate::filters;
use crate::findings::{Coefficient, leading, strongest_first};
use crate::page::cells::{MOST_ROWS, Name, Number, StabilityColumn};
use crate::report::Report;

#[derive(Template)]
#[template(path = "page/sections/effects.html")]
struct Effects<'a> {
    rows: Vec<Row<'a>>,
    total: usize,
    units: Option<&'a str>,
    stability: StabilityColumn,
}

struct Row<'a> {
    covariate: Name<'a>,
    response: Name<'a>,
    standardised: Number,
    beta: Number,
    refit: Option<Number>,
    std_error: Option<Number>,
    stability: Option<Number>,
}

pub(super) fn render(Report { findings, .. }: &Report) -> Result<String> {
    let (description, all) = (findings.description, &findings.coefficients);
    let row = |at: usize| {
        let Coefficient { covariate, response, standardised, effect } = all[at];
        let (refit, std_error) = (effect.refit.map(|(value, _)| value), effect.std_error());
        Row {
            covariate: Name::covariate(description, covariate),
            response: Name::response(description, response),
            standardised: Number::signed_with_bar(standardised),
            beta: Number::three_digits(effect.estimate),
            refit: refit.map(Number::three_digits),
            std_error: std_error.map(Number::three_digits),
            stability: effect.stability.map(Number::two_decimals),
        }
    };
    let keys = all.iter().map(|coefficient| Some(strongest_first(coefficient.standardised)));
    let rows = leading(keys, MOST_ROWS).into_iter().map(row).collect();
    Effects {
        rows,
        total: all.len(),
        units: description.units,
        stability: StabilityColumn::new(description),
    }
    .render()
}
