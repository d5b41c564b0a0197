//! The tables of the loci, and the columns that they add to the others.

use std::io::{self, Write};

use amcr_common::loci::{Association, Kind, Position};

use super::findings::{Mapped, Results};
use super::tsv::Cell::{self, Count, Integer, Missing, Number, Text};
use super::tsv::write_row;

pub(super) const ALLELES: [&str; 2] = ["counted_allele", "other_allele"];
pub(super) const PLACE: [&str; 2] = ["chromosome", "position"];

pub(super) fn alleles<'a>(results: &Results<'a>, covariate: usize) -> [Cell<'a>; 2] {
    let alleles = results.alleles.map(|alleles| &alleles[covariate]);
    alleles.map_or(["", ""], |alleles| [&alleles.counted, &alleles.other]).map(Text)
}

pub(super) fn place<'a>(mapped: Mapped<'a>, position: Option<Position>) -> [Cell<'a>; 2] {
    position.map_or([Missing, Missing], |Position { chromosome, base }| {
        [Text(&mapped.genome.chromosomes[chromosome as usize]), Integer(base as i64)]
    })
}

pub(super) fn distance(mapped: Mapped, covariate: usize, response: usize) -> Cell<'static> {
    mapped.genome.distance(covariate, response).map_or(Missing, Integer)
}

/// What `coefficients.tsv` gains.
pub(super) fn effect_columns(results: &Results) -> Vec<&'static str> {
    let Some(mapped) = results.mapped else { return Vec::new() };
    let stability = mapped.loci.stabilities.as_ref().map(|_| "locus_stability");
    ["distance", "kind"].into_iter().chain(ALLELES).chain(stability).collect()
}

/// For a response's effect at that place among its effects.
pub(super) fn effect_cells<'a>(results: &Results<'a>, response: usize, at: usize) -> Vec<Cell<'a>> {
    let Some(mapped) = results.mapped else { return Vec::new() };
    let covariate = results.fit.responses[response].covariates[at].column;
    let kind = match mapped.genome.kind(covariate, response, mapped.loci.window) {
        Some(Kind::Cis) => Text("cis"),
        Some(Kind::Trans) => Text("trans"),
        None => Missing,
    };
    let stability = mapped.loci.stabilities.as_ref().map(|all| all[response][at].into());
    let cells = [distance(mapped, covariate, response), kind].into_iter();
    cells.chain(alleles(results, covariate)).chain(stability).collect()
}

pub(super) fn cis(results: &Results, out: &mut dyn Write) -> io::Result<()> {
    let Some(mapped) = results.mapped else { return Ok(()) };
    let header = ["response", "variants", "lead", "distance", "beta", "std_error", "nominal_p"];
    write_row(out, header.into_iter().chain(["p_value", "q_value"]).chain(ALLELES).map(Text))?;
    mapped.loci.cis.iter().try_for_each(|test| {
        let Association { covariate, beta, std_error, p_value } = test.lead;
        let named = [
            Text(&results.responses[test.response]),
            Count(test.variants),
            Text(&results.covariates[covariate]),
            distance(mapped, covariate, test.response),
        ];
        let figures = [beta, std_error, p_value, test.p_value, test.q_value].map(Number);
        write_row(out, named.into_iter().chain(figures).chain(alleles(results, covariate)))
    })
}

pub(super) fn credible_sets(results: &Results, out: &mut dyn Write) -> io::Result<()> {
    let Some(mapped) = results.mapped else { return Ok(()) };
    write_row(out, ["response", "set", "covariate", "pip", "distance", "purity"].map(Text))?;
    for test in &mapped.loci.cis {
        for (number, set) in (1..).zip(&test.credible_sets) {
            for &(covariate, pip) in &set.variants {
                let cells = [
                    Text(&results.responses[test.response]),
                    Count(number),
                    Text(&results.covariates[covariate]),
                    Number(pip),
                    distance(mapped, covariate, test.response),
                    Number(set.purity),
                ];
                write_row(out, cells)?;
            }
        }
    }
    Ok(())
}

pub(super) fn trans(results: &Results, out: &mut dyn Write) -> io::Result<()> {
    let header = ["covariate", "response", "beta", "std_error", "p_value", "q_value", "selected"];
    write_row(out, header.into_iter().chain(ALLELES).map(Text))?;
    let tests = results.mapped.and_then(|mapped| mapped.loci.trans.as_ref());
    tests.iter().flat_map(|tests| &tests.kept).try_for_each(|pair| {
        let Association { covariate, beta, std_error, p_value } = pair.association;
        let effects = &results.fit.responses[pair.response].covariates;
        let is_selected = effects.binary_search_by_key(&covariate, |effect| effect.column).is_ok();
        let named = [Text(&results.covariates[covariate]), Text(&results.responses[pair.response])];
        let figures = [beta, std_error, p_value, pair.q_value].map(Number);
        let cells = named.into_iter().chain(figures).chain([Count(is_selected.into())]);
        write_row(out, cells.chain(alleles(results, covariate)))
    })
}

pub(super) fn hotspots(results: &Results, out: &mut dyn Write) -> io::Result<()> {
    let Some(mapped) = results.mapped else { return Ok(()) };
    let header = ["hotspot", "lead"].into_iter().chain(PLACE).chain(["start", "end", "responses"]);
    write_row(out, header.map(Text))?;
    let hotspots = mapped.loci.trans.iter().flat_map(|tests| &tests.hotspots);
    (1..).zip(hotspots).try_for_each(|(number, hotspot)| {
        let named = [Count(number), Text(&results.covariates[hotspot.lead])].into_iter();
        let cells = named.chain(place(mapped, mapped.genome.variants[hotspot.lead]));
        let span = hotspot.span.map(|base| Integer(base as i64));
        write_row(out, cells.chain(span).chain([Count(hotspot.genes.len())]))
    })
}

pub(super) fn mediators(results: &Results, out: &mut dyn Write) -> io::Result<()> {
    write_row(out, ["covariate", "response", "mediator", "steps"].map(Text))?;
    results.mapped.iter().flat_map(|mapped| &mapped.loci.mediators).try_for_each(|mediator| {
        let [response, gene] =
            [mediator.response, mediator.gene].map(|k| Text(&results.responses[k]));
        let covariate = Text(&results.covariates[mediator.covariate]);
        write_row(out, [covariate, response, gene, Count(mediator.steps)])
    })
}
