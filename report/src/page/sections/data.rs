//! The samples: their leading components, kinship and depth, with those that a check names marked.

use askama::{Result, Template};

use crate::description::{Axes, Samples};
use crate::filters;
use crate::report::Report;
use crate::scatter::{Marks, Plot, Scale};

/// Shared equally by the plots, which keeps the section under 400 kB.
const BYTES_FOR_POINTS: usize = 370_000;

#[derive(Template)]
#[template(path = "page/sections/data.html")]
struct Data<'a> {
    marks: &'a Marks<'a>,
    panels: Vec<(Subject, Plot)>,
}

#[derive(Clone, Copy)]
enum Subject {
    /// With each component's percentage of the variance, if that is known.
    Covariates([Option<f64>; 2]),
    Responses([Option<f64>; 2]),
    Kinship,
    Depth,
}

pub(super) fn render(Report { findings, .. }: &Report) -> Result<String> {
    let Some(samples) = &findings.description.samples else { return Ok(String::new()) };
    let subjects = subjects_of(samples);
    if samples.ids.is_empty() || subjects.is_empty() {
        return Ok(String::new());
    }
    let marks = Marks::new(&findings.description.checks, samples.ids);
    let bytes = BYTES_FOR_POINTS / subjects.len();
    let mut panels = Vec::new();
    for (subject, scales) in subjects {
        panels.push((subject, Plot::new(scales, samples.ids, &marks, bytes)?));
    }
    Data { marks: &marks, panels }.render()
}

/// What can be drawn, each with its scales across and up.
fn subjects_of<'a>(samples: &Samples<'a>) -> Vec<(Subject, [Scale<'a>; 2])> {
    let components = |axes: &Axes<'a>, subject: fn([Option<f64>; 2]) -> Subject| {
        let percent = |share: f64| share.is_finite().then(|| 100.0 * share.clamp(0.0, 1.0));
        (subject(axes.shares.map(percent)), axes.scores.map(|scores| Scale::linear(scores, 0.0)))
    };
    let in_order = |subject, up| (subject, [Scale::order(samples.ids.len()), up]);
    let subjects = [
        samples.covariate_axes.as_ref().map(|axes| components(axes, Subject::Covariates)),
        samples.response_axes.as_ref().map(|axes| components(axes, Subject::Responses)),
        // The axis reaches 1, or the noise among strangers would fill it and look like structure.
        samples
            .closest_kinship
            .map(|values| in_order(Subject::Kinship, Scale::linear(values, 1.0))),
        samples.depths.map(|depths| in_order(Subject::Depth, Scale::logarithmic(depths))),
    ];
    subjects.into_iter().flatten().collect()
}
