//! What a reader knows besides the file itself.

use super::grid::Grid;
use super::instructions::{Haploid, Instructions, VcfField};

#[derive(Clone, Copy, Default)]
pub(super) struct Context<'a> {
    pub(super) purpose: Purpose,
    pub(super) na_values: &'a [String],
    pub(super) haploid: Option<Haploid>,
    pub(super) vcf_field: Option<VcfField>,
    /// Of an `.h5ad` file.
    pub(super) layer: Option<&'a str>,
    /// That a reader may use. 0 is 1.
    pub(super) threads: usize,
    /// The files that were read before it, whose IDs show where a table without a header has its own.
    pub(super) beside: &'a [&'a Grid],
}

impl<'a> Context<'a> {
    pub(super) fn new(instructions: &'a Instructions) -> Self {
        let &Instructions { ref na_values, haploid, vcf_field, threads, .. } = instructions;
        Self { na_values, haploid, vcf_field, threads, ..Self::default() }
    }
}

#[derive(Clone, Copy, Default, PartialEq)]
pub(super) enum Purpose {
    /// Samples by variables.
    #[default]
    Values,
    /// Likewise, where PLINK would take the variables for phenotypes.
    Responses,
    /// Samples by samples, or a list of samples and their groups.
    Relatedness,
}
