//! `amcr check`, and what `amcr fit` says of the checks too.

use amcr_engine::{Check, Dataset, counted};
use serde_json::json;
use tracing::warn;

use crate::args::CheckFlags;
use crate::failure::Failure;
use crate::spelling::as_flag;
use crate::terminal;

pub(crate) fn check(flags: &CheckFlags) -> Result<(), Failure> {
    let remedies = flags.remedies.remedies();
    remedies.check()?;
    let sources = flags.remedies.added_to(flags.input.sources());
    let sources = sources.observed_by(terminal::reading_display());
    let data = Dataset::read(sources, &flags.input.filters(&flags.top))?;
    let found = amcr_engine::examine(data, &remedies, as_flag)?;
    let (checks, fixes, warnings) = (&found.checks, &found.fixes, &found.warnings);
    let is_printed =
        |warning: &str| !flags.json && checks.iter().any(|check| check.message == warning);
    warnings.iter().filter(|warning| !is_printed(warning)).for_each(|warning| warn!("{warning}"));
    if flags.json {
        terminal::print(format!(
            "{:#}",
            json!({ "checks": checks, "fixes": fixes, "warnings": warnings })
        ));
    } else {
        let verdict = if checks.is_empty() { "No check fired." } else { "" };
        terminal::print(format!("{}{verdict}", describe(checks, fixes)).trim_end());
    }
    if remedies.strict {
        found.refuse_any_check()?;
    }
    Ok(())
}

/// Whole lines, or nothing if there is nothing to say.
pub(super) fn describe(checks: &[Check], fixes: &[String]) -> String {
    let mut text = String::new();
    if !fixes.is_empty() {
        text += &format!("--fix did the same as: {}\n", fixes.join(" "));
    }
    if !checks.is_empty() {
        let count = counted(checks.len(), "check");
        text += &format!("{count} fired, so findings from these data may be false:\n");
    }
    checks.iter().fold(text, |text, check| format!("{text}  {}: {}.\n", check.code, check.message))
}
