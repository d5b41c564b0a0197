//! What a user should know of a fit, beyond how the files were read.

use amcr_common::{Fit, Prepared, Status};
use amcr_formats::input::{Samples, Term};
use amcr_formats::{counted, listed, term_name};

/// One for each kind of column that is not fitted as it stands.
pub(super) fn of_columns(prepared: &Prepared, samples: &Samples) -> Vec<String> {
    let mut warnings = Vec::new();
    for (noun, names, statuses, repeats) in [
        (
            "covariate",
            &samples.x.names,
            prepared.covariate_statuses(),
            "fitted once, under the first name (see same_as in covariates.tsv)",
        ),
        (
            "response",
            &samples.y.names,
            prepared.response_statuses(),
            "fitted all the same; a copy explains its original, and hides that one's other edges",
        ),
    ] {
        let (mut constant, mut explained, mut repeated) = (Vec::new(), Vec::new(), Vec::new());
        for (name, status) in names.iter().zip(statuses) {
            match status {
                Status::Used | Status::MostlyMissing | Status::Rare => {}
                Status::Constant => constant.push(name.clone()),
                Status::AdjustedAway => explained.push(name.clone()),
                Status::SameAs(original) => repeated.push(format!("{name} = {}", names[*original])),
            }
        }
        warnings.extend(about(constant, &format!("constant {noun}"), "set aside"));
        warnings.extend(about(explained, noun, "set aside, being wholly explained by --adjust"));
        warnings.extend(about(repeated, &format!("duplicate {noun}"), repeats));
    }
    if let Some(adjust) = &samples.adjust {
        let redundant = (0..adjust.terms.len())
            .filter(|&at| prepared.terms()[at].redundant && !is_last_level(&adjust.terms, at))
            .map(|at| term_name(&adjust.terms[at]));
        warnings.extend(about(
            redundant.collect(),
            "redundant column",
            "dropped from --adjust, being constant or a combination of earlier ones",
        ));
    }
    warnings
}

/// The indicators of a variable of text add up to one, so its last is redundant as a matter of course.
fn is_last_level(terms: &[Term], at: usize) -> bool {
    let is_sibling = |other: Option<usize>| {
        let other = other.and_then(|other| terms.get(other));
        other.is_some_and(|other| other.variable == terms[at].variable)
    };
    is_sibling(at.checked_sub(1)) && !is_sibling(Some(at + 1))
}

pub(super) fn of_convergence(fit: &Fit, responses: &[String]) -> Option<String> {
    let unconverged = responses.iter().zip(&fit.responses).filter(|(_, fit)| fit.unconverged);
    about(
        unconverged.map(|(name, _)| name.clone()).collect(),
        "response",
        "marked in responses.tsv, for which the solver did not converge",
    )
}

fn about(names: Vec<String>, noun: &str, what: &str) -> Option<String> {
    (!names.is_empty()).then(|| format!("{} {what}: {}", counted(names.len(), noun), listed(names)))
}
