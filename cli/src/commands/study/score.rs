//! `amcr score`

use amcr_engine::Error;
use amcr_study::{Named, Scored, score_folder};
use serde_json::json;
use tracing::warn;

use super::JSON_VERSION;
use super::table::{aligned, figure, with_scores};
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
        format!(
            "Coefficients\n{}\n\nNetwork\n{}",
            list(&scores.coefficients),
            list(&scores.network)
        )
    });
    Ok(())
}

fn list(scores: &Named<f64>) -> String {
    let row = |&(name, score): &(&str, f64)| vec![format!("  {name}"), figure(score)];
    aligned(&scores.iter().map(row).collect::<Vec<_>>(), 2)
}
