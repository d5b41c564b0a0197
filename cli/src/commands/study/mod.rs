//! `amcr simulate`, `amcr score` and `amcr study`

use crate::args::study::StudyCommand;
use crate::failure::Failure;

pub(crate) fn run(command: &StudyCommand) -> Result<(), Failure> {
    match *command {}
}
