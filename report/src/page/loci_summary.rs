//! The counts of the loci, which the opening and the section on the genome both give.

use amcr_common::wording::Exact;

use crate::bases;
use crate::loci::LociFindings;

pub(super) struct LociSummary {
    pub(super) level: Exact<f64>,
    /// With its unit.
    pub(super) window: String,
    pub(super) genes_tested: usize,
    pub(super) cis_genes: usize,
    pub(super) credible_sets: usize,
    pub(super) has_trans: bool,
    /// Those that pass, and their genes.
    pub(super) trans_pairs: usize,
    pub(super) trans_genes: usize,
    pub(super) hotspots: usize,
}

impl LociSummary {
    pub(super) fn new(found: &LociFindings) -> Self {
        Self {
            level: Exact(found.loci.level),
            window: bases::length(found.loci.window),
            genes_tested: found.cis_tests.len(),
            cis_genes: found.cis_genes().count(),
            credible_sets: found.cis_genes().map(|test| test.credible_sets.len()).sum(),
            has_trans: found.loci.trans.is_some(),
            trans_pairs: found.trans_pairs.len(),
            trans_genes: found.trans_pairs.chunk_by(|a, b| a.response == b.response).count(),
            hotspots: found.hotspots.len(),
        }
    }
}
