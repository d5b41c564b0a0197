//! Genes through which a trans effect may pass.

use std::collections::{BTreeMap, BTreeSet};

use super::results::{CisTest, Loci, Mediator};
use crate::cancellation::checkpoint;
use crate::data::{Kind, Placement, Prepared};
use crate::estimate::Fit;
use crate::network::Network;

const MOST_STEPS: usize = 3;
/// The squared correlation at which two variants on one chromosome are one locus.
const LINKED: f64 = 0.5;

pub(super) fn find(
    (prepared, Placement { genome, window, .. }): (&Prepared, Placement),
    (fit, network): (&Fit, &Network),
    loci: &Loci,
) -> Vec<Mediator> {
    let mut distant = BTreeMap::<usize, BTreeSet<usize>>::new();
    let passed =
        loci.trans.iter().flat_map(|tests| &tests.kept).filter(|t| t.q_value <= loci.level);
    let selected = (fit.responses.iter().enumerate())
        .flat_map(|(response, own)| own.covariates.iter().map(move |e| (response, e.column)))
        .filter(|&(response, column)| genome.kind(column, response, window) == Some(Kind::Trans));
    for (response, column) in passed.map(|t| (t.response, t.association.covariate)).chain(selected)
    {
        distant.entry(response).or_default().insert(column);
    }
    let mut local = vec![Vec::new(); fit.responses.len()];
    for test in loci.cis.iter().filter(|test| test.q_value <= loci.level) {
        local[test.response] = signals(test);
    }
    let mut neighbours = vec![Vec::new(); fit.responses.len()];
    for edge in &network.edges {
        neighbours[edge.source].push(edge.target);
        neighbours[edge.target].push(edge.source);
    }

    let chromosome = |column: usize| genome.variants[column].map(|place| place.chromosome);
    let is_one_locus =
        |a: usize, b: usize| chromosome(a) == chromosome(b) && prepared.linkage(a, b) >= LINKED;
    let mut mediators = Vec::new();
    for (response, covariates) in distant {
        checkpoint();
        let near = near(&neighbours, response);
        for covariate in covariates {
            let acted_on =
                |gene: usize| local[gene].iter().any(|&own| is_one_locus(own, covariate));
            let found = near.iter().filter(|&&(gene, _)| acted_on(gene));
            mediators.extend(found.map(|&(gene, steps)| Mediator {
                response,
                covariate,
                gene,
                steps,
            }));
        }
    }
    mediators
}

/// The lead variant, and the likeliest of each credible set.
fn signals(test: &CisTest) -> Vec<usize> {
    let likeliest = test.credible_sets.iter().filter_map(|set| Some(set.variants.first()?.0));
    likeliest.chain([test.lead.covariate]).collect()
}

/// The other responses within a few steps, the nearest first.
fn near(neighbours: &[Vec<usize>], start: usize) -> Vec<(usize, usize)> {
    let (mut seen, mut found, mut next) = (BTreeSet::from([start]), vec![(start, 0)], 0);
    while let Some(&(gene, steps)) = found.get(next).filter(|&&(_, steps)| steps < MOST_STEPS) {
        let unseen = neighbours[gene].iter().filter(|&&other| seen.insert(other));
        found.extend(unseen.map(|&other| (other, steps + 1)));
        next += 1;
    }
    found.split_off(1)
}
