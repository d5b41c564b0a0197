//! Scores a folder of results against a simulation's folder.

use std::path::Path;

use amcr_common::wording::{counted, printable};
use amcr_formats::{FileError, Summary};

use super::description::Description;
use super::origin::{Fitted, Origin, origin};
use super::tables::{BETA, OMEGA, read_pairs, read_pattern, read_precision};
use crate::divergence::precision_scores;
use crate::score::{Scores, test_scores};

const NAME_THE_RIGHT_ONE: &str = "name the simulation that was fitted";

/// What [`score_folder`] found.
#[derive(Debug)]
pub struct Scored {
    pub scores: Scores,
    /// Reasons for which the scores may not mean what they seem to.
    pub warnings: Vec<String>,
}

/// Refuses a fit that was plainly made from other data, and warns where that cannot be told.
pub fn score_folder(fit: &Path, simulation: &Path) -> Result<Scored, FileError> {
    let (summary, description) = (Summary::read(fit)?, Description::read(simulation)?);
    let Description { p, q, .. } = description;
    let [fit_name, name] = [fit, simulation].map(|folder| printable(&folder.to_string_lossy()));
    let size = |p, q| format!("{} and {}", counted(p, "covariate"), counted(q, "response"));
    let sizes = format!("{fit_name} has {}, and {name} {}", size(summary.p, summary.q), size(p, q));
    if summary.p > p || summary.q > q {
        return Err(FileError::new(sizes).with_help(NAME_THE_RIGHT_ONE));
    }
    let estimate = read_pattern(fit, ["coefficients.tsv", "edges.tsv"], p, q)?;
    let truth = read_pattern(simulation, [BETA, OMEGA], p, q)?;

    let mut warnings = Vec::new();
    let simulated = format!("the simulation in {name} ({description})");
    let refusal = |cause: &str| {
        FileError::new(format!("{fit_name} is not a fit of {simulated}: {cause}"))
            .with_help(NAME_THE_RIGHT_ONE)
    };
    let doubt =
        |cause: &str| format!("cannot confirm that {fit_name} is a fit of {simulated}: {cause}");
    match origin(&Fitted::read(fit, summary.n, &description), &estimate, &description, &truth) {
        Origin::ThisSimulation => {}
        Origin::AnotherModel => {
            return Err(refusal(
                "its covariates have the same means but its responses do not, as with another \
                 model and the same seed",
            ));
        }
        Origin::OtherData => {
            return Err(refusal("its variables have other means, as with another seed"));
        }
        Origin::Possible => warnings.push(doubt(
            "its responses have other means, as they would if samples were left out or values changed",
        )),
        Origin::MeansUnknown => {
            warnings.push(doubt("its tables do not give the means of the simulated responses"));
        }
        Origin::CannotRedraw => {
            warnings.push(doubt("this version of amcr does not draw that truth from that seed"));
        }
    }
    if (summary.p, summary.q) != (p, q) {
        warnings.push(format!("{sizes}; those that were not fitted count as not selected"));
    }

    let mut scores = Scores::new(&estimate, &truth, p, q);
    let present = |table: &str| Some(fit.join(table)).filter(|path| path.exists());
    if let Some(path) = present("edge_tests.tsv") {
        scores.edge_tests = test_scores(read_pairs(&path, q)?, &truth, q);
    }
    if let Some(path) = present("precision.tsv") {
        let estimate = read_precision(&path, "precision", q)?;
        let omega = read_precision(&simulation.join(OMEGA), "omega", q)?;
        let (precision, no_loss) = precision_scores(&estimate, &omega, q);
        scores.precision = precision;
        warnings.extend(no_loss.map(|cause| format!("there is no Kullback–Leibler loss: {cause}")));
    }
    Ok(Scored { scores, warnings })
}
