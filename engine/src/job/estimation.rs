//! Runs the model that the settings ask for: one fit, or one for each fold and half-sample too.

use std::time::{Duration, Instant};

use amcr_common::inference::{Inference, Questions, beta_of, infer};
use amcr_common::loci::{self, Loci, LocusStability, Placement};
use amcr_common::resampling::{
    Skipped, cross_validate_with_skips, half_sample_name, stability_with_skips,
};
use amcr_common::{Column, Fit, Input, Labelled, Network, Prepared, alt};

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

impl Estimation<'_> {
    /// `input` may be missing unless the settings resample.
    pub(super) fn run(
        mut self,
        input: Option<&Input>,
        prepared: &Prepared,
    ) -> Result<Estimated, Error> {
        let (rule, mut skipped) = (self.settings.rule, Vec::new());
        let (mut fit, beta) = self.fit("", input, prepared, &mut skipped)?;
        let mut network = Network::symmetrise(&fit.responses, rule);
        let mut inference = Inference::default();
        if self.settings.questions != Questions::default() {
            let beta = beta.unwrap_or_else(|| beta_of(&fit, prepared));
            let fitted = (&mut fit, &network, &beta[..]);
            inference = infer(prepared, fitted, self.settings.questions, self.workforce)
                .map_err(|error| failure(error, self.responses))?;
        }
        let mut loci = (self.placement.zip(self.settings.loci))
            .map(|(placement, asked)| {
                loci::map((prepared, placement), (&fit, &network), asked.level, self.workforce)
            })
            .transpose()
            .map_err(|error| failure(error, self.responses))?;
        if let Some((halves, input)) = self.settings.half_samples.zip(input) {
            let mut by_locus = loci.as_ref().map(|_| LocusStability::new(prepared, &fit));
            let whole = (&mut fit, &mut network, rule);
            let halves = stability_with_skips(input, whole, halves, |number, half, prepared| {
                let (fit, _) =
                    self.fit(&half_sample_name(number), Some(half), prepared, &mut skipped)?;
                by_locus.iter_mut().for_each(|by_locus| by_locus.count(prepared, &fit));
                Ok::<_, Error>(fit)
            })?;
            if let Some((loci, by_locus)) = loci.as_mut().zip(by_locus) {
                loci.stabilities = Some(by_locus.shares(&halves));
            }
            skipped.extend(halves);
        }
        Ok(Estimated { fit, network, inference, loci, skipped })
    }

    /// `part` names the samples, unless they are all of them. If the fit's B is not the one that its
    /// network was estimated with, that one comes too.
    fn fit(
        &mut self,
        part: &str,
        input: Option<&Input>,
        prepared: &Prepared,
        skipped: &mut Vec<Skipped>,
    ) -> Result<(Fit, Option<Vec<Column>>), Error> {
        let Some(estimator) = self.settings.estimator else {
            return Ok((self.fit_alt(part, prepared)?, None));
        };
        let executor = &mut Labelled(part.to_owned(), self.workforce);
        let failed = |error| failure(error, self.responses);
        let Some((folds, input)) = self.settings.folds.zip(input) else {
            return Ok((amcr_common::fit(prepared, estimator, executor).map_err(failed)?, None));
        };
        let tuned = cross_validate_with_skips(input, prepared, estimator, folds, executor)
            .map_err(failed)?;
        skipped.extend(
            tuned.skipped.into_iter().map(|fold| Skipped { part: within(part, fold.part), ..fold }),
        );
        Ok((tuned.fit, Some(tuned.beta_of_network)))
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
