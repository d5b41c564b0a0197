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
//! Where the pairs were tested, an edge has its q-value after all else. Modules, if there are any,
//! follow as `module_index.rs` describes.

use std::collections::HashMap;
use std::fmt::{self, Display, Formatter};

use amcr_common::{Edge, Status};

use super::json::{Finite, Quoted, comma};
use super::module_index::ModuleIndex;
use crate::description::Counts;
use crate::findings::{Coefficient, Findings, strongest_first};
use crate::numbers::hundredths;
use crate::q_value::QValue;
use crate::text::shortened;

const DUPLICATES_BUDGET: usize = 300_000;
/// Names are shortened to the first of these at which they leave room for links.
const NAME_LENGTHS: [usize; 5] = [200, 64, 40, 24, 12];
/// Modules and q-values can take the room for even one link of each response. Those first links
/// then go by strength, in this many grades, and not all at once.
const GRADES: usize = 20;

pub(super) struct Index<'a> {
    findings: &'a Findings<'a>,
    pub(super) longest_name: usize,
    /// If there is no room for all, how many effects and how many edges each response keeps.
    most_links: Option<usize>,
    weakest_link: Option<f64>,
    /// By response, the strongest first.
    pub(super) coefficients: Vec<Coefficient<'a>>,
    /// By source.
    edges: Vec<(Edge, Option<QValue>)>,
    /// By the covariate that stands for them.
    duplicates: HashMap<usize, Vec<usize>>,
    modules: ModuleIndex<'a>,
    modules_json: String,
}

/// What the index gave up to stay within its budget.
pub(super) struct Omissions {
    /// How many effects and how many edges each response keeps, unless it keeps all.
    pub(super) most_links: Option<usize>,
    /// If a response does not even keep one of each, how strong that one must be to stay.
    pub(super) weakest_link: Option<f64>,
    /// How many covariates each module keeps, unless it keeps all.
    pub(super) drivers_cut_to: Option<usize>,
    pub(super) lacks_some_duplicates: bool,
    /// In characters.
    pub(super) names_shortened_to: Option<usize>,
}

impl<'a> Index<'a> {
    pub(super) const LONGEST_NAME: usize = NAME_LENGTHS[0];

    pub(super) fn new(findings: &'a Findings, budget: usize) -> Self {
        let description = findings.description;
        let name_bytes = |name: &str, longest| Quoted(name, longest).bytes();
        let covariate_bytes = |j: usize, longest| {
            length(j as i64) + name_bytes(&description.covariates[j], longest) + 11
        };

        // The modules come first, before it is known how far names will be shortened.
        let modules = ModuleIndex::new(findings.modules, |j| covariate_bytes(j, NAME_LENGTHS[0]));
        let modules_json = modules.to_string();
        let budget = budget.saturating_sub(modules_json.len() + modules.bytes_of_covariates);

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
        // The first place is split into grades, and the later ones follow those.
        let has_inference = !findings.modules.is_empty() || !findings.q_values.is_empty();
        let grades = if has_inference { GRADES } else { 1 };
        let graded = |place: usize, value: f64| match place {
            0 => (grades - 1).saturating_sub((value.abs() * grades as f64) as usize),
            _ => place + grades - 1,
        };
        let mut coefficients = findings.coefficients.clone();
        let mut effect_ranks = Vec::with_capacity(coefficients.len());
        for own in coefficients.chunk_by_mut(|a, b| a.response == b.response) {
            own.sort_by_key(|coefficient| strongest_first(coefficient.standardised));
            effect_ranks
                .extend(own.iter().enumerate().map(|(at, link)| graded(at, link.standardised)));
        }
        let mut seen = vec![0; description.responses.len()];
        let rank = |edge: &Edge| {
            [edge.source, edge.target].iter().for_each(|&k| seen[k] += 1);
            graded(seen[edge.source].min(seen[edge.target]) - 1, edge.partial_correlation)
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
        for (q_value, &rank) in findings.q_values.iter().zip(&edge_ranks) {
            costs[rank] += q_value.in_json().len() + 1;
        }
        for (j, &rank) in first.iter().enumerate().filter(|(_, rank)| **rank < ranks) {
            costs[rank] += covariate_bytes(j, longest_name);
        }
        let affordable = costs.iter().take_while(|&&cost| {
            spent += cost;
            spent <= budget
        });
        let kept = affordable.count();

        let edges = findings
            .edges
            .iter()
            .enumerate()
            .map(|(at, &edge)| (edge, findings.q_values.get(at).copied()));
        let mut edges = below(kept, edges, &edge_ranks);
        edges.sort_unstable_by_key(|(edge, _)| (edge.source, edge.target));
        Self {
            findings,
            longest_name,
            most_links: (kept < ranks).then_some(kept.saturating_sub(grades - 1)),
            weakest_link: (1..grades.min(ranks))
                .contains(&kept)
                .then(|| 1.0 - kept as f64 / grades as f64),
            coefficients: below(kept, coefficients.into_iter(), &effect_ranks),
            edges,
            duplicates,
            modules,
            modules_json,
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
            weakest_link: self.weakest_link,
            drivers_cut_to: self.modules.drivers_cut_to(),
            lacks_some_duplicates: named_duplicates < behind_effects.map(|(count, _)| count).sum(),
            names_shortened_to: shortens.then_some(self.longest_name),
        }
    }

    /// For each covariate, whether it has a record.
    pub(super) fn named_covariates(&self) -> Vec<bool> {
        let mut is_named = vec![false; self.findings.description.covariates.len()];
        let linked = self.coefficients.iter().map(|link| link.covariate);
        linked.chain(self.modules.covariates()).for_each(|j| is_named[j] = true);
        is_named
    }

    fn name(&self, name: &str, f: &mut Formatter) -> fmt::Result {
        Quoted(name, self.longest_name).fmt(f)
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
        write!(
            f,
            r#"{{"stability":{has_stability},"longestName":{},"responses":["#,
            self.longest_name
        )?;

        let (mut coefficients, mut edges) = (&self.coefficients[..], &self.edges[..]);
        for (k, fit) in description.fit.responses.iter().enumerate() {
            write!(f, "{}[", comma(k))?;
            self.name(&description.responses[k], f)?;
            write!(f, ",{},{},{},[", hundredths(fit.r2), fit.covariates.len(), degrees[k])?;
            for (i, link) in take_run(&mut coefficients, |link| link.response == k).enumerate() {
                let (standardised, beta) = (hundredths(link.standardised), link.effect.estimate);
                write!(f, "{}{},{standardised},{}", comma(i), link.covariate, Finite(beta))?;
                end_link(link.effect.stability, f)?;
            }
            f.write_str("],[")?;
            for (i, (edge, q_value)) in
                take_run(&mut edges, |(edge, _)| edge.source == k).enumerate()
            {
                write!(f, "{}{},{}", comma(i), edge.target, hundredths(edge.partial_correlation))?;
                end_link(edge.stability, f)?;
                if let Some(q_value) = q_value {
                    write!(f, ",{}", q_value.in_json())?;
                }
            }
            f.write_str("]]")?;
        }

        f.write_str(r#"],"covariates":["#)?;
        let is_named = self.named_covariates();
        for (i, j) in (0..reach.len()).filter(|&j| is_named[j]).enumerate() {
            write!(f, "{}[{j},", comma(i))?;
            self.name(&description.covariates[j], f)?;
            write!(f, ",{},{},[", reach[j], duplicates[j])?;
            for (i, &duplicate) in self.duplicates.get(&j).into_iter().flatten().enumerate() {
                f.write_str(comma(i))?;
                self.name(&description.covariates[duplicate], f)?;
            }
            f.write_str("]]")?;
        }
        f.write_str("]")?;
        if description.inference.tests.is_some() {
            f.write_str(r#","tests":true"#)?;
        }
        if !self.modules_json.is_empty() {
            write!(f, r#","modules":[{}]"#, self.modules_json)?;
        }
        f.write_str("}")
    }
}

/// With its comma.
fn length(number: i64) -> usize {
    2 + usize::from(number < 0) + number.unsigned_abs().checked_ilog10().unwrap_or(0) as usize
}

fn below<T>(limit: usize, links: impl Iterator<Item = T>, ranks: &[usize]) -> Vec<T> {
    links.zip(ranks).filter(|(_, rank)| **rank < limit).map(|(link, _)| link).collect()
}

/// Takes the items that belong off the front.
fn take_run<'a, T>(items: &mut &'a [T], belongs: impl Fn(&T) -> bool) -> std::slice::Iter<'a, T> {
    let run;
    (run, *items) = items.split_at(items.iter().take_while(|item| belongs(item)).count());
    run.iter()
}
