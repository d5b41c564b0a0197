//! What a folder of results is written from.

use std::sync::Arc;

use amcr_common::inference::Inference;
use amcr_common::loci::{Genome, Loci};
use amcr_common::wording::Spelling;
use amcr_common::{Fit, Network, Prepared, Status};
use serde_json::{Map, Value};

use super::allele_counts::AlleleCounts;
use super::checks::Diagnosis;
use crate::input::{Alleles, Term};

/// A fit, with the names of the input's columns and what became of each.
pub struct Results<'a> {
    pub samples: &'a [String],
    pub covariates: &'a [String],
    pub covariate_statuses: &'a [Status],
    pub responses: &'a [String],
    pub response_statuses: &'a [Status],
    pub fit: &'a Fit,
    pub network: &'a Network,
    pub inference: &'a Inference,
    pub mapped: Option<Mapped<'a>>,
    /// One a covariate, where the input names them.
    pub alleles: Option<&'a [Arc<Alleles>]>,
    /// Of the adjustment.
    pub terms: &'a [Term],
    /// By its setting, how each input was read.
    pub readings: &'a Map<String, Value>,
    pub diagnosis: &'a Diagnosis,
    /// Whether half-samples were drawn, even if nothing was selected.
    pub has_stability: bool,
    /// For the settings that the report mentions.
    pub spelling: Spelling,
}

/// The loci, where they were asked for.
#[derive(Clone, Copy)]
pub struct Mapped<'a> {
    pub genome: &'a Genome,
    pub loci: &'a Loci,
    /// One a covariate; `None` for what is no genotype.
    pub allele_counts: &'a [Option<AlleleCounts>],
    /// What the nominal results are worked out from, if they were asked for.
    pub nominal: Option<&'a Prepared>,
}

impl Results<'_> {
    /// For each response, its neighbours.
    pub(crate) fn degrees(&self) -> Vec<usize> {
        let ends = self.network.edges.iter().flat_map(|edge| [edge.source, edge.target]);
        occurrences(self.responses.len(), ends)
    }

    /// For each covariate, the responses that it moves.
    pub(crate) fn reach(&self) -> Vec<usize> {
        let effects = self.fit.responses.iter().flat_map(|response| &response.covariates);
        occurrences(self.covariates.len(), effects.map(|effect| effect.column))
    }

    /// For each covariate, the others that it was fitted in place of.
    pub(crate) fn duplicates(&self) -> Vec<usize> {
        let originals = self.covariate_statuses.iter().filter_map(|status| match status {
            Status::SameAs(original) => Some(*original),
            _ => None,
        });
        occurrences(self.covariates.len(), originals)
    }
}

fn occurrences(columns: usize, of: impl Iterator<Item = usize>) -> Vec<usize> {
    let mut counts = vec![0; columns];
    of.for_each(|column| counts[column] += 1);
    counts
}

/// "age", or "sex=female".
pub fn term_name(term: &Term) -> String {
    match &term.level {
        Some(level) => format!("{}={level}", term.variable),
        None => term.variable.clone(),
    }
}
