//! The tables of the tests, the modules and the precision matrix.

use std::io::{self, Write};

use amcr_common::inference::Module;

use super::findings::Results;
use super::tsv::Cell::{Count, Number, Text};
use super::tsv::write_row;

pub(super) fn edge_tests(results: &Results, out: &mut dyn Write) -> io::Result<()> {
    write_row(out, ["source", "target", "score", "p_value", "q_value", "selected"].map(Text))?;
    let edges = &results.network.edges;
    results.inference.tests.iter().flat_map(|tests| &tests.passed).try_for_each(|test| {
        let pair = (test.source, test.target);
        let is_selected =
            edges.binary_search_by_key(&pair, |edge| (edge.source, edge.target)).is_ok();
        let [source, target] = [test.source, test.target].map(|k| Text(&results.responses[k]));
        let [score, p_value, q_value] = [test.score, test.p_value, test.q_value].map(Number);
        write_row(out, [source, target, score, p_value, q_value, Count(is_selected.into())])
    })
}

pub(super) fn modules(results: &Results, out: &mut dyn Write) -> io::Result<()> {
    write_row(out, ["response", "module", "centrality"].map(Text))?;
    for (number, module) in numbered(results) {
        for member in &module.members {
            let name = Text(&results.responses[member.response]);
            write_row(out, [name, Count(number), Number(member.centrality)])?;
        }
    }
    Ok(())
}

pub(super) fn module_scores(results: &Results, out: &mut dyn Write) -> io::Result<()> {
    let numbers = numbered(results).map(|(number, _)| Count(number));
    write_row(out, [Text("sample")].into_iter().chain(numbers))?;
    results.samples.iter().enumerate().try_for_each(|(i, sample)| {
        let scores = numbered(results).map(|(_, module)| Number(module.scores[i]));
        write_row(out, [Text(sample)].into_iter().chain(scores))
    })
}

pub(super) fn module_covariates(results: &Results, out: &mut dyn Write) -> io::Result<()> {
    write_row(out, ["module", "covariate", "members", "expected", "p_value", "q_value"].map(Text))?;
    for (number, module) in numbered(results) {
        for driver in &module.drivers {
            let named =
                [Count(number), Text(&results.covariates[driver.covariate]), Count(driver.members)];
            let figures = [driver.expected, driver.p_value, driver.q_value].map(Number);
            write_row(out, named.into_iter().chain(figures))?;
        }
    }
    Ok(())
}

pub(super) fn precision(results: &Results, out: &mut dyn Write) -> io::Result<()> {
    write_row(out, ["source", "target", "precision"].map(Text))?;
    let mut entries = results.inference.precision.iter().flat_map(|precision| &precision.entries);
    entries.try_for_each(|&(j, k, value)| {
        write_row(out, [Text(&results.responses[j]), Text(&results.responses[k]), Number(value)])
    })
}

fn numbered<'a>(results: &Results<'a>) -> impl Iterator<Item = (usize, &'a Module)> {
    (1..).zip(results.inference.modules.iter().flatten())
}
