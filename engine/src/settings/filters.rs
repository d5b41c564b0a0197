//! Which samples and variables of the input are fitted.

use amcr_common::wording::Setting;
use amcr_formats::input::{Haploid, Instructions, Missing, SampleList, Selection, VcfField};
use serde_json::{Map, Value, json};

use super::ranges::{RoomToGrow, positive, record};
use crate::error::{Error, out_of_range};

/// Which samples and variables of the input are fitted. Give the fields that matter, and end with
/// `..Default::default()`.
#[derive(Clone, Debug, PartialEq)]
pub struct Filters {
    /// What to do about missing values. By default they get their variable's mean, with a warning.
    pub missing: Missing,
    /// Sets aside the variants of X with a minor allele frequency below this.
    pub min_maf: Option<f64>,
    /// Keeps only this many covariates: those with the largest median absolute deviation.
    pub top_x: Option<usize>,
    /// Likewise for the responses.
    pub top_y: Option<usize>,
    /// Samples to leave out, before any variable is judged.
    pub exclude_samples: Option<SampleList>,
    /// Further codes for a missing value, in every table and array. A number matches by its value.
    pub na_value: Vec<String>,
    /// How the haploid calls of VCF, PGEN and BGEN count. By default they count as 0 and 1.
    pub haploid: Option<Haploid>,
    /// The only field of a VCF to read. By default a sample's DS, or else its GT, or else its GP.
    pub vcf_field: Option<VcfField>,
    #[doc(hidden)]
    pub room_to_grow: RoomToGrow,
}

impl Default for Filters {
    fn default() -> Self {
        Self {
            missing: Missing::Mean,
            min_maf: None,
            top_x: None,
            top_y: None,
            exclude_samples: None,
            na_value: Vec::new(),
            haploid: None,
            vcf_field: None,
            room_to_grow: RoomToGrow,
        }
    }
}

impl Filters {
    /// Refuses a value that is out of range, as reading a [`Dataset`](crate::Dataset) would.
    pub fn check(&self) -> Result<(), Error> {
        if let Some(least) = self.min_maf.filter(|least| !(0.0..=0.5).contains(least)) {
            return Err(out_of_range(Setting::MinMaf, least, "from 0 to 0.5"));
        }
        if self.na_value.iter().any(|code| code.trim().is_empty()) {
            return Err(out_of_range(Setting::NaValue, "empty", "a number or a word"));
        }
        positive(Setting::TopX, self.top_x).and(positive(Setting::TopY, self.top_y)).map(drop)
    }

    pub(crate) fn selection(&self, threads: usize, local_workers: usize) -> Selection {
        Selection {
            missing: self.missing,
            min_maf: self.min_maf,
            most_covariates: self.top_x,
            most_responses: self.top_y,
            instructions: Instructions {
                exclude_samples: self.exclude_samples.clone(),
                na_values: self.na_value.clone(),
                haploid: self.haploid,
                vcf_field: self.vcf_field,
                threads,
                local_workers,
            },
            is_checked: true,
        }
    }

    /// As `summary.json` records them: only those that were given. The samples that were
    /// `excluded` stand for their list, so that the job does not depend on where that is kept.
    pub(crate) fn recorded(&self, excluded: &[String]) -> Map<String, Value> {
        let missing = match self.missing {
            Missing::Mean => None,
            Missing::Drop => Some("drop"),
            Missing::Error => Some("error"),
        };
        record([
            (Setting::Missing, json!(missing)),
            (Setting::MinMaf, json!(self.min_maf)),
            (Setting::TopX, json!(self.top_x)),
            (Setting::TopY, json!(self.top_y)),
            (Setting::ExcludeSamples, json!(self.exclude_samples.as_ref().map(|_| excluded))),
            (Setting::NaValue, json!(Some(&self.na_value).filter(|codes| !codes.is_empty()))),
            (Setting::Haploid, json!(self.haploid.map(Haploid::name))),
            (Setting::VcfField, json!(self.vcf_field.map(VcfField::name))),
        ])
    }
}
