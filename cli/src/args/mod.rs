//! The command line as it is typed. Each group of flags becomes the engine's settings, which the
//! engine checks.

mod cluster;
mod input;
mod model;
mod positions;
mod remedies;
pub(crate) mod study;

use std::path::PathBuf;

use clap::{Args, Parser, Subcommand, ValueEnum};
use clap_complete::Shell;

pub(crate) use cluster::{ClusterFlags, WorkerFlags};
pub(crate) use input::*;
pub(crate) use model::ModelFlags;
use positions::PositionFlags;
use remedies::RemedyFlags;
use study::StudyCommand;

/// Finds which covariates move which responses, and which responses depend on each other after that.
#[derive(Parser)]
#[command(name = "amcr", version, max_term_width = 100)]
#[command(after_help = "Example:
  amcr fit --x genotypes.vcf.gz --y expression.tsv --out results

Then open results/report.html. `amcr COMMAND --help` gives each command's flags and examples.")]
pub(crate) struct Arguments {
    #[command(subcommand)]
    pub(crate) command: Command,
    #[command(flatten)]
    pub(crate) log: LogFlags,
}

#[derive(Subcommand)]
pub(crate) enum Command {
    /// Estimate the coefficients and the network
    #[command(after_help = "Examples:
  amcr fit --x genotypes.tsv --y expression.tsv --out results
  amcr fit --x genotypes.vcf.gz --y genes.bed.gz --adjust pcs.txt --fix --out results
  amcr fit --x chr*.bcf --y expression.h5ad --layer logcounts --out results
  amcr fit --x genotypes.tsv --y expression.tsv --out results --stability 50 --workers 4
  amcr fit --x genotypes.tsv --y expression.tsv --out results --listen 0.0.0.0:7070 --key job.key")]
    Fit(Box<FitFlags>),
    /// Check the data for what would make false findings, without fitting
    #[command(after_help = "Examples:
  amcr check --x genotypes.vcf.gz --y counts.tsv --adjust samples.tsv
  amcr check --x genotypes.vcf.gz --y counts.tsv --fix --json")]
    Check(Box<CheckFlags>),
    /// Predict the responses of new samples from a fit
    #[command(after_help = "Example:
  amcr predict --fit results --x new_genotypes.vcf.gz --out predictions.tsv")]
    Predict(PredictFlags),
    /// Show how a file is read
    #[command(after_help = "Examples:
  amcr inspect genotypes.vcf.gz
  amcr inspect expression.tsv --samples-in columns --json")]
    Inspect(InspectFlags),
    /// Work for a fit that runs with --listen
    #[command(after_help = "Example:\n  amcr worker --connect node1:7070 --key job.key")]
    Worker(WorkerFlags),
    /// Make the key that a coordinator and its workers share
    #[command(after_help = "Example:\n  amcr keygen job.key")]
    Keygen {
        /// Where to write it, readable by you alone
        file: PathBuf,
    },
    #[command(flatten)]
    Study(StudyCommand),
    #[command(flatten)]
    Manual(ManualCommand),
}

#[derive(Subcommand)]
pub(crate) enum ManualCommand {
    /// Print the script that lets a shell complete amcr's commands and flags
    #[command(after_help = "Example:
  amcr completions bash > ~/.local/share/bash-completion/completions/amcr")]
    Completions {
        /// The shell to write it for
        shell: Shell,
    },
    /// Write a man page for each command
    #[command(hide = true)]
    ManPages { folder: PathBuf },
    /// Print docs/commands.md
    #[command(hide = true)]
    Reference,
}

#[derive(Args)]
pub(crate) struct FitFlags {
    /// The folder for the results
    #[arg(long, value_name = "DIR")]
    pub(crate) out: PathBuf,
    /// Replace other results in that folder
    #[arg(long)]
    pub(crate) force: bool,
    #[command(flatten)]
    pub(crate) input: InputFlags,
    #[command(flatten)]
    pub(crate) top: TopFlags,
    #[command(flatten)]
    pub(crate) positions: PositionFlags,
    #[command(flatten)]
    pub(crate) remedies: RemedyFlags,
    #[command(flatten)]
    pub(crate) model: ModelFlags,
    #[command(flatten)]
    pub(crate) cluster: ClusterFlags,
}

#[derive(Args)]
pub(crate) struct CheckFlags {
    /// Print one JSON object
    #[arg(long)]
    pub(crate) json: bool,
    #[command(flatten)]
    pub(crate) input: InputFlags,
    #[command(flatten)]
    pub(crate) top: TopFlags,
    #[command(flatten)]
    pub(crate) remedies: RemedyFlags,
}

#[derive(Args)]
pub(crate) struct PredictFlags {
    /// The results of `amcr fit`
    #[arg(long, value_name = "DIR")]
    pub(crate) fit: PathBuf,
    /// Where to write the table of samples by responses
    #[arg(long, value_name = "FILE")]
    pub(crate) out: PathBuf,
    #[command(flatten)]
    pub(crate) input: NewSampleFlags,
}

#[derive(Args)]
#[command(next_help_heading = "Logs")]
pub(crate) struct LogFlags {
    /// How progress, warnings and errors are written to standard error
    #[arg(long, global = true, value_name = "FORMAT", default_value = "text")]
    pub(crate) log_format: LogFormat,
    /// Show only warnings and errors
    #[arg(long, global = true)]
    pub(crate) quiet: bool,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub(crate) enum LogFormat {
    Text,
    Json,
}

/// A value of a flag, as it is typed.
pub(crate) fn word(value: impl ValueEnum) -> String {
    value.to_possible_value().map(|value| value.get_name().to_owned()).unwrap_or_default()
}
