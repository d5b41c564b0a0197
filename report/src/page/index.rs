//! The JSON that the search reads, cut to a budget of bytes.
//!
//! It has a record for every response, and for every covariate with an effect:
//!
//! ```text
//! responses   [name, r2, covariates, neighbours, [column, standardised, beta, …], [later column, partial correlation, …]]
//! covariates  [column, name, responses, duplicates, [names of some duplicates]]
//! ```
//!
//! Unitless values are in hundredths. With stability, each effect and edge ends with that too.

use std::collections::HashMap;
use std::fmt::{self, Display, Formatter};

use amcr_common::{Edge, Status};

use crate::description::Counts;
use crate::findings::{Coefficient, Findings, strongest_first};
use crate::numbers::Rounded;
use crate::text::shortened;

const DUPLICATES_BUDGET: usize = 300_000;
/// Names are shortened to the first of these at which they leave room for links.
const NAME_LENGTHS: [usize; 5] = [200, 64, 40, 24, 12];

pub(super) struct Index<'a> {
    findings: &'a Findings<'a>,
    longest_name: usize,
    /// If there is no room for all, how many effects and how many edges each response keeps.
    most_links: Option<usize>,
    /// By response, the strongest first.
    coefficients: Vec<Coefficient<'a>>,
    /// By source.
    edges: Vec<Edge>,
    /// By the covariate that stands for them.
    duplicates: HashMap<usize, Vec<usize>>,
}

/// What the index gave up to stay within its budget.
pub(super) struct Omissions {
    /// How many effects and how many edges each response keeps, unless it keeps all.
    pub(super) most_links: Option<usize>,
    pub(super) lacks_some_duplicates: bool,
    /// In characters.
    pub(super) names_shortened_to: Option<usize>,
}

impl<'a> Index<'a> {
    pub(super) fn new(findings: &'a Findings, budget: usize) -> Self {
        let description = findings.description;
        let name_bytes = |name: &str, longest| quoted_length(&shortened(name, longest));
        let records =
            |longest| description.responses.iter().map(move |name| name_bytes(name, longest) + 18);
        let (longest_name, mut spent) = (NAME_LENGTHS.iter())
            .map(|&longest| (longest, records(longest).sum::<usize>()))
            .find(|&(longest, bytes)| {
                bytes <= budget * 3 / 5 || Some(&longest) == NAME_LENGTHS.last()
            })
            .unwrap_or_default();

        let mut duplicates = HashMap::<_, Vec<_>>::new();
        let limit = spent + DUPLICATES_BUDGET;
        for (j, status) in description.covariate_statuses.iter().enumerate() {
            if let Status::SameAs(original) = *status
                && findings.counts.reach[original] > 0
                && spent < limit
            {
                spent += name_bytes(&description.covariates[j], longest_name) + 1;
                duplicates.entry(original).or_default().push(j);
            }
        }

        // A link's rank is its place among its response's, by strength; an edge has the better of two.
        let mut coefficients = findings.coefficients.clone();
        let mut effect_ranks = Vec::with_capacity(coefficients.len());
        for own in coefficients.chunk_by_mut(|a, b| a.response == b.response) {
            own.sort_by_key(|coefficient| strongest_first(coefficient.standardised));
            effect_ranks.extend(0..own.len());
        }
        let mut seen = vec![0; description.responses.len()];
        let rank = |edge: &Edge| {
            [edge.source, edge.target].iter().for_each(|&k| seen[k] += 1);
            seen[edge.source].min(seen[edge.target]) - 1
        };
        let edge_ranks: Vec<usize> = findings.edges.iter().map(rank).collect();

        // What each rank costs, with the covariates that first appear at it.
        let ranks = effect_ranks.iter().chain(&edge_ranks).max().map_or(0, |rank| rank + 1);
        let (mut costs, mut first) =
            (vec![0; ranks], vec![usize::MAX; description.covariates.len()]);
        let stability = if description.has_stability { 4 } else { 0 };
        for (coefficient, &rank) in coefficients.iter().zip(&effect_ranks) {
            let beta = coefficient.effect.estimate;
            let beta =
                usize::from(beta < 0.0) + if (0.1..1e5).contains(&beta.abs()) { 6 } else { 10 };
            costs[rank] += length(coefficient.covariate as i64)
                + length(hundredths(coefficient.standardised))
                + beta
                + stability;
            first[coefficient.covariate] = rank.min(first[coefficient.covariate]);
        }
        for (edge, &rank) in findings.edges.iter().zip(&edge_ranks) {
            costs[rank] += length(edge.target as i64)
                + length(hundredths(edge.partial_correlation))
                + stability;
        }
        for (j, &rank) in first.iter().enumerate().filter(|(_, rank)| **rank < ranks) {
            costs[rank] +=
                length(j as i64) + name_bytes(&description.covariates[j], longest_name) + 11;
        }
        let affordable = costs.iter().take_while(|&&cost| {
            spent += cost;
            spent <= budget
        });
        let kept = affordable.count();

        let mut edges = below(kept, &findings.edges, &edge_ranks);
        edges.sort_unstable_by_key(|edge| (edge.source, edge.target));
        Self {
            findings,
            longest_name,
            most_links: (kept < ranks).then_some(kept),
            coefficients: below(kept, &coefficients, &effect_ranks),
            edges,
            duplicates,
        }
    }

    pub(super) fn omissions(&self) -> Omissions {
        let Findings { description, counts, .. } = self.findings;
        let behind_effects =
            counts.duplicates.iter().zip(&counts.reach).filter(|(_, reach)| **reach > 0);
        let named_duplicates: usize = self.duplicates.values().map(Vec::len).sum();
        let mut names = description.responses.iter().chain(description.covariates);
        let shortens = names.any(|name| shortened(name, self.longest_name) != name.as_str());
        Omissions {
            most_links: self.most_links,
            lacks_some_duplicates: named_duplicates < behind_effects.map(|(count, _)| count).sum(),
            names_shortened_to: shortens.then_some(self.longest_name),
        }
    }

    fn name(&self, name: &str, f: &mut Formatter) -> fmt::Result {
        f.write_str("\"")?;
        for part in shortened(name, self.longest_name).split_inclusive(needs_escape) {
            match part.strip_suffix(needs_escape) {
                Some(plain) => write!(f, "{plain}\\u{:04x}", part.as_bytes()[plain.len()])?,
                None => f.write_str(part)?,
            }
        }
        f.write_str("\"")
    }
}

impl Display for Index<'_> {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        let description = self.findings.description;
        let Counts { degrees, reach, duplicates, .. } = self.findings.counts;
        let has_stability = description.has_stability;
        let end_link = |stability: Option<f64>, f: &mut Formatter| match stability {
            Some(stability) => write!(f, ",{}", hundredths(stability)),
            None if has_stability => f.write_str(",-1"),
            None => Ok(()),
        };
        let comma = |position: usize| if position == 0 { "" } else { "," };
        write!(
            f,
            r#"{{"stability":{has_stability},"longestName":{},"responses":["#,
            self.longest_name
        )?;

        let mut is_linked = vec![false; reach.len()];
        let (mut coefficients, mut edges) = (&self.coefficients[..], &self.edges[..]);
        for (k, fit) in description.fit.responses.iter().enumerate() {
            write!(f, "{}[", comma(k))?;
            self.name(&description.responses[k], f)?;
            write!(f, ",{},{},{},[", hundredths(fit.r2), fit.covariates.len(), degrees[k])?;
            for (i, link) in take_run(&mut coefficients, |link| link.response == k).enumerate() {
                is_linked[link.covariate] = true;
                let (standardised, beta) = (hundredths(link.standardised), link.effect.estimate);
                write!(f, "{}{},{standardised},", comma(i), link.covariate)?;
                if beta.is_finite() {
                    Rounded(beta).fmt(f)?
                } else {
                    f.write_str("null")?
                }
                end_link(link.effect.stability, f)?;
            }
            f.write_str("],[")?;
            for (i, edge) in take_run(&mut edges, |edge| edge.source == k).enumerate() {
                write!(f, "{}{},{}", comma(i), edge.target, hundredths(edge.partial_correlation))?;
                end_link(edge.stability, f)?;
            }
            f.write_str("]]")?;
        }

        f.write_str(r#"],"covariates":["#)?;
        for (i, j) in (0..reach.len()).filter(|&j| is_linked[j]).enumerate() {
            write!(f, "{}[{j},", comma(i))?;
            self.name(&description.covariates[j], f)?;
            write!(f, ",{},{},[", reach[j], duplicates[j])?;
            for (i, &duplicate) in self.duplicates.get(&j).into_iter().flatten().enumerate() {
                f.write_str(comma(i))?;
                self.name(&description.covariates[duplicate], f)?;
            }
            f.write_str("]]")?;
        }
        f.write_str("]}")
    }
}

/// With no `<`, nothing in the JSON can end its element.
fn needs_escape(c: char) -> bool {
    matches!(c, '"' | '\\' | '<' | ..' ')
}

fn quoted_length(name: &str) -> usize {
    name.len() + 2 + 5 * name.matches(needs_escape).count()
}

fn hundredths(value: f64) -> i64 {
    (100.0 * value).round() as i64
}

/// With its comma.
fn length(number: i64) -> usize {
    2 + usize::from(number < 0) + number.unsigned_abs().checked_ilog10().unwrap_or(0) as usize
}

fn below<T: Copy>(limit: usize, links: &[T], ranks: &[usize]) -> Vec<T> {
    links.iter().zip(ranks).filter(|(_, rank)| **rank < limit).map(|(link, _)| *link).collect()
}

/// Takes the items that belong off the front.
fn take_run<'a, T>(items: &mut &'a [T], belongs: impl Fn(&T) -> bool) -> std::slice::Iter<'a, T> {
    let run;
    (run, *items) = items.split_at(items.iter().take_while(|item| belongs(item)).count());
    run.iter()
}
