//! The `amcr` command: arguments, progress and exit codes.

mod args;
mod cluster;
mod commands;
mod failure;
mod terminal;

use std::process::ExitCode;

use clap::Parser;

use args::{Arguments, Command};

fn main() -> ExitCode {
    let Arguments { command, log } = Arguments::parse();
    terminal::start_logging(&log);
    let outcome = match command {
        Command::Fit(flags) => commands::fit(&flags),
        Command::Inspect(flags) => commands::inspect(&flags),
        Command::Worker(flags) => commands::worker(&flags),
        Command::Keygen { file } => commands::keygen(&file),
    };
    outcome.map_or_else(|failure| failure.report(), |()| ExitCode::SUCCESS)
}
