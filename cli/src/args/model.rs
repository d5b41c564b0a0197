//! The flags that decide the results.

use amcr_engine::{Method, Preset, Rule, Settings, Tune};
use clap::{Args, ValueEnum};

#[derive(Args)]
#[command(next_help_heading = "Model")]
pub(crate) struct ModelFlags {
    /// Which version of the method [default: default]
    #[arg(long)]
    preset: Option<PresetFlag>,
    /// The estimator, or a baseline
    #[arg(long, default_value = "amcr")]
    method: MethodFlag,
    /// When two responses are joined by an edge
    #[arg(long, default_value = "both")]
    rule: RuleFlag,
    /// Fix Step 2's penalties or ALT's, for covariates and for neighbours [default: tuned]
    #[arg(long, value_name = "A,B", value_parser = penalties, allow_hyphen_values = true)]
    lambda: Option<[f64; 2]>,
    /// Fix Step 1's penalties, in the paper preset [default: tuned]
    #[arg(long, value_name = "A,B", value_parser = penalties, allow_hyphen_values = true)]
    lambda_init: Option<[f64; 2]>,
    /// Most rounds of the default preset [default: 2]
    #[arg(long, value_name = "N")]
    rounds: Option<usize>,
    #[command(flatten)]
    tuning: TuneFlags,
    /// Fit N half-samples too, and give the share of them that select each entry
    #[arg(long, value_name = "N")]
    stability: Option<usize>,
    /// Test every pair of responses, and list those that pass at this false discovery rate
    #[arg(long, value_name = "LEVEL", allow_negative_numbers = true)]
    fdr: Option<f64>,
    /// Find modules of responses; a resolution above 1 gives smaller ones
    #[arg(long, value_name = "RESOLUTION", num_args = 0..=1, default_missing_value = "1")]
    #[arg(allow_negative_numbers = true)]
    modules: Option<f64>,
    /// Estimate the precision matrix that has the network's zeros
    #[arg(long)]
    precision: bool,
    /// Test each gene's local effect, find its credible sets, and test the distant pairs
    #[arg(long)]
    loci: bool,
    /// The bases on each side of a gene's start that are local [default: 1000000]
    #[arg(long, value_name = "BASES", value_parser = bases, allow_negative_numbers = true)]
    window: Option<u64>,
    /// As --loci, but a gene's covariates are only the variants in its window
    #[arg(long)]
    cis_only: bool,
    /// As --loci, and write the test of every variant in every window
    #[arg(long)]
    nominal: bool,
    /// Draws the folds and the half-samples, and starts the search for modules
    #[arg(long, value_name = "S", default_value_t = Settings::default().seed)]
    seed: u64,
}

#[derive(Args)]
pub(crate) struct TuneFlags {
    /// What the coefficients are tuned for
    #[arg(long, default_value = "ic")]
    tune: TuneFlag,
    /// Folds of --tune cv [default: 5]
    #[arg(long, value_name = "K")]
    folds: Option<usize>,
}

impl ModelFlags {
    pub(crate) fn settings(&self) -> Settings {
        Settings {
            preset: self.preset.map(|preset| match preset {
                PresetFlag::Default => Preset::Default,
                PresetFlag::Paper => Preset::Paper,
            }),
            method: match self.method {
                MethodFlag::Amcr => Method::Amcr,
                MethodFlag::Sep => Method::Sep,
                MethodFlag::Alt => Method::Alt,
            },
            rule: self.rule.into(),
            lambda: self.lambda,
            lambda_init: self.lambda_init,
            rounds: self.rounds,
            stability: self.stability,
            fdr: self.fdr,
            modules: self.modules,
            precision: self.precision,
            loci: self.loci,
            window: self.window,
            cis_only: self.cis_only,
            nominal: self.nominal,
            ..self.tuning.settings(self.seed)
        }
    }
}

impl TuneFlags {
    pub(crate) fn settings(&self, seed: u64) -> Settings {
        let tune = match self.tune {
            TuneFlag::Ic => Tune::Ic,
            TuneFlag::Cv => Tune::Cv,
        };
        Settings { tune, folds: self.folds, seed, ..Settings::default() }
    }
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum TuneFlag {
    /// Few false entries, by an information criterion
    Ic,
    /// Prediction, by cross-validation; selects far more
    Cv,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum PresetFlag {
    /// More accurate, and the same in any units
    Default,
    /// The paper's two steps, with our tuning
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

fn penalties(text: &str) -> Result<[f64; 2], &'static str> {
    let parsed = text
        .split_once(',')
        .and_then(|(a, b)| Some([a.trim().parse().ok()?, b.trim().parse().ok()?]));
    parsed.ok_or("expected two numbers, such as 5,2")
}

/// Also as R prints it, such as 1e+06.
fn bases(text: &str) -> Result<u64, &'static str> {
    let whole = text.parse().ok().filter(|bases: &f64| *bases >= 0.0 && bases.fract() == 0.0);
    whole.map(|bases| bases as u64).ok_or("expected a whole number of bases, such as 500000")
}
