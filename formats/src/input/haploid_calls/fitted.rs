//! How a fit counted haploid calls, as its summary records that.

use std::collections::HashMap;

use serde_json::{Value, json};

use crate::FileError;
use crate::input::frequency::Coding;
use crate::input::grid::Format;
use crate::input::instructions::Haploid;

/// In a reading.
const KEY: &str = "haploid_calls";

/// Which of a variant's samples are haploid.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Share {
    None,
    Some,
    All,
}

const RECORDED: [(Share, &str); 2] =
    [(Share::All, "in_all_samples"), (Share::Some, "in_some_samples")];

/// Notes in the reading of a VCF, BGEN or PGEN file the first and last name of each run of
/// covariates whose haploid calls count one copy.
pub fn record_haploid_calls(reading: &mut Value, names: &[String], codings: &[Option<Coding>]) {
    if !Format::WITH_PLOIDY.iter().any(|format| reading["format"] == format.key) {
        return;
    }
    let share = |coding: &Option<Coding>| match coding.map_or(2.0, |coding| coding.all) {
        ..=1.0 => Share::All,
        2.0.. => Share::None,
        _ => Share::Some,
    };
    let shares: Vec<_> = names.iter().zip(codings.iter().map(share)).collect();
    for (share, key) in RECORDED {
        let runs = shares.chunk_by(|a, b| a.1 == b.1).filter(|run| run[0].1 == share);
        reading[KEY][key] = runs.map(|run| json!([run[0].0, run[run.len() - 1].0])).collect();
    }
}

/// What is known of how a fit counted haploid calls.
#[derive(Clone, Default)]
pub struct FittedCalls {
    /// For all of its covariates, where its format or its setting says.
    pub(super) counting: Option<Haploid>,
    pub(super) is_of_vcf: bool,
    /// One a selected covariate, if the fit recorded them.
    pub(super) shares: Option<Vec<Share>>,
    pub(super) means: Vec<f64>,
    pub(super) samples: f64,
}

impl FittedCalls {
    /// `reading` is that of X, and `known` are all its covariates. `selected` are with their means.
    pub fn new(
        reading: &Value,
        setting: Option<Haploid>,
        known: &[String],
        selected: &[(&str, f64)],
    ) -> Self {
        let is_of = |format: &Format| reading["format"] == format.key;
        let is_of_plink = [Format::PLINK, Format::RAW, Format::TRAW].iter().any(is_of);
        let shares = reading.get(KEY).map(|recorded| {
            let places: HashMap<_, _> = known.iter().map(String::as_str).zip(0usize..).collect();
            let place = |name: &Value| places.get(name.as_str()?).copied();
            let mut shares = vec![Share::None; known.len()];
            for (share, key) in RECORDED {
                for run in recorded[key].as_array().into_iter().flatten() {
                    let run = place(&run[0]).zip(place(&run[1]));
                    run.into_iter()
                        .flat_map(|(first, last)| first..=last)
                        .for_each(|j| shares[j] = share);
                }
            }
            selected
                .iter()
                .map(|(name, _)| places.get(name).map_or(Share::None, |&j| shares[j]))
                .collect()
        });
        Self {
            counting: if is_of_plink { Some(Haploid::Double) } else { setting },
            is_of_vcf: is_of(&Format::VCF),
            shares,
            means: selected.iter().map(|&(_, mean)| mean).collect(),
            samples: reading["samples"].as_f64().unwrap_or(0.0),
        }
    }

    /// As it is known, or else as the user says.
    pub(super) fn counting(&self, given: Option<Haploid>) -> Result<Option<Haploid>, FileError> {
        let has_single = self.shares.iter().flatten().any(|&share| share != Share::None);
        match (self.counting.or(has_single.then_some(Haploid::Single)), given) {
            (Some(known), Some(given)) if known != given => {
                let (known, given) = (known.name(), given.name());
                Err(FileError::new(format!("the fit has `haploid: {known}`, so `haploid: {given}` would misstate its effects"))
                    .with_help("leave it out: new samples are counted as the fit's were"))
            }
            (known, _) => Ok(known.or(given)),
        }
    }
}
