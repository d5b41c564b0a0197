//! `amcr simulate`, `amcr score` and `amcr study`.

mod parallel;
mod score;
mod simulate;
mod simulations;
mod splits;
mod table;

use amcr_engine::{CheckedSettings, Error, Setting, Settings, respell};
use amcr_study::Method;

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

fn settings_of(methods: &[Method], shared: &Settings) -> Result<Vec<CheckedSettings>, Failure> {
    methods.iter().map(|method| method.settings(shared).map_err(fit_failure)).collect()
}

/// Every way in which a fit fails here is a fault of the data or the flags. These commands have
/// `--methods` for `--method`, and only ALT can ask for the `--lambda` or `--top-y` that they may lack.
fn fit_failure(error: Error) -> Failure {
    let message = respell(&error.to_string(), |mention| match mention.value {
        Some(method) if mention.setting == Setting::Method => method.to_uppercase(),
        _ => mention.to_string(),
    });
    let is_alt = |setting| matches!(setting, Setting::Lambda | Setting::TopY | Setting::Method);
    let is_about_tests = error.settings().any(|setting| setting == Setting::Fdr);
    match (error.settings().any(is_alt), error.help()) {
        (true, _) if is_about_tests => {
            Failure::usage(message).help("leave sep and alt out of --methods, or leave out --fdr")
        }
        (true, _) => Failure::usage(message).help("leave alt out of --methods"),
        (false, Some(help)) => Failure::usage(message).help(help),
        (false, None) => Failure::usage(message),
    }
}
