//! `network.graphml`: every response, every covariate with an effect, and what joins them.
//!
//! The graph is undirected, since networkx reads no mixture. An effect's source is its covariate.

use std::io::{self, Write};

use super::findings::Findings;
use super::markup::Escaped;

/// Each attribute's ID, owner, name and type. None is called `weight`, which layouts and shortest
/// paths pick up unasked and take to be positive.
const KEYS: [[&str; 4]; 10] = [
    ["n", "node", "name", "string"],
    ["t", "node", "kind", "string"],
    ["r", "node", "r2", "double"],
    ["d", "node", "duplicates", "int"],
    ["k", "edge", "kind", "string"],
    ["p", "edge", "partial_correlation", "double"],
    ["b", "edge", "beta", "double"],
    ["g", "edge", "sign", "int"],
    ["a", "edge", "strength", "double"],
    ["s", "edge", "stability", "double"],
];

pub(super) fn write(findings: &Findings, out: &mut dyn Write) -> io::Result<()> {
    let results = findings.results;
    writeln!(out, r#"<?xml version="1.0" encoding="UTF-8"?>"#)?;
    writeln!(out, r#"<graphml xmlns="http://graphml.graphdrawing.org/xmlns">"#)?;
    for [id, owner, name, of_type] in KEYS {
        if name != "stability" || findings.results.has_stability {
            writeln!(
                out,
                r#"<key id="{id}" for="{owner}" attr.name="{name}" attr.type="{of_type}"/>"#
            )?;
        }
    }
    writeln!(out, r#"<graph id="amcr" edgedefault="undirected">"#)?;

    // IDs count the columns of each input from 1, so a name that is in both makes two nodes.
    for ((name, fit), k) in results.responses.iter().zip(&results.fit.responses).zip(1..) {
        writeln!(
            out,
            r#"<node id="y{k}"><data key="n">{}</data><data key="t">response</data><data key="r">{:?}</data></node>"#,
            Escaped(name),
            fit.r2
        )?;
    }
    for (j, name) in results.covariates.iter().enumerate().filter(|(j, _)| findings.reach[*j] > 0) {
        writeln!(
            out,
            r#"<node id="x{}"><data key="n">{}</data><data key="t">covariate</data><data key="d">{}</data></node>"#,
            j + 1,
            Escaped(name),
            findings.duplicates[j]
        )?;
    }

    for edge in &results.network.edges {
        write!(
            out,
            r#"<edge source="y{}" target="y{}"><data key="k">dependence</data><data key="p">{:?}</data>"#,
            edge.source + 1,
            edge.target + 1,
            edge.partial_correlation
        )?;
        end_edge(out, edge.partial_correlation, edge.stability)?;
    }
    for coefficient in &findings.coefficients {
        write!(
            out,
            r#"<edge source="x{}" target="y{}"><data key="k">effect</data><data key="b">{:?}</data>"#,
            coefficient.covariate + 1,
            coefficient.response + 1,
            coefficient.effect.estimate
        )?;
        end_edge(out, coefficient.standardised, coefficient.effect.stability)?;
    }
    writeln!(out, "</graph>\n</graphml>")
}

/// Sign and strength are free of units and on both kinds of edge, so that one style draws them all.
fn end_edge(out: &mut dyn Write, unitless: f64, stability: Option<f64>) -> io::Result<()> {
    let sign = if unitless < 0.0 { "-1" } else { "1" };
    write!(out, r#"<data key="g">{sign}</data><data key="a">{:?}</data>"#, unitless.abs() as f32)?;
    if let Some(stability) = stability {
        write!(out, r#"<data key="s">{stability:?}</data>"#)?;
    }
    out.write_all(b"</edge>\n")
}
