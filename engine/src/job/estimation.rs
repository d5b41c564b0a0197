//! Runs the model that the settings ask for: one fit, or one for each fold and half-sample too.

use std::time::{Duration, Instant};

use amcr_common::inference::{Inference, Questions, beta_of, infer};
use amcr_common::loci::{self, Loci, LocusStability, Placement};
use amcr_common::resampling::{
    Ballot, Skipped, count_ballots, cross_validate_with_skips, half_sample_name,
};
use amcr_common::sharding::{concluded, recalled};
use amcr_common::{Column, Fit, Input, Labelled, Network, Prepared, alt};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use super::account::Account;
use super::workforce::{Workforce, failure};
use crate::error::Error;
use crate::settings::CheckedSettings;

/// ALT has no shards to count, so it says this often where it is.
const SIGN_OF_LIFE: Duration = Duration::from_secs(10);

pub(super) struct Estimation<'a> {
    pub(super) settings: &'a CheckedSettings,
    pub(super) responses: &'a [String],
    /// Where the settings ask for loci.
    pub(super) placement: Option<Placement<'a>>,
    pub(super) workforce: &'a mut Workforce,
    pub(super) account: &'a Account<'a>,
    pub(super) has_folder: bool,
}

pub(super) struct Estimated {
    pub(super) fit: Fit,
    pub(super) network: Network,
    pub(super) inference: Inference,
    pub(super) loci: Option<Loci>,
    /// The folds and half-samples that could not be fitted.
    pub(super) skipped: Vec<Skipped>,
}

/// One whole fit, of all the samples or of half.
#[derive(Serialize, Deserialize)]
struct Fitted {
    fit: Fit,
    /// The B that its network was estimated with, if that is not its own.
    beta_of_network: Option<Vec<Column>>,
    /// The folds that could not be fitted.
    skipped: Vec<Skipped>,
}

impl Estimation<'_> {
    /// `input` may be missing unless the settings resample.
    pub(super) fn run(
        mut self,
        input: Option<&Input>,
        prepared: &Prepared,
    ) -> Result<Estimated, Error> {
        let CheckedSettings { rule, questions, half_samples, .. } = *self.settings;
        let has_questions = questions != Questions::default();
        let fit_all = |own: &mut Self| own.fit("", input, prepared);
        let Fitted { mut fit, beta_of_network: beta, mut skipped } =
            match has_questions || self.placement.is_some() || half_samples.is_some() {
                true => self.as_part("all samples", fit_all)?,
                // The journal is about to go anyway.
                false => fit_all(&mut self)?,
            };
        let mut network = Network::symmetrise(&fit.responses, rule);
        let mut inference = Inference::default();
        if has_questions {
            let beta = beta.unwrap_or_else(|| beta_of(&fit, prepared));
            let fitted = (&mut fit, &network, &beta[..]);
            inference = infer(prepared, fitted, questions, self.workforce)
                .map_err(|error| failure(error, self.responses))?;
        }
        let mut loci = (self.placement.zip(self.settings.loci))
            .map(|(placement, asked)| {
                loci::map((prepared, placement), (&fit, &network), asked.level, self.workforce)
            })
            .transpose()
            .map_err(|error| failure(error, self.responses))?;
        if let Some((halves, input)) = half_samples.zip(input) {
            let mut by_locus = loci.as_ref().map(|_| LocusStability::new(prepared, &fit));
            let whole = (&mut fit, &mut network, rule);
            let halves = count_ballots(input, whole, halves, |number, half, prepared, whole| {
                let name = half_sample_name(number);
                let (ballot, of_loci, folds) = self.as_part(&name, |own| {
                    let Fitted { fit, skipped, .. } = own.fit(&name, Some(half), prepared)?;
                    let of_loci = by_locus.as_ref().map(|by_locus| by_locus.ballot(prepared, &fit));
                    Ok((Ballot::of(whole, prepared, &fit), of_loci, skipped))
                })?;
                by_locus.iter_mut().zip(of_loci).for_each(|(all, ballot)| all.count(&ballot));
                skipped.extend(folds);
                Ok::<_, Error>(ballot)
            })?;
            if let Some((loci, by_locus)) = loci.as_mut().zip(by_locus) {
                loci.stabilities = Some(by_locus.shares(&halves));
            }
            skipped.extend(halves);
        }
        Ok(Estimated { fit, network, inference, loci, skipped })
    }

    /// Once `work` is done, the journal keeps its outcome in place of its shards.
    fn as_part<T: Serialize + DeserializeOwned>(
        &mut self,
        name: &str,
        work: impl FnOnce(&mut Self) -> Result<T, Error>,
    ) -> Result<T, Error> {
        let failed = |error| failure(error, &[]);
        if let Some(outcome) = recalled(self.workforce, name).map_err(failed)? {
            return Ok(outcome);
        }
        let outcome = work(self)?;
        concluded(self.workforce, outcome).map_err(failed)
    }

    /// `part` names the samples, unless they are all of them.
    fn fit(
        &mut self,
        part: &str,
        input: Option<&Input>,
        prepared: &Prepared,
    ) -> Result<Fitted, Error> {
        let plain = |fit| Fitted { fit, beta_of_network: None, skipped: Vec::new() };
        let Some(estimator) = self.settings.estimator else {
            return self.fit_alt(part, prepared).map(plain);
        };
        let executor = &mut Labelled(part.to_owned(), self.workforce);
        let failed = |error| failure(error, self.responses);
        let Some((folds, input)) = self.settings.folds.zip(input) else {
            return amcr_common::fit(prepared, estimator, executor).map(plain).map_err(failed);
        };
        let tuned = cross_validate_with_skips(input, prepared, estimator, folds, executor)
            .map_err(failed)?;
        let skipped = (tuned.skipped.into_iter())
            .map(|fold| Skipped { part: within(part, fold.part), ..fold })
            .collect();
        Ok(Fitted { fit: tuned.fit, beta_of_network: Some(tuned.beta_of_network), skipped })
    }

    fn fit_alt(&self, part: &str, prepared: &Prepared) -> Result<Fit, Error> {
        self.account.note(&within(part, "ALT"));
        let mut last_sign = Instant::now();
        let on_trial = |[covariates, neighbours]: [f64; 2]| {
            if last_sign.elapsed() >= SIGN_OF_LIFE {
                last_sign = Instant::now();
                self.account.note(&format!("tuning ALT, now at {covariates:.3e},{neighbours:.3e}"));
            }
        };
        alt::fit_watched(prepared, self.settings.penalties, on_trial).map_err(|error| {
            // The folder is this job's by now, and the remedy makes another job.
            let also = if self.has_folder { ", and add `force`" } else { "" };
            Error::failed(within(part, error)).with_help(format!("{}{also}", error.help()))
        })
    }
}

fn within(part: &str, what: impl std::fmt::Display) -> String {
    if part.is_empty() { what.to_string() } else { format!("{part}, {what}") }
}
