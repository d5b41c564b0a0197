//! The `amcr` command: arguments in, progress and results out.
//!
//! `args` is the command line as it is typed, and turns it into the settings of `amcr-engine`, which
//! decides every result. `commands` calls the engine. What only a program may do is here too: it
//! prints, handles signals, starts local worker processes and gives an exit code.

mod args;
mod children;
mod commands;
mod failure;
mod name_lookup;
mod place;
mod signals;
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
        Command::Check(flags) => commands::check(&flags),
        Command::Predict(flags) => commands::predict(&flags),
        Command::Inspect(flags) => commands::inspect(&flags),
        Command::Worker(flags) => commands::worker(&flags),
        Command::Keygen { file } => commands::keygen(&file),
        Command::Study(command) => commands::study::run(&command),
        Command::Manual(command) => commands::manual::run(&command),
    };
    outcome.map_or_else(|failure| failure.report(), |()| ExitCode::SUCCESS)
}
