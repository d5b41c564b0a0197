//! What to do about data that break the model.

use amcr_common::remedies::{Hidden, Normalise};
use amcr_common::wording::Setting;

use super::ranges::{RoomToGrow, positive};
use crate::error::{Error, out_of_range};

/// What to do about data that break the model. Give the fields that matter, and end with
/// `..Default::default()`. They are applied in the order in which they stand here.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Remedies {
    /// Sets aside the variants with fewer copies of the minor allele. Dosages are summed.
    pub min_mac: Option<usize>,
    /// Sets aside the responses in which a smaller share of samples differs from the commonest value.
    pub min_expressed: Option<f64>,
    /// Transforms the responses. The results are then in the new units.
    pub normalise: Option<Normalise>,
    /// The adjusters whose numbers are labels.
    pub categorical: Vec<String>,
    /// Adjusts for this many principal components of X.
    pub ancestry: Option<usize>,
    /// Adjusts for principal components of Y. That removes real hotspots and modules too.
    pub hidden: Option<Hidden>,
    /// Allows for relatives, by the kinship that X shows. For donors, families or a kinship matrix,
    /// see [`Sources::related_by`](crate::Sources::related_by).
    pub related_by_genotypes: bool,
    /// Adds the remedies that the checks call for, other than hidden factors.
    pub fix: bool,
    /// Refuses the data if a check fires, or still does after `fix`.
    pub strict: bool,
    #[doc(hidden)]
    pub room_to_grow: RoomToGrow,
}

impl Remedies {
    /// Refuses a value that is out of range, as [`Settings::check`](crate::Settings::check) would.
    pub fn check(&self) -> Result<(), Error> {
        positive(Setting::MinMac, self.min_mac)?;
        positive(Setting::Ancestry, self.ancestry)?;
        if self.hidden == Some(Hidden::Count(0)) {
            return Err(out_of_range(Setting::Hidden, 0, "1 or more, or auto"));
        }
        match self.min_expressed.filter(|share| !(0.0..=1.0).contains(share)) {
            Some(share) => Err(out_of_range(Setting::MinExpressed, share, "a share from 0 to 1")),
            None => Ok(()),
        }
    }

    /// Those that change the results, each with its value as a user would give it.
    pub(crate) fn given(&self) -> Vec<(Setting, String)> {
        let hidden = |hidden| match hidden {
            Hidden::Count(count) => count.to_string(),
            _ => "auto".to_owned(),
        };
        let categorical = Some(&self.categorical).filter(|names| !names.is_empty());
        let values = [
            (Setting::MinMac, self.min_mac.map(|copies| copies.to_string())),
            (Setting::MinExpressed, self.min_expressed.map(|share| share.to_string())),
            (Setting::Normalise, self.normalise.map(|how| normalise_word(how).to_owned())),
            (Setting::Categorical, categorical.map(|names| names.join(","))),
            (Setting::Ancestry, self.ancestry.map(|count| count.to_string())),
            (Setting::Hidden, self.hidden.map(hidden)),
            (Setting::Related, self.related_by_genotypes.then(|| "genotypes".to_owned())),
        ];
        values.into_iter().filter_map(|(setting, value)| Some((setting, value?))).collect()
    }
}

fn normalise_word(how: Normalise) -> &'static str {
    match (how.takes_counts(), how.ranks()) {
        (true, true) => "counts,rank",
        (true, false) => "counts",
        (false, _) => "rank",
    }
}
