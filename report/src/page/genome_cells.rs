//! What the tables say of places and loci. `templates/page/genome_cells.html` writes it.

use std::borrow::Cow;

use amcr_common::loci::{Kind, Position};

use super::cells::{Name, Number};
use crate::bases::{self, LONGEST_ALLELE};
use crate::description::Description;
use crate::findings::Coefficient;
use crate::loci::LociFindings;
use crate::text::shortened;

/// In one row. The search has more.
pub(super) const MOST_MEDIATORS: usize = 3;

pub(super) struct Place {
    /// What the script sorts by: the chromosome, and the base as its fraction.
    pub(super) order: String,
    pub(super) text: String,
}

impl Place {
    pub(super) fn of_variant(found: &LociFindings, covariate: usize) -> Option<Self> {
        let position @ Position { chromosome, base } = found.genome.variants[covariate]?;
        let order = format!("{chromosome}.{base:011}");
        Some(Self { order, text: bases::place(found.genome, position) })
    }
}

/// Empty if the input names none.
pub(super) fn allele<'a>(found: &LociFindings<'a>, covariate: usize) -> Cow<'a, str> {
    shortened(found.counted_alleles[covariate], LONGEST_ALLELE)
}

/// Where an effect of the joint fit lies.
pub(super) struct EffectLocus<'a> {
    pub(super) allele: Cow<'a, str>,
    /// `cis` or `trans`, and the distance. `None` unless both ends have a position.
    pub(super) kind: Option<(&'static str, String)>,
    pub(super) mediators: Vec<Name<'a>>,
    pub(super) more_mediators: usize,
    pub(super) stability: Option<Number>,
}

impl<'a> EffectLocus<'a> {
    pub(super) fn new(
        description: &Description<'a>,
        found: &LociFindings<'a>,
        &Coefficient { covariate, response, locus_stability, .. }: &Coefficient,
    ) -> Self {
        let distance = (found.genome.distance(covariate, response))
            .map_or_else(|| "other chromosome".to_owned(), bases::distance);
        let kind = found.genome.kind(covariate, response, found.loci.window);
        let mediators = found.mediators(covariate, response);
        Self {
            allele: allele(found, covariate),
            kind: kind.map(|kind| (if kind == Kind::Cis { "cis" } else { "trans" }, distance)),
            mediators: (mediators.iter().take(MOST_MEDIATORS))
                .map(|mediator| Name::response(description, mediator.gene))
                .collect(),
            more_mediators: mediators.len().saturating_sub(MOST_MEDIATORS),
            stability: locus_stability.map(Number::two_decimals),
        }
    }
}
