//! `amcr predict`

use amcr_engine::{Outcome, counted};
use tracing::warn;

use crate::args::PredictFlags;
use crate::failure::Failure;
use crate::spelling::in_flags;
use crate::terminal;

pub(crate) fn predict(flags: &PredictFlags) -> Result<(), Failure> {
    let predictions = Outcome::open(&flags.fit)?.model()?.predict(flags.input.samples())?;
    for warning in predictions.warnings.iter().chain(&predictions.remark_on_units()) {
        warn!("{}", in_flags(warning));
    }
    predictions.write(&flags.out)?;
    // Otherwise the table itself may have gone to standard output.
    if flags.out.symlink_metadata().is_ok_and(|written| written.is_file()) {
        terminal::print(format_args!(
            "Predicted {} for {}, in {}.",
            counted(predictions.responses.len(), "response"),
            counted(predictions.samples.len(), "sample"),
            flags.out.display()
        ));
    }
    Ok(())
}
