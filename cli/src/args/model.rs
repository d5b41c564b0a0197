//! The flags that decide the results.

use std::num::NonZeroUsize;

use amcr_common::{Estimator, Folds, HalfSamples, Penalties, Rule};
use amcr_formats::Summary;
pub(crate) use amcr_study::Method;
use clap::{Args, ValueEnum, value_parser};
use serde_json::{Map, Value, json};

use super::{ClusterFlags, word};
use crate::failure::Failure;

pub(super) const DEFAULT_ROUNDS: NonZeroUsize = NonZeroUsize::new(2).unwrap();
const DEFAULT_FOLDS: u32 = 5;

#[derive(Args)]
#[command(next_help_heading = "Model")]
pub(crate) struct ModelFlags {
    /// Which version of the method [default: default]
    #[arg(long)]
    preset: Option<Preset>,
    /// The estimator, or a baseline
    #[arg(long, default_value = "amcr")]
    method: MethodFlag,
    /// When two responses are joined by an edge
    #[arg(long, default_value = "both")]
    rule: RuleFlag,
    /// Fix Step 2's penalties or ALT's, for covariates and for neighbours [default: tuned]
    #[arg(long, value_name = "A,B", value_parser = penalties, allow_hyphen_values = true)]
    lambda: Option<Penalties>,
    /// Fix Step 1's penalties, in the paper preset [default: tuned]
    #[arg(long, value_name = "A,B", value_parser = penalties, allow_hyphen_values = true)]
    lambda_init: Option<Penalties>,
    /// Most rounds of the default preset [default: 2]
    #[arg(long, value_name = "N")]
    rounds: Option<NonZeroUsize>,
    #[command(flatten)]
    tuning: TuneFlags,
    /// Fit N half-samples too, and give the share of them that select each entry
    #[arg(long, value_name = "N")]
    stability: Option<NonZeroUsize>,
    /// Draws the folds and the half-samples
    #[arg(long, value_name = "S", default_value_t = 1)]
    seed: u64,
}

#[derive(Args)]
pub(crate) struct TuneFlags {
    /// What the coefficients are tuned for
    #[arg(long, default_value = "ic")]
    tune: Tune,
    /// Folds of --tune cv [default: 5]
    #[arg(long, value_name = "K", value_parser = value_parser!(u32).range(2..))]
    folds: Option<u32>,
}

impl TuneFlags {
    /// `None` unless cross-validation is asked for.
    pub(crate) fn folds(&self, seed: u64) -> Result<Option<Folds>, Failure> {
        let folds = (self.tune == Tune::Cv)
            .then(|| Folds { count: self.folds.unwrap_or(DEFAULT_FOLDS) as usize, seed });
        refuse(
            self.folds.is_some() && folds.is_none(),
            "only cross-validation has folds",
            "add --tune cv, or leave out --folds",
        )?;
        Ok(folds)
    }
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Tune {
    /// Few false entries, by an information criterion
    Ic,
    /// Prediction, by cross-validation; selects far more
    Cv,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Preset {
    /// More accurate, and the same in any units
    Default,
    /// As published
    Paper,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum MethodFlag {
    /// Coefficients and network together
    Amcr,
    /// Separate Lassos: Step 1 of the paper preset
    Sep,
    /// The graphical Lasso and a Lasso for B, by turns; on one thread, for few responses
    Alt,
}

#[derive(Clone, Copy, ValueEnum)]
pub(crate) enum RuleFlag {
    /// Each selects the other, with one sign
    Both,
    /// At least one selects the other
    Either,
}

impl From<RuleFlag> for Rule {
    fn from(flag: RuleFlag) -> Self {
        match flag {
            RuleFlag::Both => Self::Both,
            RuleFlag::Either => Self::Either,
        }
    }
}

pub(crate) struct Model {
    pub(crate) method: Method,
    pub(crate) half_samples: Option<HalfSamples>,
    pub(crate) rule: Rule,
    /// The same, as `summary.json` records it.
    pub(crate) settings: Map<String, Value>,
}

impl Model {
    pub(crate) fn check_cluster(&self, cluster: &ClusterFlags) -> Result<(), Failure> {
        refuse(
            matches!(self.method, Method::Alt(_))
                && (cluster.workers.is_some() || cluster.listen.is_some()),
            "--method alt fits all responses together, so it cannot be shared among workers",
            "leave out --workers and --listen",
        )
    }

    /// Whether it fits parts of the samples too.
    pub(crate) fn resamples(&self) -> bool {
        self.half_samples.is_some() || matches!(self.method, Method::Preset(_, Some(_)))
    }
}

impl ModelFlags {
    pub(crate) fn check(&self) -> Result<Model, Failure> {
        let preset = self.preset.unwrap_or(if self.method == MethodFlag::Amcr {
            Preset::Default
        } else {
            Preset::Paper
        });
        let (initial_penalties, penalties) = (self.lambda_init, self.lambda);
        let rounds = (preset == Preset::Default).then(|| self.rounds.unwrap_or(DEFAULT_ROUNDS));
        refuse(
            self.rounds.is_some() && rounds.is_none(),
            "only the default preset has rounds",
            "leave out --rounds",
        )?;
        let folds = self.tuning.folds(self.seed)?;
        refuse(
            folds.is_some() && penalties.is_some(),
            "--lambda fixes the penalties that --tune cv would choose",
            "leave out one of them",
        )?;
        let half_samples =
            self.stability.map(|count| HalfSamples { count: count.get(), seed: self.seed });
        let method = match (self.method, rounds) {
            (MethodFlag::Amcr, Some(rounds)) => {
                refuse(
                    initial_penalties.is_some(),
                    "Step 1 of the default preset has no penalties to fix",
                    "add --preset paper, or leave out --lambda-init",
                )?;
                Method::Preset(Estimator::Default { penalties, rounds }, folds)
            }
            (MethodFlag::Amcr, None) => {
                Method::Preset(Estimator::Paper { initial_penalties, penalties }, folds)
            }
            (MethodFlag::Sep, _) => {
                refuse(
                    preset == Preset::Default,
                    "--method sep is Step 1 of the paper preset",
                    "leave out --preset",
                )?;
                refuse(
                    penalties.is_some(),
                    "--method sep has no Step 2 for --lambda to fix",
                    "use --lambda-init",
                )?;
                Method::Preset(Estimator::Separate { initial_penalties }, folds)
            }
            (MethodFlag::Alt, _) => {
                refuse(self.preset.is_some(), "--method alt has no presets", "leave out --preset")?;
                refuse(
                    initial_penalties.is_some(),
                    "--method alt has no Step 1 for --lambda-init to fix",
                    "use --lambda",
                )?;
                refuse(folds.is_some(), "--method alt is tuned by BIC", "leave out --tune cv")?;
                Method::Alt(penalties)
            }
        };

        let pair = |penalties: Penalties| Summary::penalty_pair(penalties.both());
        let settings = [
            ("preset", (self.method != MethodFlag::Alt).then(|| json!(word(preset)))),
            ("method", Some(json!(word(self.method)))),
            ("rule", Some(json!(word(self.rule)))),
            ("rounds", rounds.map(|rounds| json!(rounds))),
            ("lambda", penalties.map(pair)),
            ("lambda_init", initial_penalties.map(pair)),
            ("tune", Some(json!(word(self.tuning.tune)))),
            ("folds", folds.map(|folds| json!(folds.count))),
            ("stability", self.stability.map(|count| json!(count))),
            ("seed", (folds.is_some() || half_samples.is_some()).then(|| json!(self.seed))),
        ];
        Ok(Model {
            method,
            half_samples,
            rule: self.rule.into(),
            settings: settings
                .into_iter()
                .filter_map(|(name, value)| Some((name.to_owned(), value?)))
                .collect(),
        })
    }
}

fn refuse(given: bool, message: &str, help: &str) -> Result<(), Failure> {
    if given { Err(Failure::usage(message).help(help)) } else { Ok(()) }
}

fn penalties(text: &str) -> Result<Penalties, &'static str> {
    let parsed = text
        .split_once(',')
        .and_then(|(a, b)| Penalties::new(a.trim().parse().ok()?, b.trim().parse().ok()?));
    parsed.ok_or("expected two numbers that are not negative, such as 5,2")
}
