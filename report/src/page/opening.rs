//! The top of the page: the checks, the findings in a few sentences, the warnings, the inputs and the
//! settings.

use askama::Template;

use super::cells::Name;
use super::loci_summary::LociSummary;
use crate::description::{Counts, Description};
use crate::filters;
use crate::findings::{Findings, Passing, largest};

/// In characters, of a check's message, a warning, or what is said about a file.
const LONGEST_MESSAGE: usize = 2000;
/// Of the samples that one check names.
const MOST_LISTED: usize = 100;

#[derive(Template)]
#[template(path = "page/opening.html")]
pub(super) struct Opening<'a> {
    description: &'a Description<'a>,
    counts: &'a Counts,
    /// Without those that a check has shown already.
    warnings: Vec<&'a String>,
    has_data_section: bool,
    effects: usize,
    /// With the number of its responses, if that is more than one.
    largest_hotspot: Option<(Name<'a>, usize)>,
    is_tuned_for_prediction: bool,
    edges: usize,
    negative_edges: usize,
    connected_responses: usize,
    /// With the number of its neighbours, if that is more than one.
    largest_hub: Option<(Name<'a>, usize)>,
    passing: Option<Passing>,
    loci: Option<LociSummary>,
}

impl<'a> Opening<'a> {
    pub(super) fn new(findings: &Findings<'a>, has_data_section: bool) -> Self {
        let Findings { description, counts, ref coefficients, ref edges, .. } = *findings;
        let leader = |sizes: &[usize], name: fn(&Description<'a>, usize) -> Name<'a>| {
            let column = largest(sizes, 1).pop()?;
            (sizes[column] > 1).then(|| (name(description, column), sizes[column]))
        };
        let is_of_check =
            |warning: &str| description.checks.iter().any(|check| check.message == warning);
        Self {
            description,
            counts,
            warnings: description.warnings.iter().filter(|warning| !is_of_check(warning)).collect(),
            has_data_section,
            effects: coefficients.len(),
            largest_hotspot: leader(&counts.reach, Name::covariate),
            is_tuned_for_prediction: description.fit.tuning.widening.is_some(),
            edges: edges.len(),
            negative_edges: edges.iter().filter(|edge| edge.partial_correlation < 0.0).count(),
            connected_responses: findings.connected_responses(),
            largest_hub: leader(&counts.degrees, Name::response),
            passing: description.inference.tests.as_ref().map(Passing::new),
            loci: findings.loci.as_ref().map(LociSummary::new),
        }
    }
}
