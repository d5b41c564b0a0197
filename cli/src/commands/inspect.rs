//! `amcr inspect`

use amcr_formats::input;
use serde_json::json;
use tracing::warn;

use crate::args::InspectFlags;
use crate::failure::Failure;
use crate::terminal;

pub(crate) fn inspect(flags: &InspectFlags) -> Result<(), Failure> {
    let inspection = input::inspect(&flags.source())?;
    inspection.warnings.iter().for_each(|warning| warn!("{warning}"));
    if flags.json {
        terminal::print(format!("{:#}", json!(inspection)));
    } else {
        terminal::print(inspection.text);
    }
    Ok(())
}
