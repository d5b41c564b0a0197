//! `amcr inspect`

use serde_json::json;
use tracing::warn;

use crate::args::InspectFlags;
use crate::failure::Failure;
use crate::spelling::in_flags;
use crate::terminal;

pub(crate) fn inspect(flags: &InspectFlags) -> Result<(), Failure> {
    let mut inspection = amcr_engine::inspect_joined(&flags.files())?;
    inspection.warnings.iter_mut().for_each(|warning| *warning = in_flags(warning));
    inspection.warnings.iter().for_each(|warning| warn!("{warning}"));
    if flags.json {
        terminal::print(format!("{:#}", json!(inspection)));
    } else {
        terminal::print(in_flags(&inspection.text));
    }
    Ok(())
}
