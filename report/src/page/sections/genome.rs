//! The loci: three figures along the genome, the leading cis genes, and the trans hotspots.

use std::borrow::Cow;
use std::cmp::Reverse;
use std::collections::BTreeMap;

use amcr_common::loci::{CisTest, Hotspot, Mediator, Position};
use askama::{Result, Template};

use crate::description::Description;
use crate::filters;
use crate::genome_plots::{Manhattan, PairMap, TransCounts};
use crate::loci::LociFindings;
use crate::page::cells::{MOST_ROWS, Name, Number};
use crate::page::genome_cells::{MOST_MEDIATORS, Place, allele};
use crate::page::loci_summary::LociSummary;
use crate::q_value::QValue;
use crate::report::Report;

#[derive(Template)]
#[template(path = "page/sections/genome.html")]
struct Genome<'a> {
    summary: LociSummary,
    genes_without_place: usize,
    variants_without_place: usize,
    pair_map: Option<PairMap>,
    manhattan: Option<Manhattan>,
    trans_counts: Option<TransCounts>,
    cis_rows: Vec<CisRow<'a>>,
    hotspot_rows: Vec<HotspotRow<'a>>,
    has_alleles: bool,
    units: Option<&'a str>,
}

pub(super) fn render(Report { findings, .. }: &Report) -> Result<String> {
    let Some(found) = &findings.loci else { return Ok(String::new()) };
    let description = findings.description;
    let without_place = |all: &[Option<Position>]| all.iter().filter(|at| at.is_none()).count();
    Genome {
        summary: LociSummary::new(found),
        genes_without_place: without_place(&found.genome.genes),
        variants_without_place: without_place(&found.genome.variants),
        pair_map: PairMap::new(found, &findings.coefficients),
        manhattan: Manhattan::new(found, description.responses),
        trans_counts: TransCounts::new(found),
        cis_rows: (found.cis_genes().take(MOST_ROWS))
            .map(|test| CisRow::new(description, found, test))
            .collect(),
        hotspot_rows: (found.hotspots.iter().take(MOST_ROWS))
            .map(|hotspot| HotspotRow::new(description, found, hotspot))
            .collect(),
        has_alleles: found.has_alleles,
        units: description.units,
    }
    .render()
}

struct CisRow<'a> {
    gene: Name<'a>,
    lead: Name<'a>,
    allele: Cow<'a, str>,
    place: Option<Place>,
    distance: Option<Number>,
    beta: Number,
    q_value: Number,
    sets: Number,
    variants_in_sets: Number,
}

impl<'a> CisRow<'a> {
    fn new(description: &Description<'a>, found: &LociFindings<'a>, test: &CisTest) -> Self {
        let lead = test.lead.covariate;
        Self {
            gene: Name::response(description, test.response),
            lead: Name::covariate(description, lead),
            allele: allele(found, lead),
            place: Place::of_variant(found, lead),
            distance: found.genome.distance(lead, test.response).map(Number::distance),
            beta: Number::three_digits(test.lead.beta),
            q_value: Number::q_value(QValue::exact(test.q_value)),
            sets: Number::count(test.credible_sets.len()),
            variants_in_sets: Number::count(
                test.credible_sets.iter().map(|set| set.variants.len()).sum(),
            ),
        }
    }
}

struct HotspotRow<'a> {
    lead: Name<'a>,
    place: Option<Place>,
    span: Number,
    genes: Number,
    /// Each with the number of the hotspot's genes for which it is one.
    mediators: Vec<(Name<'a>, usize)>,
}

impl<'a> HotspotRow<'a> {
    fn new(description: &Description<'a>, found: &LociFindings, hotspot: &Hotspot) -> Self {
        Self {
            lead: Name::covariate(description, hotspot.lead),
            place: Place::of_variant(found, hotspot.lead),
            span: Number::length(hotspot.span[1] - hotspot.span[0] + 1),
            genes: Number::count_with_bar(hotspot.genes.len(), found.hotspots[0].genes.len()),
            mediators: (commonest_mediators(found, hotspot).into_iter())
                .map(|(gene, count)| (Name::response(description, gene), count))
                .collect(),
        }
    }
}

/// A mediator counts once for a gene, however many of the hotspot's variants that gene passes with.
fn commonest_mediators(found: &LociFindings, hotspot: &Hotspot) -> Vec<(usize, usize)> {
    let variants = &found.genome.variants;
    let Some(lead) = variants[hotspot.lead] else { return Vec::new() };
    let [first, last] = hotspot.span.map(|base| Some(Position { base, ..lead }));
    let is_here = |mediator: &&Mediator| (first..=last).contains(&variants[mediator.covariate]);

    let mut counts = BTreeMap::<usize, usize>::new();
    for &response in &hotspot.genes {
        let here = found.mediators_of_response(response).iter().filter(is_here);
        let mut genes: Vec<_> = here.map(|mediator| mediator.gene).collect();
        genes.sort_unstable();
        genes.dedup();
        genes.into_iter().for_each(|gene| *counts.entry(gene).or_default() += 1);
    }
    let mut commonest: Vec<_> = counts.into_iter().collect();
    commonest.sort_by_key(|&(_, count)| Reverse(count));
    commonest.truncate(MOST_MEDIATORS);
    commonest
}
