//! The table of the strongest edges.

use amcr_common::Edge;
use askama::{Result, Template};

use crate::filters;
use crate::page::cells::{MOST_ROWS, Name, Number, StabilityColumn};
use crate::report::Report;

#[derive(Template)]
#[template(path = "page/sections/edges.html")]
struct Edges<'a> {
    rows: Vec<Row<'a>>,
    total: usize,
    stability: StabilityColumn,
}

struct Row<'a> {
    response: Name<'a>,
    neighbour: Name<'a>,
    partial_correlation: Number,
    stability: Option<Number>,
}

pub(super) fn render(Report { findings, .. }: &Report) -> Result<String> {
    let (description, all) = (findings.description, &findings.edges);
    let row = |edge: &Edge| Row {
        response: Name::response(description, edge.source),
        neighbour: Name::response(description, edge.target),
        partial_correlation: Number::signed_with_bar(edge.partial_correlation),
        stability: edge.stability.map(Number::two_decimals),
    };
    let rows = all.iter().take(MOST_ROWS).map(row).collect();
    Edges { rows, total: all.len(), stability: StabilityColumn::new(description) }.render()
}
