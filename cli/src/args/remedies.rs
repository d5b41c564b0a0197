//! The flags for data that break the model.

use std::path::{Path, PathBuf};

use amcr_engine::{Hidden, Normalise, Remedies, Sources};
use clap::Args;

const GENOTYPES: &str = "genotypes";

#[derive(Args)]
#[command(next_help_heading = "Checks and remedies")]
pub(crate) struct RemedyFlags {
    /// Apply the remedies that the checks call for, and print the flags that would do the same
    #[arg(long)]
    fix: bool,
    /// Refuse the data if a check fires
    #[arg(long)]
    strict: bool,
    /// Set aside the variants with fewer copies of the minor allele; dosages are summed
    #[arg(long, value_name = "N", allow_negative_numbers = true)]
    min_mac: Option<usize>,
    /// Set aside the responses in which a smaller share of samples differs from the commonest value
    #[arg(long, value_name = "SHARE", allow_negative_numbers = true)]
    min_expressed: Option<f64>,
    /// Transform the responses: rank (normal scores), counts (log2, at one depth) or counts,rank
    #[arg(long, value_name = "HOW", value_parser = normalise)]
    normalise: Option<Normalise>,
    /// The adjusters whose numbers are labels
    #[arg(long, value_name = "NAME,…", value_delimiter = ',')]
    categorical: Vec<String>,
    /// Adjust for K principal components of X
    #[arg(long, value_name = "K", allow_negative_numbers = true)]
    ancestry: Option<usize>,
    /// Adjust for K principal components of Y, or with auto for those above the noise
    #[arg(long, value_name = "K|auto", value_parser = hidden, allow_negative_numbers = true)]
    hidden: Option<Hidden>,
    /// Allow for relatives and repeats: by X, or by a file of donors, families or kinships
    #[arg(long, value_name = "genotypes|FILE")]
    related: Option<PathBuf>,
}

impl RemedyFlags {
    pub(crate) fn remedies(&self) -> Remedies {
        Remedies {
            min_mac: self.min_mac,
            min_expressed: self.min_expressed,
            normalise: self.normalise,
            categorical: self.categorical.clone(),
            ancestry: self.ancestry,
            hidden: self.hidden,
            related_by_genotypes: self.related.as_deref() == Some(Path::new(GENOTYPES)),
            fix: self.fix,
            strict: self.strict,
            ..Remedies::default()
        }
    }

    /// With the file of relatives, if there is one.
    pub(crate) fn added_to(&self, sources: Sources) -> Sources {
        match self.related.as_deref().filter(|&path| path != Path::new(GENOTYPES)) {
            Some(path) => sources.related_by(path),
            None => sources,
        }
    }
}

fn normalise(text: &str) -> Result<Normalise, &'static str> {
    match text {
        "rank" => Ok(Normalise::Rank),
        "counts" => Ok(Normalise::Counts),
        "counts,rank" => Ok(Normalise::CountsThenRank),
        _ => Err("expected rank, counts or counts,rank"),
    }
}

fn hidden(text: &str) -> Result<Hidden, &'static str> {
    match text {
        "auto" => Ok(Hidden::Auto),
        _ => text.parse().map(Hidden::Count).or(Err("expected a number of factors, or auto")),
    }
}
