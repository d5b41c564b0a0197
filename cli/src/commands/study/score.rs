//! `amcr score`

use amcr_engine::Error;
use amcr_study::{Scored, score_folder};
use serde_json::json;
use tracing::warn;

use super::JSON_VERSION;
use super::table::{Part, aligned, figure, parts, with_scores};
use crate::args::study::ScoreFlags;
use crate::failure::Failure;
use crate::terminal;

pub(super) fn score(flags: &ScoreFlags) -> Result<(), Failure> {
    let Scored { scores, warnings } =
        score_folder(&flags.fit, &flags.truth).map_err(Error::from)?;
    warnings.iter().for_each(|warning| warn!("{warning}"));
    terminal::print(if flags.json {
        let version = json!({ "format_version": JSON_VERSION });
        format!("{:#}", with_scores(version, &scores, |score| json!(score)))
    } else {
        parts(&scores).iter().map(list).collect::<Vec<_>>().join("\n\n")
    });
    Ok(())
}

fn list(Part { title, scores, .. }: &Part<f64>) -> String {
    let row = |&(name, score): &(&str, f64)| vec![format!("  {name}"), figure(score)];
    format!("{title}\n{}", aligned(&scores.iter().map(row).collect::<Vec<_>>(), 2))
}
