//! The table of the strongest edges.

use amcr_common::Edge;
use amcr_common::wording::Exact;
use askama::{Result, Template};

use crate::filters;
use crate::page::cells::{MOST_ROWS, Name, Number, StabilityColumn};
use crate::report::Report;

#[derive(Template)]
#[template(path = "page/sections/edges.html")]
struct Edges<'a> {
    rows: Vec<Row<'a>>,
    total: usize,
    /// Of the test, if there was one.
    level: Option<Exact<f64>>,
    stability: StabilityColumn,
}

struct Row<'a> {
    response: Name<'a>,
    neighbour: Name<'a>,
    partial_correlation: Number,
    q_value: Option<Number>,
    stability: Option<Number>,
}

pub(super) fn render(Report { findings, .. }: &Report) -> Result<String> {
    let (description, all) = (findings.description, &findings.edges);
    let row = |(at, edge): (usize, &Edge)| Row {
        response: Name::response(description, edge.source),
        neighbour: Name::response(description, edge.target),
        partial_correlation: Number::signed_with_bar(edge.partial_correlation),
        q_value: findings.q_values.get(at).copied().map(Number::q_value),
        stability: edge.stability.map(Number::two_decimals),
    };
    let rows = all.iter().enumerate().take(MOST_ROWS).map(row).collect();
    let level = description.inference.tests.as_ref().map(|tests| Exact(tests.level));
    Edges { rows, total: all.len(), level, stability: StabilityColumn::new(description) }.render()
}
