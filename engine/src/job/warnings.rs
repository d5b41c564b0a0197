//! What a user should know of a fit, beyond how the files were read.

use amcr_common::inference::{Inference, LARGEST_CYCLIC_PART, LeftOut, Obstacle};
use amcr_common::loci::Loci;
use amcr_common::resampling::Skipped;
use amcr_common::wording::{counted, grouped, listed};
use amcr_common::{DataError, Effect, Fit, Prepared, ResponseFit, Status};
use amcr_formats::input::Term;
use amcr_formats::term_name;

use crate::data::Description;

/// One for each kind of column that is not fitted as it stands.
pub(super) fn of_columns(
    prepared: &Prepared,
    description: &Description,
    terms: &[Term],
) -> Vec<String> {
    let mut warnings = Vec::new();
    for (noun, names, statuses, repeats) in [
        (
            "covariate",
            &description.covariates,
            prepared.covariate_statuses(),
            "fitted once, under the first name (see same_as in covariates.tsv)",
        ),
        (
            "response",
            &description.responses,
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
        warnings.extend(about(explained, noun, "set aside, being wholly explained by `adjust`"));
        warnings.extend(about(repeated, &format!("duplicate {noun}"), repeats));
    }
    let redundant = (0..terms.len())
        .filter(|&at| prepared.terms()[at].redundant && !is_last_level(terms, at))
        .map(|at| term_name(&terms[at]));
    warnings.extend(about(
        redundant.collect(),
        "redundant column",
        "dropped from `adjust`, being constant or a combination of earlier ones",
    ));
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

/// One for each cause.
pub(super) fn of_skipped_parts(skipped: &[Skipped]) -> Vec<String> {
    let mut by_cause: Vec<(&DataError, Vec<&str>)> = Vec::new();
    for Skipped { part, cause } in skipped {
        match by_cause.iter_mut().find(|(known, _)| *known == cause) {
            Some((_, parts)) => parts.push(part),
            None => by_cause.push((cause, vec![part])),
        }
    }
    let warning = |(cause, parts): (&DataError, Vec<&str>)| {
        let count = counted(parts.len(), "part");
        format!("{count} of the samples could not be fitted, as {cause}: {}", listed(parts))
    };
    by_cause.into_iter().map(warning).collect()
}

pub(super) fn of_fit(fit: &Fit, responses: &[String]) -> impl Iterator<Item = String> {
    let those = |is_one: fn(&ResponseFit) -> bool| {
        let found = responses.iter().zip(&fit.responses).filter(|(_, fit)| is_one(fit));
        found.map(|(name, _)| name.clone()).collect()
    };
    let unconverged = about(
        those(|response| response.unconverged),
        "response",
        "marked in responses.tsv, for which the solver did not converge",
    );
    let near_copies = about(
        those(|response| response.covariates.iter().any(lacks_std_error)),
        "response",
        "with NA for standard errors that would be far too small, because other responses nearly \
         copy them; false effects can enter too, so fit only one of each group of copies",
    );
    unconverged.into_iter().chain(near_copies)
}

pub(super) fn of_inference(inference: &Inference, responses: &[String]) -> Vec<String> {
    let distribution = inference.tests.as_ref().map(|tests| &tests.distribution);
    let too_wide = distribution.filter(|scores| scores.is_too_wide).map(|scores| {
        format!(
            "the test of the edges does not hold on these data: most scores should be standard \
             normal, and they spread {:.2} times as widely, so far more of the pairs that pass \
             are false than `fdr` says. Relatives, or a factor that moves many responses, do \
             that; see the checks, or try `related` or `hidden`",
            scores.spread
        )
    });
    let left_out = inference.precision.iter().flat_map(|precision| &precision.left_out);
    let (singular, large): (Vec<_>, Vec<_>) =
        left_out.partition(|part| part.cause == Obstacle::Singular);
    let names = |parts: Vec<&LeftOut>| {
        parts.iter().flat_map(|part| &part.responses).map(|&k| responses[k].clone()).collect()
    };
    let too_large = format!(
        "left out of precision.tsv, as cycles join more than {} responses in their part of the network",
        grouped(LARGEST_CYCLIC_PART)
    );
    let without_maximum = "left out of precision.tsv, as no maximum of the likelihood was found in their \
        part of the network; a response that copies others does that";
    let warnings = [
        too_wide,
        about(names(large), "response", &too_large),
        about(names(singular), "response", without_maximum),
    ];
    warnings.into_iter().flatten().collect()
}

pub(super) fn of_loci(loci: &Loci, responses: &[String]) -> Option<String> {
    let names = loci.unsettled.iter().map(|&k| responses[k].clone()).collect();
    about(names, "gene", "whose credible sets had not settled, and are less to be trusted")
}

fn lacks_std_error(effect: &Effect) -> bool {
    effect.refit.is_some() && effect.std_error().is_none()
}

fn about(names: Vec<String>, noun: &str, what: &str) -> Option<String> {
    (!names.is_empty()).then(|| format!("{} {what}: {}", counted(names.len(), noun), listed(names)))
}
