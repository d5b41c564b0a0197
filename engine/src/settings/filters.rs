//! Which samples and variables of the input are fitted.

use amcr_common::wording::Setting;
use amcr_formats::input::{Missing, Selection};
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
    #[doc(hidden)]
    pub room_to_grow: RoomToGrow,
}

impl Default for Filters {
    fn default() -> Self {
        let missing = Missing::Mean;
        Self { missing, min_maf: None, top_x: None, top_y: None, room_to_grow: RoomToGrow }
    }
}

impl Filters {
    /// Refuses a value that is out of range, as reading a [`Dataset`](crate::Dataset) would.
    pub fn check(&self) -> Result<(), Error> {
        if let Some(least) = self.min_maf.filter(|least| !(0.0..=0.5).contains(least)) {
            return Err(out_of_range(Setting::MinMaf, least, "from 0 to 0.5"));
        }
        positive(Setting::TopX, self.top_x).and(positive(Setting::TopY, self.top_y)).map(drop)
    }

    pub(crate) fn selection(&self) -> Selection {
        Selection {
            missing: self.missing,
            min_maf: self.min_maf,
            most_covariates: self.top_x,
            most_responses: self.top_y,
        }
    }

    /// As `summary.json` records them: only those that were given.
    pub(crate) fn recorded(&self) -> Map<String, Value> {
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
        ])
    }
}
