//! Adjusters that are labels.

use std::collections::BTreeMap;

use amcr_common::wording::{Setting, excerpt, listed};
use amcr_formats::input::Term;
use ndarray::{Array1, Array2, ArrayView2};

use crate::error::Error;

/// Levels this alike, from 0 to 1, may be one word and its misspelling.
const ALIKE: f64 = 0.5;

/// The variables that `names` ask for, in the order of the terms.
pub(super) fn named(terms: &[Term], names: &[String]) -> Result<Vec<String>, Error> {
    let mut variables: Vec<_> = terms.iter().map(|term| term.variable.clone()).collect();
    variables.dedup();
    // A list that was typed with commas has also been cut at the commas within a name.
    let list = format!(",{},", names.join(","));
    let mut wanted = variables.clone();
    wanted.retain(|variable| list.contains(&format!(",{variable},")));
    let is_known = |name: &&String| {
        wanted.iter().any(|whole| whole == *name || whole.split(',').any(|piece| piece == *name))
    };
    let Some(unknown) = names.iter().find(|name| !is_known(name)) else { return Ok(wanted) };
    let message =
        format!("{} names '{}', which is no adjuster", Setting::Categorical, excerpt(unknown));
    Err(Error::refused(message).with_help(match variables.is_empty() {
        true => format!("give the adjusters with {}", Setting::Adjust),
        false => format!("the adjusters are {}", listed(variables)),
    }))
}

/// With an indicator for each level of these variables, just as if their numbers had been words.
pub(super) fn with_levels(
    terms: &[Term],
    values: ArrayView2<f64>,
    variables: &[String],
) -> (Vec<Term>, Array2<f64>) {
    let mut expanded: Vec<(Term, Array1<f64>)> = Vec::new();
    for (term, values) in terms.iter().zip(values.outer_iter()) {
        if term.level.is_some() || !variables.contains(&term.variable) {
            expanded.push((term.clone(), values.to_owned()));
            continue;
        }
        let observed = values.iter().filter(|value| !value.is_nan());
        let levels: BTreeMap<_, _> = observed.map(|&value| (value.to_string(), value)).collect();
        expanded.extend(levels.into_iter().map(|(name, level)| {
            let indicator =
                |value: f64| if value.is_nan() { value } else { f64::from(value == level) };
            (Term { level: Some(name), ..term.clone() }, values.mapv(indicator))
        }));
    }
    let values =
        Array2::from_shape_fn((expanded.len(), values.ncols()), |(at, i)| expanded[at].1[i]);
    (expanded.into_iter().map(|(term, _)| term).collect(), values)
}

/// A level that only one sample has.
pub(super) struct LoneLevel<'a> {
    pub(super) variable: &'a str,
    pub(super) level: &'a str,
    pub(super) sample: usize,
    /// The commoner level that is spelt most like it, if any is.
    pub(super) resembles: Option<&'a str>,
}

pub(super) fn lone_levels<'a>(terms: &'a [Term], values: ArrayView2<f64>) -> Vec<LoneLevel<'a>> {
    let levels = terms.iter().zip(values.outer_iter()).filter_map(|(term, values)| {
        let members: Vec<_> = (0..values.len()).filter(|&i| values[i] == 1.0).take(2).collect();
        Some((term.variable.as_str(), term.level.as_deref()?, members))
    });
    let levels: Vec<_> = levels.collect();
    let mut lone = Vec::new();
    for of_variable in levels.chunk_by(|a, b| a.0 == b.0) {
        for &(variable, level, ref members) in of_variable {
            let &[sample] = &members[..] else { continue };
            let common = of_variable.iter().filter(|other| other.2.len() > 1);
            let closest = common.map(|other| (likeness(level, other.1), other.1));
            let closest = closest.filter(|(likeness, _)| *likeness >= ALIKE);
            let resembles = closest.max_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, other)| other);
            lone.push(LoneLevel { variable, level, sample, resembles });
        }
    }
    lone
}

/// "F" is like "female", and so is "femal".
fn likeness(a: &str, b: &str) -> f64 {
    let (a, b) = (a.to_lowercase(), b.to_lowercase());
    let abbreviates = if a.starts_with(&b) || b.starts_with(&a) { ALIKE } else { 0.0 };
    strsim::normalized_damerau_levenshtein(&a, &b).max(abbreviates)
}
