//! The remedy that each of the first seven checks calls for. Messages and `fix` both take it from here.

use amcr_common::checks::{Evidence, least_varying_share};
use amcr_common::remedies::Normalise;
use amcr_common::wording::Setting;

use super::treated::Treated;
use crate::settings::Remedies;

const USUAL_MIN_MAC: usize = 10;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Fault {
    SparseResponses,
    Counts,
    RareCovariates,
    SkewedResponses,
    NumericCategories,
    RelatedSamples,
    PopulationStructure,
}

impl Fault {
    /// A remedy often cures those after its own, as counts do skew and kinship does structure.
    pub(super) const IN_ORDER_OF_CURE: [Self; 7] = [
        Self::SparseResponses,
        Self::Counts,
        Self::RareCovariates,
        Self::SkewedResponses,
        Self::NumericCategories,
        Self::RelatedSamples,
        Self::PopulationStructure,
    ];

    /// The present remedies with this one added, if its check fired and there is more to be done.
    pub(super) fn remedies(self, evidence: &Evidence, treated: &Treated) -> Option<Remedies> {
        let (mut next, n) = (treated.remedies.clone(), treated.data.samples().len());
        match self {
            Self::SparseResponses if !evidence.sparse_responses.is_empty() => {
                next.min_expressed = Some(least_varying_share(n));
            }
            Self::Counts if evidence.has_uneven_counts => {
                next.normalise = Some(match next.normalise {
                    Some(_) => Normalise::CountsThenRank,
                    None => Normalise::Counts,
                });
            }
            Self::RareCovariates => {
                let codings = &treated.data.values.codings;
                evidence.rare_covariates.iter().find(|&&j| codings[j].is_some())?;
                next.min_mac = next.min_mac.max(Some(USUAL_MIN_MAC.min(n.div_ceil(10))));
            }
            Self::SkewedResponses if !evidence.skewed_responses.is_empty() => {
                next.normalise =
                    Some(match next.normalise.is_some() || evidence.has_uneven_counts {
                        true => Normalise::CountsThenRank,
                        false => Normalise::Rank,
                    });
            }
            Self::NumericCategories => {
                let terms = evidence.categories.iter().map(|found| &treated.terms()[found.term]);
                next.categorical.extend(terms.map(|term| term.variable.clone()));
            }
            Self::RelatedSamples if evidence.related.is_some() && treated.relatives.is_none() => {
                next.related_by_genotypes = true;
            }
            Self::PopulationStructure => {
                // If some were not enough, linkage may have taken the leading components.
                let (present, more) =
                    (next.ancestry.unwrap_or(0), evidence.structure.as_ref()?.axes);
                next.ancestry = Some(present + more.max(present));
            }
            _ => {}
        }
        Some(next).filter(|next| *next != treated.remedies)
    }
}

/// The settings in which `after` differs, with their values there.
pub(super) fn changes(before: &Remedies, after: &Remedies) -> Vec<(Setting, String)> {
    let (before, mut after) = (before.given(), after.given());
    after.retain(|setting| !before.contains(setting));
    after
}
