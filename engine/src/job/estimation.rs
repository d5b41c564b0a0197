//! Runs the model that the settings ask for: one fit, or one for each fold and half-sample too.

use std::time::{Duration, Instant};

use amcr_common::resampling::{
    Skipped, cross_validate_with_skips, half_sample_name, stability_with_skips,
};
use amcr_common::{Fit, Input, Labelled, Network, Prepared, alt};

use super::account::Account;
use super::workforce::{Workforce, failure};
use crate::error::Error;
use crate::settings::CheckedSettings;

/// ALT has no shards to count, so it says this often where it is.
const SIGN_OF_LIFE: Duration = Duration::from_secs(10);

pub(super) struct Estimation<'a> {
    pub(super) settings: &'a CheckedSettings,
    pub(super) responses: &'a [String],
    pub(super) workforce: &'a mut Workforce,
    pub(super) account: &'a Account<'a>,
    pub(super) has_folder: bool,
}

impl Estimation<'_> {
    /// With the folds and half-samples that could not be fitted. `input` may be missing unless the
    /// settings resample.
    pub(super) fn run(
        mut self,
        input: Option<&Input>,
        prepared: &Prepared,
    ) -> Result<(Fit, Network, Vec<Skipped>), Error> {
        let (rule, mut skipped) = (self.settings.rule, Vec::new());
        let mut fit = self.fit("", input, prepared, &mut skipped)?;
        let mut network = Network::symmetrise(&fit.responses, rule);
        if let Some((halves, input)) = self.settings.half_samples.zip(input) {
            let whole = (&mut fit, &mut network, rule);
            let halves = stability_with_skips(input, whole, halves, |number, half, prepared| {
                self.fit(&half_sample_name(number), Some(half), prepared, &mut skipped)
            })?;
            skipped.extend(halves);
        }
        Ok((fit, network, skipped))
    }

    /// `part` names the samples, unless they are all of them.
    fn fit(
        &mut self,
        part: &str,
        input: Option<&Input>,
        prepared: &Prepared,
        skipped: &mut Vec<Skipped>,
    ) -> Result<Fit, Error> {
        let Some(estimator) = self.settings.estimator else { return self.fit_alt(part, prepared) };
        let executor = &mut Labelled(part.to_owned(), self.workforce);
        let fitted = match self.settings.folds.zip(input) {
            Some((folds, input)) => {
                cross_validate_with_skips(input, prepared, estimator, folds, executor)
            }
            None => amcr_common::fit(prepared, estimator, executor).map(|fit| (fit, Vec::new())),
        };
        let (fit, folds) = fitted.map_err(|error| failure(error, self.responses))?;
        skipped.extend(
            folds.into_iter().map(|fold| Skipped { part: within(part, fold.part), ..fold }),
        );
        Ok(fit)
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
