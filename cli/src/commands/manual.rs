//! Shell completions and the manual.

use clap::Subcommand;

use crate::failure::Failure;

#[derive(Subcommand)]
pub(crate) enum ManualCommand {}

pub(crate) fn run(command: &ManualCommand) -> Result<(), Failure> {
    match *command {}
}
