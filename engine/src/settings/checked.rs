//! Settings that are known to agree with each other.

use std::num::NonZeroUsize;

use amcr_common::inference::Questions;
use amcr_common::remedies::Relatives;
use amcr_common::wording::{Setting, counted};
use amcr_common::{Estimator, Folds, HalfSamples, Penalties, Prepared, Rule, alt};
use amcr_formats::Summary;
use serde_json::{Map, Value, json};

use super::choices::{Method, Preset, Settings, Tune};
use super::loci::LociRequest;
use super::ranges::{positive, record};
use super::remedies::Remedies;
use crate::error::{Error, out_of_range, refuse_if};

const DEFAULT_ROUNDS: NonZeroUsize = NonZeroUsize::new(2).unwrap();
const DEFAULT_FOLDS: usize = 5;
/// Far beyond the point at which no module is left.
const HIGHEST_RESOLUTION: f64 = 1e9;

/// What [`Settings::check`] gives, and a job takes.
#[derive(Clone, Debug)]
pub struct CheckedSettings {
    /// `None` is ALT.
    pub(crate) estimator: Option<Estimator>,
    pub(crate) penalties: Option<Penalties>,
    pub(crate) folds: Option<Folds>,
    pub(crate) half_samples: Option<HalfSamples>,
    pub(crate) rule: Rule,
    pub(crate) questions: Questions,
    pub(crate) loci: Option<LociRequest>,
    /// The same, as `summary.json` records it.
    pub(crate) recorded: Map<String, Value>,
    pub(crate) remedies: Remedies,
    pub(crate) runs_checks: bool,
}

impl Settings {
    /// Refuses a value that is out of range, and one that would have no effect beside the others.
    pub fn check(&self) -> Result<CheckedSettings, Error> {
        let penalties = penalties(Setting::Lambda, self.lambda)?;
        let (estimator, folds) = (self.estimator(penalties)?, self.checked_folds()?);
        let half_samples = positive(Setting::Stability, self.stability)?
            .map(|count| HalfSamples { count: count.get(), seed: self.seed });
        let (mut recorded, loci) = (self.recorded(estimator, folds), LociRequest::of(self)?);
        recorded.extend(loci.iter().flat_map(|loci| record(loci.recorded())));
        self.remedies.check()?;
        Ok(CheckedSettings {
            estimator,
            penalties,
            folds,
            half_samples,
            rule: self.rule,
            questions: self.questions()?,
            loci,
            recorded,
            remedies: self.remedies.clone(),
            runs_checks: true,
        })
    }

    fn estimator(&self, penalties: Option<Penalties>) -> Result<Option<Estimator>, Error> {
        let initial_penalties = self::penalties(Setting::LambdaInit, self.lambda_init)?;
        let rounds = positive(Setting::Rounds, self.rounds)?;
        let is_default_preset =
            self.preset.map_or(self.method == Method::Amcr, |preset| preset == Preset::Default);
        refuse_if(
            rounds.is_some() && !is_default_preset,
            "only the default preset has rounds",
            "leave out `rounds`",
        )?;
        match self.method {
            Method::Amcr if is_default_preset => {
                refuse_if(
                    initial_penalties.is_some(),
                    "Step 1 of the default preset has no penalties to fix",
                    "add `preset: paper`, or leave out `lambda_init`",
                )?;
                Ok(Some(Estimator::Default { penalties, rounds: rounds.unwrap_or(DEFAULT_ROUNDS) }))
            }
            Method::Amcr => Ok(Some(Estimator::Paper { initial_penalties, penalties })),
            Method::Sep => {
                refuse_if(
                    is_default_preset,
                    "`method: sep` is Step 1 of the paper preset",
                    "leave out `preset`",
                )?;
                refuse_if(
                    penalties.is_some(),
                    "`method: sep` has no Step 2 for `lambda` to fix",
                    "use `lambda_init`",
                )?;
                Ok(Some(Estimator::Separate { initial_penalties }))
            }
            Method::Alt => {
                refuse_if(
                    self.preset.is_some(),
                    "`method: alt` has no presets",
                    "leave out `preset`",
                )?;
                refuse_if(
                    initial_penalties.is_some(),
                    "`method: alt` has no Step 1 for `lambda_init` to fix",
                    "use `lambda`",
                )?;
                refuse_if(
                    self.tune == Tune::Cv,
                    "`method: alt` is tuned by BIC",
                    "leave out `tune: cv`",
                )?;
                Ok(None)
            }
        }
    }

    fn checked_folds(&self) -> Result<Option<Folds>, Error> {
        let count = self.folds.unwrap_or(DEFAULT_FOLDS);
        if count < 2 {
            return Err(out_of_range(Setting::Folds, count, "2 or more"));
        }
        let folds = (self.tune == Tune::Cv).then_some(Folds { count, seed: self.seed });
        refuse_if(
            self.folds.is_some() && folds.is_none(),
            "only cross-validation has folds",
            "add `tune: cv`, or leave out `folds`",
        )?;
        refuse_if(
            folds.is_some() && self.lambda.is_some(),
            "`lambda` fixes the penalties that `tune: cv` would choose",
            "leave out one of them",
        )?;
        Ok(folds)
    }

    fn questions(&self) -> Result<Questions, Error> {
        if let Some(level) = self.fdr.filter(|&level| !(level > 0.0 && level < 1.0)) {
            return Err(out_of_range(Setting::Fdr, level, "above 0 and below 1"));
        }
        if let Some(resolution) = self.modules.filter(|&r| !(r > 0.0 && r <= HIGHEST_RESOLUTION)) {
            let allowed = format!("a resolution above 0, and at most {HIGHEST_RESOLUTION}");
            return Err(out_of_range(Setting::Modules, resolution, &allowed));
        }
        let baseline = match self.method {
            Method::Amcr => None,
            Method::Sep => Some(Setting::Method.with("sep")),
            Method::Alt => Some(Setting::Method.with("alt")),
        };
        let asked = self.fdr.map(|_| Setting::Fdr).or(self.modules.map(|_| Setting::Modules));
        if let Some((baseline, asked)) = baseline.zip(asked) {
            return Err(Error::refused(format!(
                "{asked} means nothing after {baseline}: a plain Lasso shrinks the effects, and what \
                 it leaves of a shared one would pass for dependence between responses"
            ))
            .with_help(format!("leave out {asked}, or `method`")));
        }
        let modules = self.modules.map(|resolution| (resolution, self.seed));
        Ok(Questions { level: self.fdr, modules, precision: self.precision })
    }

    /// This is part of a job's identity, so stored results depend on every word of it.
    fn recorded(&self, estimator: Option<Estimator>, folds: Option<Folds>) -> Map<String, Value> {
        let (preset, method, rounds) = match estimator {
            Some(Estimator::Default { rounds, .. }) => (Some("default"), "amcr", Some(rounds)),
            Some(Estimator::Paper { .. }) => (Some("paper"), "amcr", None),
            Some(Estimator::Separate { .. }) => (Some("paper"), "sep", None),
            None => (None, "alt", None),
        };
        let draws = folds.is_some() || self.stability.is_some() || self.modules.is_some();
        let values = [
            (Setting::Preset, json!(preset)),
            (Setting::Method, json!(method)),
            (Setting::Rule, json!(if self.rule == Rule::Both { "both" } else { "either" })),
            (Setting::Rounds, json!(rounds)),
            (Setting::Lambda, json!(self.lambda.map(Summary::penalty_pair))),
            (Setting::LambdaInit, json!(self.lambda_init.map(Summary::penalty_pair))),
            (Setting::Tune, json!(if folds.is_some() { "cv" } else { "ic" })),
            (Setting::Folds, json!(folds.map(|folds| folds.count))),
            (Setting::Stability, json!(self.stability)),
            (Setting::Seed, json!(draws.then_some(self.seed))),
            (Setting::Fdr, json!(self.fdr)),
            (Setting::Modules, json!(self.modules)),
            (Setting::Precision, json!(self.precision.then_some(true))),
        ];
        record(values)
    }
}

fn penalties(setting: Setting, given: Option<[f64; 2]>) -> Result<Option<Penalties>, Error> {
    let checked = |[covariates, neighbours]: [f64; 2]| {
        Penalties::new(covariates, neighbours).ok_or_else(|| {
            let given = format!("{covariates},{neighbours}");
            out_of_range(setting, given, "two numbers that are not negative")
        })
    };
    given.map(checked).transpose()
}

impl CheckedSettings {
    /// Refuses a method that cannot be shared among workers. A job on a cluster does so too, but
    /// by then the files have been read.
    pub fn check_for_cluster(&self) -> Result<(), Error> {
        refuse_if(
            self.estimator.is_none(),
            "`method: alt` fits all responses together, so it cannot be shared among workers",
            "leave out `workers` and `listen`",
        )
    }

    /// Refuses more responses than the method takes.
    #[doc(hidden)]
    pub fn check_responses(&self, count: usize) -> Result<(), Error> {
        match (self.estimator, alt::check_size(count)) {
            (None, Err(error)) => Err(Error::refused(error).with_help(error.help())),
            _ => Ok(()),
        }
    }

    /// For the many fits of a study of the method, whose warnings no one reads.
    #[doc(hidden)]
    pub fn without_checks(self) -> Self {
        Self { runs_checks: false, ..self }
    }

    /// The number of folds, if the coefficients are tuned by cross-validation.
    pub fn folds(&self) -> Option<usize> {
        self.folds.map(|folds| folds.count)
    }

    /// Whether it fits parts of the samples too.
    pub(crate) fn resamples(&self) -> bool {
        self.folds.is_some() || self.half_samples.is_some()
    }

    pub(crate) fn samples_needed(&self, prepared: &Prepared) -> usize {
        let by_one_fit = prepared.samples_needed();
        let needed = self.folds.map_or(by_one_fit, |folds| folds.samples_needed(by_one_fit));
        needed.saturating_mul(if self.half_samples.is_some() { 2 } else { 1 })
    }

    /// Refuses, before anything is changed, what could only fail later.
    pub(crate) fn check_against(
        &self,
        prepared: &Prepared,
        relatives: Option<&Relatives>,
    ) -> Result<(), Error> {
        self.check_responses(prepared.data().q())?;
        let (samples, needed) =
            (prepared.data().responses.samples(), self.samples_needed(prepared));
        let parts =
            self.folds().unwrap_or(1).saturating_mul(1 + usize::from(self.half_samples.is_some()));
        let lack = match relatives.map(Relatives::family_count) {
            _ if samples < needed => format!("{needed} samples, and there are {samples}"),
            Some(families) if families < parts => {
                format!("{parts} families, since relatives stay together, and there are {families}")
            }
            _ => return Ok(()),
        };
        let causes = [
            self.folds().map(|count| format!("`tune: cv` with {}", counted(count, "fold"))),
            self.half_samples.map(|_| Setting::Stability.to_string()),
        ];
        let causes = causes.into_iter().flatten().collect::<Vec<_>>().join(" and ");
        let message = format!("{causes} would take at least {lack}");
        Err(Error::refused(message).with_help(format!("leave out {causes}")))
    }
}
