//! The command line as it is typed. Each group of flags checks itself into settings.

mod cluster;
mod input;
mod model;

use std::num::NonZeroUsize;
use std::path::PathBuf;

use clap::{Args, Parser, Subcommand, ValueEnum};

pub(crate) use cluster::ClusterFlags;
pub(crate) use input::{InputFlags, InspectFlags};
pub(crate) use model::{Model, ModelFlags};

/// Finds which covariates move which responses, and which responses depend on each other after that.
#[derive(Parser)]
#[command(name = "amcr", version, max_term_width = 100)]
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
  amcr fit --x genotypes.tsv --y expression.tsv --out results --workers 4
  amcr fit --x genotypes.tsv --y expression.tsv --out results --listen 0.0.0.0:7070 --key job.key")]
    Fit(Box<FitFlags>),
    /// Show how a file is read
    Inspect(InspectFlags),
    /// Work for a fit that runs with --listen
    #[command(after_help = "Example:\n  amcr worker --connect node1:7070 --key job.key")]
    Worker(WorkerFlags),
    /// Make the key that a coordinator and its workers share
    Keygen {
        /// Where to write it, readable by you alone
        file: PathBuf,
    },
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
    pub(crate) model: ModelFlags,
    #[command(flatten)]
    pub(crate) cluster: ClusterFlags,
}

#[derive(Args)]
pub(crate) struct WorkerFlags {
    /// The coordinator's address
    #[arg(long, value_name = "HOST:PORT", value_parser = cluster::address)]
    pub(crate) connect: String,
    /// The job's key
    #[arg(long, value_name = "FILE", required_unless_present = "child")]
    pub(crate) key: Option<PathBuf>,
    /// Threads to solve on [default: the cores that it may use]
    #[arg(long, value_name = "N", value_parser = cluster::thread_count)]
    pub(crate) threads: Option<NonZeroUsize>,
    /// Give up after this long without a coordinator
    #[arg(long, value_name = "SECONDS", default_value_t = 300)]
    pub(crate) wait: u64,
    /// Started by `fit --workers`: takes the key from standard input, and ends with its parent
    #[arg(long, hide = true, conflicts_with = "key")]
    pub(crate) child: bool,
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
