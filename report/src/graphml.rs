//! `network.graphml`: every response, every covariate with an effect, and what joins them.

use askama::Template;

use crate::findings::Findings;
use crate::numbers::Exact;

#[derive(Template)]
#[template(path = "network.graphml")]
pub(crate) struct Graph<'a> {
    findings: &'a Findings<'a>,
}

/// Nodes are numbered by their column of the input, from 1.
struct Response<'a> {
    number: usize,
    name: &'a str,
    r2: Exact<f64>,
}

struct Covariate<'a> {
    number: usize,
    name: &'a str,
    duplicates: usize,
}

/// An edge between responses, or an effect from a covariate to a response.
struct Link {
    source: usize,
    target: usize,
    /// The partial correlation, or beta.
    value: Exact<f64>,
    is_negative: bool,
    strength: Exact<f32>,
    stability: Option<Exact<f64>>,
}

impl Link {
    fn new(columns: [usize; 2], value: f64, unitless: f64, stability: Option<f64>) -> Self {
        Self {
            source: columns[0] + 1,
            target: columns[1] + 1,
            value: Exact(value),
            is_negative: unitless < 0.0,
            strength: Exact(unitless.abs() as f32),
            stability: stability.map(Exact),
        }
    }
}

impl<'a> Graph<'a> {
    pub(crate) fn new(findings: &'a Findings<'a>) -> Self {
        Self { findings }
    }

    fn responses(&self) -> impl Iterator<Item = Response<'a>> {
        let description = self.findings.description;
        (description.responses.iter().zip(&description.fit.responses).zip(1..))
            .map(|((name, fit), number)| Response { number, name, r2: Exact(fit.r2) })
    }

    fn covariates(&self) -> impl Iterator<Item = Covariate<'a>> {
        let Findings { description, counts, .. } = *self.findings;
        (description.covariates.iter().enumerate())
            .filter(|(j, _)| counts.reach[*j] > 0)
            .map(|(j, name)| Covariate { number: j + 1, name, duplicates: counts.duplicates[j] })
    }

    fn edges(&self) -> impl Iterator<Item = Link> {
        self.findings.description.network.edges.iter().map(|edge| {
            let correlation = edge.partial_correlation;
            Link::new([edge.source, edge.target], correlation, correlation, edge.stability)
        })
    }

    fn effects(&self) -> impl Iterator<Item = Link> {
        self.findings.coefficients.iter().map(|coefficient| {
            let (columns, effect) =
                ([coefficient.covariate, coefficient.response], coefficient.effect);
            Link::new(columns, effect.estimate, coefficient.standardised, effect.stability)
        })
    }
}
