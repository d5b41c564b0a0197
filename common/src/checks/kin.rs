//! Relatives or ancestry: each can look like the other, so they are judged together.

use super::neighbours;
use super::relatedness::{self, Related, known_relatives};
use super::sketch::{Sketch, own_shares};
use super::structure::{self, Structure};
use crate::components::Components;
use crate::data::{Input, Prepared};

/// People of one population are less related than this, beside those of another.
const FAMILY: f64 = 0.35;
/// Variants have little linkage if no more than this share is linked to another.
const LITTLE_LINKAGE: f64 = 0.2;

#[derive(Default)]
pub(super) struct Kin {
    pub(super) related: Option<Related>,
    pub(super) structure: Option<Structure>,
    pub(super) closest_kinship: Option<Vec<f64>>,
}

pub(super) fn of_genotypes(
    input: &Input,
    prepared: &Prepared,
    variants: &Sketch,
    y: &Sketch,
) -> Kin {
    let (related, closest_kinship) =
        relatedness::examine(input, prepared, variants, &own_shares(prepared)).unzip();
    let (mut related, mut structure) =
        (related.flatten(), structure::examine(prepared, variants, y));
    if related.is_none() && known_relatives(input).is_none() {
        related = if variants.linked_share > LITTLE_LINKAGE {
            let all = Sketch::of_covariates(prepared);
            neighbours::that_repeat(prepared, &all, &all.components())
        } else if structure.is_none() {
            // Neighbours from one population stay close too.
            neighbours::that_stay_close(prepared, variants)
        } else {
            None
        };
    }
    structure = structure.filter(|found| found.axes > 0);
    let pairs = related.as_ref().map_or(&[][..], |related| &related.pairs);
    let (of_families, n) = (pairs.partition_point(|pair| pair.2 > FAMILY), input.sample_count());
    if 4 * of_families > n && 4 * of_families > pairs.len() {
        structure = None;
    } else if structure.is_some() && pairs.len() > 2 * n {
        related = None;
    }
    Kin { related, structure, closest_kinship }
}

pub(super) fn of_other_covariates(
    input: &Input,
    prepared: &Prepared,
    x: &Sketch,
    leading: &Components,
) -> Kin {
    let related =
        known_relatives(input).is_none().then(|| neighbours::that_repeat(prepared, x, leading));
    Kin { related: related.flatten(), ..Kin::default() }
}
