//! `amcr predict`

use amcr_engine::{Outcome, counted};
use tracing::warn;

use crate::args::PredictFlags;
use crate::failure::Failure;
use crate::spelling::in_flags;
use crate::terminal;

pub(crate) fn predict(flags: &PredictFlags) -> Result<(), Failure> {
    let predictions = Outcome::open(&flags.fit)?.model()?.predict(flags.input.samples())?;
    predictions.warnings.iter().for_each(|warning| warn!("{}", in_flags(warning)));
    if let Some(units) = predictions.units {
        warn!("the predictions are in the fit's units, {units}, and not in those of its input");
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
