//! The bottom of the page: what it leaves out, and what wrote it.

use askama::Template;

use super::genome_index::GenomeOmissions;
use super::index::Omissions;
use crate::description::Description;
use crate::filters;

#[derive(Template)]
#[template(path = "page/closing.html")]
pub(super) struct Closing<'a> {
    omissions: Omissions,
    /// `None` unless the loci were mapped.
    of_loci: Option<GenomeOmissions>,
    has_trans_tests: bool,
    sign_conflicts: usize,
    has_tests: bool,
    has_modules: bool,
    version: &'a str,
}

impl<'a> Closing<'a> {
    pub(super) fn new(
        description: &Description<'a>,
        omissions: Omissions,
        of_loci: Option<GenomeOmissions>,
    ) -> Self {
        let sign_conflicts = description.network.sign_conflicts;
        let inference = description.inference;
        Self {
            omissions,
            of_loci,
            has_trans_tests: description.genome.as_ref().is_some_and(|it| it.loci.trans.is_some()),
            sign_conflicts,
            has_tests: inference.tests.is_some(),
            has_modules: inference.modules.as_ref().is_some_and(|modules| !modules.is_empty()),
            version: description.version,
        }
    }
}
