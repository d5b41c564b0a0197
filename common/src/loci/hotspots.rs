//! Places whose variants move many distant genes.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};

use statrs::function::gamma::gamma_lr;

use super::results::{Hotspot, TransPair};
use crate::cancellation::checkpoint;
use crate::data::{Genome, Prepared};

const FEWEST_GENES: usize = 5;
/// The chance of any hotspot, if each variant's number of genes were Poisson's.
const FAMILY_LEVEL: f64 = 0.05;
/// The squared correlation with its lead at which a variant on that chromosome is part of a hotspot.
const LINKED: f64 = 0.2;

pub(super) fn find(
    prepared: &Prepared,
    genome: &Genome,
    pairs: &[TransPair],
    level: f64,
) -> Vec<Hotspot> {
    let mut genes_of = BTreeMap::<usize, Vec<usize>>::new();
    for pair in pairs.iter().filter(|pair| pair.q_value <= level) {
        genes_of.entry(pair.association.covariate).or_default().push(pair.response);
    }
    let variants = prepared.by_position.len() as f64;
    let mean = genes_of.values().map(Vec::len).sum::<usize>() as f64 / variants;
    let stands_out = |genes: usize| {
        genes >= FEWEST_GENES && gamma_lr(genes as f64, mean) < FAMILY_LEVEL / variants
    };
    let mut leads: Vec<_> = genes_of.keys().copied().collect();
    leads.sort_by_key(|lead| Reverse(genes_of[lead].len()));

    let (mut hotspots, mut explained) = (Vec::new(), BTreeSet::new());
    for lead in leads {
        let (Some(own), Some(place)) = (genes_of.get(&lead), genome.variants[lead]) else {
            continue;
        };
        if !stands_out(own.len()) {
            break;
        }
        checkpoint();
        // The same genes pass on a hotspot's shoulders, far along its chromosome.
        if !stands_out(
            own.iter().filter(|&&gene| !explained.contains(&(place.chromosome, gene))).count(),
        ) {
            continue;
        }
        let mut hotspot = Hotspot { lead, span: [place.base; 2], genes: Vec::new() };
        genes_of.retain(|&other, genes| {
            let beside =
                genome.variants[other].filter(|other| other.chromosome == place.chromosome);
            let Some(linked) = beside.filter(|_| prepared.linkage(lead, other) >= LINKED) else {
                return true;
            };
            hotspot.span = [hotspot.span[0].min(linked.base), hotspot.span[1].max(linked.base)];
            hotspot.genes.append(genes);
            false
        });
        hotspot.genes.sort_unstable();
        hotspot.genes.dedup();
        explained.extend(hotspot.genes.iter().map(|&gene| (place.chromosome, gene)));
        hotspots.push(hotspot);
    }
    hotspots.sort_by_key(|hotspot| Reverse(hotspot.genes.len()));
    hotspots
}
