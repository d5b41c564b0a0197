//! The commands of the paper's study.

use std::num::NonZeroU32;
use std::path::PathBuf;

use amcr_study::{Design, Method, Model};
use clap::{Args, Subcommand, ValueEnum};

use super::input::{InputFlags, TopFlags};
use super::model::{RuleFlag, TuneFlags};

#[derive(Subcommand)]
pub(crate) enum StudyCommand {
    /// Draw data with known coefficients and a known network
    #[command(after_help = "Examples:
  amcr simulate --model 1 --seed 1 --out data
  amcr simulate --model 1 --n 500 --p 1000 --q 100000 --seed 1 --out large")]
    Simulate(SimulateFlags),
    /// Compare a fit of simulated data with the truth
    #[command(after_help = "Example:
  amcr simulate --model 1 --seed 1 --out data
  amcr fit --x data/x.tsv --y data/y.tsv --out results
  amcr score --fit results --truth data")]
    Score(ScoreFlags),
    /// Compare the methods as the paper does
    #[command(subcommand)]
    Study(Study),
}

#[derive(Subcommand)]
pub(crate) enum Study {
    /// Score each method on replications of the simulated models
    #[command(after_help = "Examples:
  amcr study simulations
  amcr study simulations --models 2,chain --methods alt,default --replications 10
  amcr study simulations --models 1,3,chain,hubs,band,cliques,scale-free,none --fdr 0.1")]
    Simulations(SimulationsFlags),
    /// Measure each method's prediction error over random splits of your samples
    #[command(after_help = "Example:
  amcr study splits --x genes.tsv --y micrornas.tsv --top-x 500 --top-y 20 --train 120")]
    Splits(Box<SplitsFlags>),
}

#[derive(Args)]
pub(crate) struct SimulateFlags {
    /// One of the paper's models, 1 to 6, or chain, hubs, band, cliques, scale-free or none
    #[arg(long)]
    pub(crate) model: Model,
    /// The same seed gives the same files
    #[arg(long, value_name = "S", default_value_t = 1)]
    pub(crate) seed: u64,
    /// The folder for x.tsv, y.tsv and the truth
    #[arg(long, value_name = "DIR")]
    pub(crate) out: PathBuf,
    /// Replace other files of those names
    #[arg(long)]
    pub(crate) force: bool,
    /// Threads to draw samples on [default: the cores]
    #[arg(long, value_name = "N")]
    pub(crate) threads: Option<usize>,
    #[command(flatten)]
    pub(crate) size: SizeFlags,
}

#[derive(Args)]
#[command(next_help_heading = "Size")]
pub(crate) struct SizeFlags {
    /// Samples [default: the model's]
    #[arg(long, value_name = "N", value_parser = size)]
    n: Option<NonZeroU32>,
    /// Covariates [default: the model's]
    #[arg(long, value_name = "P", value_parser = size)]
    p: Option<NonZeroU32>,
    /// Responses [default: the model's]
    #[arg(long, value_name = "Q", value_parser = size)]
    q: Option<NonZeroU32>,
}

impl SizeFlags {
    pub(crate) fn of(&self, model: Model) -> Design {
        model.sized([self.n, self.p, self.q])
    }
}

#[derive(Args)]
pub(crate) struct ScoreFlags {
    /// The folder that `amcr fit` wrote
    #[arg(long, value_name = "DIR")]
    pub(crate) fit: PathBuf,
    /// The folder that `amcr simulate` wrote
    #[arg(long, value_name = "DIR")]
    pub(crate) truth: PathBuf,
    /// Print JSON, with every digit
    #[arg(long)]
    pub(crate) json: bool,
}

#[derive(Args)]
pub(crate) struct SimulationsFlags {
    /// Any of 1 to 6, chain, hubs, band, cliques, scale-free and none
    #[arg(long, alias = "model", value_name = "LIST", value_delimiter = ',')]
    #[arg(default_value = "1,2,3,4,5,6")]
    pub(crate) models: Vec<Model>,
    /// What to compare [default: all, but alt only up to 100 responses; with --fdr, paper,default]
    #[arg(long, value_name = "LIST", value_delimiter = ',')]
    pub(crate) methods: Vec<MethodFlag>,
    /// Data sets to draw from each model
    #[arg(long, value_name = "N", default_value = "50", value_parser = size)]
    pub(crate) replications: NonZeroU32,
    /// The seed that `amcr simulate` would take for the first replication; the next has S + 1
    #[arg(long, value_name = "S", default_value_t = 1)]
    pub(crate) seed: u64,
    /// When two responses are joined by an edge
    #[arg(long, default_value = "both")]
    pub(crate) rule: RuleFlag,
    /// Test every pair at this false discovery rate, and give the false share and the power
    #[arg(long, value_name = "LEVEL", allow_negative_numbers = true)]
    pub(crate) fdr: Option<f64>,
    /// Estimate the precision matrix, and give its Kullback-Leibler loss
    #[arg(long)]
    pub(crate) precision: bool,
    #[command(flatten)]
    pub(crate) run: RunFlags,
    #[command(flatten)]
    pub(crate) size: SizeFlags,
}

#[derive(Args)]
pub(crate) struct SplitsFlags {
    /// Samples to train on; the rest are the test set [default: 70% of them]
    #[arg(long, value_name = "N")]
    pub(crate) train: Option<usize>,
    /// Random splits to draw
    #[arg(long, value_name = "N", default_value = "50", value_parser = size)]
    pub(crate) splits: NonZeroU32,
    /// What to compare [default: sep,paper,default; with --tune cv, default]
    #[arg(long, value_name = "LIST", value_delimiter = ',')]
    pub(crate) methods: Vec<MethodFlag>,
    /// For the splits and the folds
    #[arg(long, value_name = "S", default_value_t = 1)]
    pub(crate) seed: u64,
    /// Write which samples each split trains and tests on, for use with other tools
    #[arg(long, value_name = "FILE")]
    pub(crate) write_splits: Option<PathBuf>,
    #[command(flatten)]
    pub(crate) tuning: TuneFlags,
    #[command(flatten)]
    pub(crate) run: RunFlags,
    #[command(flatten)]
    pub(crate) input: InputFlags,
    #[command(flatten)]
    pub(crate) top: TopFlags,
}

#[derive(Args)]
pub(crate) struct RunFlags {
    /// Fits to run at once, which changes no result [default: the cores]
    #[arg(long, value_name = "N")]
    pub(crate) threads: Option<usize>,
    /// Print JSON, with every digit
    #[arg(long)]
    pub(crate) json: bool,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub(crate) enum MethodFlag {
    /// Separate Lassos
    Sep,
    /// The graphical Lasso and a Lasso for B, by turns
    Alt,
    /// aMCR with the paper preset
    Paper,
    /// aMCR with the default preset
    Default,
}

impl From<MethodFlag> for Method {
    fn from(flag: MethodFlag) -> Self {
        match flag {
            MethodFlag::Sep => Self::Sep,
            MethodFlag::Alt => Self::Alt,
            MethodFlag::Paper => Self::Paper,
            MethodFlag::Default => Self::Default,
        }
    }
}

fn size(text: &str) -> Result<NonZeroU32, &'static str> {
    text.parse()
        .ok()
        .filter(|size: &NonZeroU32| size.get() <= Design::LARGEST_SIZE)
        .ok_or("expected a number from 1 to 10000000")
}
