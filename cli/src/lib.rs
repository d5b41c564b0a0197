//! The `amcr` command: arguments in, progress and results out.
//!
//! `args` is the command line as it is typed, and turns it into the settings of `amcr-engine`, which
//! decides every result. `commands` calls the engine. What only a program may do is here too: it
//! prints, handles signals, and gives an exit code.
//!
//! It is a library so that the Python and R packages can hold the command too. Nothing in it is for
//! other callers.

#![doc(hidden)]

mod args;
mod commands;
mod failure;
mod name_lookup;
mod program;
mod signals;
mod spelling;
mod terminal;

use std::ffi::OsString;

use clap::Parser;

use args::{Arguments, Command};
pub use program::Program;

/// Runs the command with the arguments that follow its name, and gives its exit code. It takes
/// over the process: its signals, its log, and after wrong arguments its end.
pub fn run(program: &Program, arguments: impl IntoIterator<Item = OsString>) -> u8 {
    let Arguments { mut command, log } =
        Arguments::parse_from(["amcr".into()].into_iter().chain(arguments));
    terminal::start_logging(&log);
    if program.is_static_glibc {
        name_lookup::avoid_plug_ins(match &mut command {
            Command::Fit(flags) => flags.cluster.listen.as_mut(),
            Command::Worker(flags) => Some(&mut flags.connect),
            _ => None,
        });
    }
    let outcome = match command {
        Command::Fit(flags) => commands::fit(&flags, program),
        Command::Check(flags) => commands::check(&flags),
        Command::Predict(flags) => commands::predict(&flags),
        Command::Inspect(flags) => commands::inspect(&flags),
        Command::Worker(flags) => commands::worker(&flags),
        Command::Keygen { file } => commands::keygen(&file),
        Command::Study(command) => commands::study::run(&command),
        Command::Manual(command) => commands::manual::run(&command),
    };
    outcome.map_or_else(|failure| failure.report(), |()| 0)
}
