//! Where a dataset's variants and genes lie, for a job that asks.

use amcr_common::loci::Genome;
use amcr_formats::input::Placement;

use crate::error::Error;

#[derive(Clone)]
pub(crate) struct Placing {
    /// With an entry for each covariate and each response of the dataset.
    pub(crate) genome: Genome,
    /// Only for a job that uses the positions.
    pub(crate) warnings: Vec<String>,
    /// Whether a location file or a list was given.
    pub(crate) is_from_files: bool,
    chromosome_keys: Vec<String>,
    refusal: Option<Error>,
}

impl Placing {
    pub(super) fn new(placement: Placement, is_from_files: bool) -> Self {
        let Placement { genome, keys, warnings, refusal } = placement;
        let refusal = refusal.map(Error::from);
        Self { genome, warnings, is_from_files, chromosome_keys: keys, refusal }
    }

    /// The genome, unless no variant shares a chromosome with a gene.
    pub(crate) fn usable(&self) -> Result<&Genome, Error> {
        self.refusal.clone().map_or(Ok(&self.genome), Err)
    }

    /// Of the positions as they were understood, however the files were saved.
    pub(crate) fn digest(&self) -> String {
        Placement::digest(&self.genome, &self.chromosome_keys)
    }
}
