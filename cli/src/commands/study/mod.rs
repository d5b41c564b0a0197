//! `amcr simulate`, `amcr score` and `amcr study`.

mod parallel;
mod score;
mod simulate;
mod simulations;
mod splits;
mod table;

use amcr_study::FitError;

use crate::args::study::{Study, StudyCommand};
use crate::failure::Failure;

/// Of what `--json` prints. Raise it only when a key goes or changes its meaning.
const JSON_VERSION: u32 = 1;

pub(crate) fn run(command: &StudyCommand) -> Result<(), Failure> {
    match command {
        StudyCommand::Simulate(flags) => simulate::simulate(flags),
        StudyCommand::Score(flags) => score::score(flags),
        StudyCommand::Study(Study::Simulations(flags)) => simulations::simulations(flags),
        StudyCommand::Study(Study::Splits(flags)) => splits::splits(flags),
    }
}

/// Every way in which a fit fails here is a fault of the data or the flags.
fn fit_failure(place: impl std::fmt::Display, error: FitError) -> Failure {
    let failure = Failure::usage(format!("{place}: {error}"));
    match error {
        FitError::Alt(_) => failure.help("leave alt out of --methods"),
        FitError::Data(_) => failure,
    }
}
