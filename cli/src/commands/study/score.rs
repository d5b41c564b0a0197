//! `amcr score`

use std::collections::BTreeMap;
use std::path::Path;

use amcr_formats::{Summary, counted, number, read_rows};
use amcr_study::{Coefficient, Named, Pattern, Scores};
use serde_json::json;
use tracing::warn;

use super::JSON_VERSION;
use super::table::{aligned, figure, with_scores};
use super::truth::{self, COVARIATES, Description, RESPONSES};
use crate::args::study::ScoreFlags;
use crate::failure::Failure;
use crate::terminal;

pub(super) fn score(flags: &ScoreFlags) -> Result<(), Failure> {
    let (summary, description) = (Summary::read(&flags.fit)?, Description::read(&flags.truth)?);
    let Description { p, q, .. } = description;
    let size = |p, q| format!("{} and {}", counted(p, "covariate"), counted(q, "response"));
    let (fitted, simulated) = (size(summary.p, summary.q), size(p, q));
    let sizes =
        format!("{} has {fitted}, and {} {simulated}", flags.fit.display(), flags.truth.display());
    if summary.p > p || summary.q > q {
        return Err(Failure::usage(sizes).help("name the simulation that was fitted"));
    }
    let read = |folder: &Path, tables: [&str; 2]| pattern(tables.map(|t| folder.join(t)), p, q);
    let estimate = read(&flags.fit, ["coefficients.tsv", "edges.tsv"])?;
    let truth = read(&flags.truth, [truth::BETA, truth::OMEGA])?;
    if fitted != simulated {
        warn!("{sizes}; those that were not fitted count as not selected");
    }

    let scores = Scores::new(&estimate, &truth, p, q);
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

/// The truth's tables start with the same columns as a fit's.
fn pattern([beta, pairs]: [impl AsRef<Path>; 2], p: usize, q: usize) -> Result<Pattern, Failure> {
    let (mut coefficients, mut edges) = (BTreeMap::new(), Vec::new());
    read_rows(beta.as_ref(), ["covariate", "response", "beta"], |[x, y, beta]| {
        let (covariate, response) = (COVARIATES.index(x, p)?, RESPONSES.index(y, q)?);
        let entry = Coefficient { covariate, response, beta: number(beta)? };
        match coefficients.insert((covariate, response), entry) {
            Some(_) => Err(format!("the effect of {x} on {y} is given twice")),
            None => Ok(()),
        }
    })?;
    read_rows(pairs.as_ref(), ["source", "target"], |[source, target]| {
        edges.push((RESPONSES.index(source, q)?, RESPONSES.index(target, q)?));
        Ok(())
    })?;
    Ok(Pattern::new(coefficients.into_values(), edges))
}

fn list(scores: &Named<f64>) -> String {
    let row = |&(name, score): &(&str, f64)| vec![format!("  {name}"), figure(score)];
    aligned(&scores.iter().map(row).collect::<Vec<_>>(), 2)
}
