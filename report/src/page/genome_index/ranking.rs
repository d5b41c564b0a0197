//! The orders in which the loci's index keeps things, and the counts that outlast any thinning.

use std::collections::HashMap;

use amcr_common::loci::{CisTest, TransPair};

use crate::loci::LociFindings;

pub(super) struct Ranking<'a> {
    /// Every response: those with a test by its p-value, and then the others.
    pub(super) genes: Vec<(usize, Option<&'a CisTest>)>,
    /// By response. Within one, the strongest on each chromosome come first, so that a locus with
    /// many linked variants does not push out the gene's other loci.
    pub(super) trans_pairs: Vec<&'a TransPair>,
    /// By covariate, how many credible sets hold it.
    pub(super) sets: Vec<u32>,
    /// By covariate, with how many genes it passes in trans.
    pub(super) trans_genes: Vec<u32>,
    /// The number of the hotspot that a covariate leads.
    pub(super) hotspots: HashMap<usize, usize>,
}

impl<'a> Ranking<'a> {
    pub(super) fn new(found: &LociFindings<'a>) -> Self {
        let (p, q) = (found.genome.variants.len(), found.genome.genes.len());
        let mut is_tested = vec![false; q];
        found.cis_tests.iter().for_each(|test| is_tested[test.response] = true);
        let tested = found.cis_tests.iter().map(|&test| (test.response, Some(test)));
        let untested = (0..q).filter(|&k| !is_tested[k]).map(|k| (k, None));

        let (mut sets, mut trans_genes) = (vec![0; p], vec![0; p]);
        for set in found.cis_genes().flat_map(|test| &test.credible_sets) {
            set.variants.iter().for_each(|&(j, _)| sets[j] += 1);
        }
        found.trans_pairs.iter().for_each(|pair| trans_genes[pair.association.covariate] += 1);

        let mut trans_pairs = found.trans_pairs.clone();
        for own in trans_pairs.chunk_by_mut(|a, b| a.response == b.response) {
            own.sort_by(|a, b| a.association.p_value.total_cmp(&b.association.p_value));
            let mut seen = HashMap::<_, usize>::new();
            let mut place_on_chromosome = |pair: &TransPair| {
                let position = found.genome.variants[pair.association.covariate];
                *seen.entry(position.map(|at| at.chromosome)).and_modify(|n| *n += 1).or_default()
            };
            let mut placed: Vec<_> =
                own.iter().map(|&pair| (place_on_chromosome(pair), pair)).collect();
            placed.sort_by_key(|&(place, _)| place);
            own.iter_mut().zip(placed).for_each(|(slot, (_, pair))| *slot = pair);
        }
        Self {
            genes: tested.chain(untested).collect(),
            trans_pairs,
            sets,
            trans_genes,
            hotspots: found.hotspots.iter().map(|hotspot| hotspot.lead).zip(1..).collect(),
        }
    }
}
