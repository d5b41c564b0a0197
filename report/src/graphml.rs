//! `network.graphml`: every response, every covariate with an effect, and what joins them.

use amcr_common::wording::Exact;
use askama::Template;

use crate::findings::{Findings, Membership};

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
    /// The number of its module, and its centrality there.
    module: Option<(usize, Exact<f64>)>,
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
    /// The p-value and the q-value of an edge.
    test: Option<[Exact<f64>; 2]>,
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
            test: None,
        }
    }
}

impl<'a> Graph<'a> {
    pub(crate) fn new(findings: &'a Findings<'a>) -> Self {
        Self { findings }
    }

    fn responses(&self) -> impl Iterator<Item = Response<'a>> {
        let (findings, description) = (self.findings, self.findings.description);
        let numbered = |Membership { module, centrality }| (module + 1, Exact(centrality));
        (description.responses.iter().zip(&description.fit.responses).zip(1..)).map(
            move |((name, fit), number)| {
                let module = findings.membership(number - 1).map(numbered);
                Response { number, name, r2: Exact(fit.r2), module }
            },
        )
    }

    fn covariates(&self) -> impl Iterator<Item = Covariate<'a>> {
        let Findings { description, counts, .. } = *self.findings;
        (description.covariates.iter().enumerate())
            .filter(|(j, _)| counts.reach[*j] > 0)
            .map(|(j, name)| Covariate { number: j + 1, name, duplicates: counts.duplicates[j] })
    }

    fn edges(&self) -> impl Iterator<Item = Link> {
        let description = self.findings.description;
        let tests = description.inference.tests.as_ref();
        description.network.edges.iter().enumerate().map(move |(at, edge)| {
            let test = tests.map(|tests| tests.of_edges[at]);
            let correlation = edge.partial_correlation;
            Link {
                test: test.map(|test| [test.p_value, test.q_value].map(probability)),
                ..Link::new([edge.source, edge.target], correlation, correlation, edge.stability)
            }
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

/// A subnormal number is written as zero, since igraph refuses a whole file that holds one.
fn probability(value: f64) -> Exact<f64> {
    Exact(if value.is_subnormal() { 0.0 } else { value })
}
