//! The `amcr` command: arguments, progress and exit codes.

mod args;
mod cluster;
mod commands;
mod data;
mod failure;
mod name_lookup;
mod output;
mod spelling;
mod terminal;

use std::process::ExitCode;

use clap::Parser;

use args::{Arguments, Command};

fn main() -> ExitCode {
    let Arguments { mut command, log } = Arguments::parse();
    terminal::start_logging(&log);
    name_lookup::avoid_plug_ins(match &mut command {
        Command::Fit(flags) => flags.cluster.listen.as_mut(),
        Command::Worker(flags) => Some(&mut flags.connect),
        _ => None,
    });
    let outcome = match command {
        Command::Fit(flags) => commands::fit(&flags),
        Command::Predict(flags) => commands::predict(&flags),
        Command::Inspect(flags) => commands::inspect(&flags),
        Command::Worker(flags) => commands::worker(&flags),
        Command::Keygen { file } => commands::keygen(&file),
        Command::Study(command) => commands::study::run(&command),
        Command::Manual(command) => commands::manual::run(&command),
    };
    outcome.map_or_else(|failure| failure.report(), |()| ExitCode::SUCCESS)
}
