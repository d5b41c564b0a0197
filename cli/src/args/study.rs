//! The flags of the commands that reproduce the paper's study.

use clap::Subcommand;

#[derive(Subcommand)]
pub(crate) enum StudyCommand {}
