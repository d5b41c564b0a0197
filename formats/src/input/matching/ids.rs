//! Pairs the samples of two files, whose IDs other programs may have rewritten or added to.

use std::collections::HashSet;

use amcr_common::FEWEST_SAMPLES;
use amcr_common::wording::{counted, excerpt, listed};

use super::embedded::{self, Index, Scope, Wrapping};
use super::pairing::{is_as_r_writes_it, overlap, partners};
use crate::input::SamplesIn::{self, Columns};
use crate::input::grid::Grid;
use crate::input::person::{Person, are_in_families};
use crate::input::table::Table;
use crate::input::vocabulary::{first_serial_number, heads_index};

/// The samples of one file.
#[derive(Default)]
pub(in crate::input) struct Ids<'a> {
    pub(in crate::input) labels: Vec<&'a str>,
    /// One a label in PLINK's files, and else none.
    pub(in crate::input) people: Vec<&'a Person>,
    /// Row numbers, which would match any numbers within other IDs by chance.
    is_serial: bool,
}

impl<'a> Ids<'a> {
    pub(in crate::input) fn new(labels: impl IntoIterator<Item = &'a str>) -> Self {
        Self { labels: labels.into_iter().collect(), ..Self::default() }
    }

    pub(in crate::input) fn of(table: &'a Table) -> Self {
        Self {
            labels: table.ids().unwrap_or_default(),
            people: table.samples.iter().filter_map(|&at| table.grid.people.get(at)).collect(),
            is_serial: first_made_up_label(&table.grid, table.samples_in).is_some(),
        }
    }

    /// If the samples were in `direction`.
    pub(in crate::input) fn along(grid: &'a Grid, direction: SamplesIn) -> Option<Self> {
        Some(Self {
            labels: grid.axis(direction).labels.as_ref()?.iter().map(String::as_str).collect(),
            people: grid.people.iter().collect(),
            is_serial: first_made_up_label(grid, direction).is_some(),
        })
    }

    /// How many samples the two have in common, by any rule.
    pub(super) fn overlap(&self, other: &Self) -> usize {
        let pairing = Pairing::new(self, other);
        let by_rule = pairing.obstacle.as_ref().map_or(pairing.count(), |&(_, count)| count);
        by_rule.max(overlap(&self.labels, &other.labels))
    }

    pub(in crate::input) fn are_in_families(&self) -> bool {
        are_in_families(self.people.iter().copied())
    }
}

/// Where the count starts, if R or pandas numbered an axis that had no names.
pub(super) fn first_made_up_label(grid: &Grid, direction: SamplesIn) -> Option<usize> {
    let labels = grid.axis(direction).labels.as_deref()?;
    let is_unnamed = grid.people.is_empty() && heads_index(&grid.corner) || grid.corner == "X";
    let is_lettered = direction == Columns && labels.first()?.starts_with(['V', 'X']);
    first_serial_number(labels).filter(|_| is_unnamed || is_lettered)
}

/// A sample of the first list, and its partner in the second.
#[derive(Clone, Copy)]
pub(in crate::input) struct Partner<'a> {
    pub(in crate::input) place: usize,
    /// What it was called before any program changed that.
    pub(in crate::input) id: &'a str,
}

pub(in crate::input) struct Pairing<'a> {
    /// One for each of the first list.
    pub(in crate::input) partners: Vec<Option<Partner<'a>>>,
    wrapping: Option<Wrapping>,
    /// Why a rule that fits so many of the IDs was not applied.
    pub(in crate::input) obstacle: Option<(String, usize)>,
    /// Samples with one IID and two FIDs, and whether they were paired for all that.
    of_other_families: (Vec<String>, bool),
}

impl<'a> Pairing<'a> {
    pub(in crate::input) fn new(a: &Ids<'a>, b: &Ids<'a>) -> Self {
        let partner = |(&ours, place): (&&'a str, Option<usize>)| {
            let place = place?;
            Some(Partner {
                place,
                id: if is_as_r_writes_it(ours) { b.labels[place] } else { ours },
            })
        };
        let partners = a.labels.iter().zip(partners(&a.labels, &b.labels)).map(partner).collect();
        let of_other_families = (Vec::new(), false);
        let mut pairing = Self { partners, wrapping: None, obstacle: None, of_other_families };
        if 2 * pairing.count() <= a.labels.len().min(b.labels.len()) {
            pairing.look_within(a, b);
        }
        if pairing.wrapping.is_none() && a.are_in_families() && b.are_in_families() {
            pairing.compare_families(a, b);
        }
        pairing
    }

    pub(in crate::input) fn places(&self) -> Vec<Option<usize>> {
        self.partners.iter().map(|partner| partner.map(|partner| partner.place)).collect()
    }

    pub(in crate::input) fn count(&self) -> usize {
        self.partners.iter().flatten().count()
    }

    /// What the second list's file is to be told. `other` names the first's.
    pub(in crate::input) fn warnings(&self, a: &Ids, b: &Ids, other: &str) -> Vec<String> {
        let pair = |(ours, partner): (&&str, &Option<Partner>)| {
            let theirs = b.labels[partner.as_ref()?.place];
            (*ours != theirs).then(|| format!("{} = {}", excerpt(theirs), excerpt(ours)))
        };
        let pairs: Vec<_> = a.labels.iter().zip(&self.partners).filter_map(pair).collect();
        let how = match self.wrapping {
            None => "in the form that R rewrites them to",
            Some(Wrapping::Family) => {
                "by taking a part of each for a family ID, as PLINK joins them"
            }
            Some(Wrapping::Path) => "by finding each in the path of a file",
        };
        let mut warnings = Vec::new();
        if !pairs.is_empty() {
            let (count, pairs) = (counted(pairs.len(), "ID"), listed(pairs));
            warnings.push(format!("matched {count} with {other} {how}: {pairs}"));
        }
        let (ids, are_paired) = &self.of_other_families;
        if !ids.is_empty() {
            let (count, ids) = (counted(ids.len(), "sample"), listed(ids));
            let outcome = if *are_paired { "matched" } else { "did not match" };
            warnings.push(format!("{outcome} {count} with another family ID in {other}: {ids}"));
        }
        warnings.extend(self.obstacle.iter().map(|(obstacle, _)| obstacle.clone()));
        warnings
    }

    /// An IID in another family is another person, unless the files agree on no family at all.
    fn compare_families(&mut self, a: &Ids, b: &Ids) {
        let differs = |&i: &usize| {
            self.partners[i].is_some_and(|partner| {
                let (ours, theirs) = (a.people[i], b.people[partner.place]);
                ours.has_family() && theirs.has_family() && ours.family != theirs.family
            })
        };
        let differing: Vec<_> = (0..a.labels.len()).filter(differs).collect();
        let are_paired = differing.len() == self.count();
        self.of_other_families =
            (differing.iter().map(|&i| a.labels[i].to_owned()).collect(), are_paired);
        if !are_paired {
            differing.into_iter().for_each(|i| self.partners[i] = None);
        }
    }

    /// Applies the rule that finds most of one list's IDs within the other's, if it is one to one.
    fn look_within(&mut self, a: &Ids<'a>, b: &Ids<'a>) {
        let shorter = a.labels.len().min(b.labels.len());
        let least = shorter.div_ceil(2).min(FEWEST_SAMPLES).max(self.count() + 1);
        let mut rules = Rule::all(a, b, false);
        rules.extend(Rule::all(b, a, true));
        rules.retain(|rule| rule.found >= least);
        // Of equal rules, the one that takes an ID as a file has it gives the names.
        rules.sort_by_key(|rule| rule.scope != Scope::Parts);
        let merit = |rule: &Rule| (rule.is_by_both_ids, rule.found, rule.pairs.len() == rule.found);
        let Some(best) = rules.iter().rev().max_by_key(|rule| merit(rule)) else { return };

        let mut partners = vec![None; a.labels.len()];
        let mut owners = vec![None; b.labels.len()];
        let exact = self.partners.iter().enumerate().filter_map(|(i, one)| Some((i, (*one)?)));
        let rivals = rules.iter().filter(|rule| merit(rule) == merit(best));
        for (i, partner) in rivals.flat_map(|rule| rule.pairs.iter().copied()).chain(exact) {
            let first: Partner = *partners[i].get_or_insert(partner);
            let owner = *owners[partner.place].get_or_insert(i);
            let [one, first, second] = match (first.place == partner.place, owner == i) {
                (true, true) => continue,
                (false, _) => [a.labels[i], b.labels[first.place], b.labels[partner.place]],
                (_, false) => [b.labels[partner.place], a.labels[owner], a.labels[i]],
            }
            .map(excerpt);
            let obstacle = format!(
                "IDs were not matched by a part of them, since '{one}' could be '{first}' or '{second}'"
            );
            self.obstacle = Some((obstacle, best.found));
            return;
        }
        (self.partners, self.wrapping) = (partners, Some(best.wrapping));
    }
}

/// One way to find IDs within longer ones.
struct Rule<'a> {
    pairs: Vec<(usize, Partner<'a>)>,
    /// How many different IDs it finds.
    found: usize,
    scope: Scope,
    wrapping: Wrapping,
    /// Whether real families agree too.
    is_by_both_ids: bool,
}

impl<'a> Rule<'a> {
    /// That find `short` in `long`, which is the pairing's first list unless `is_swapped`.
    fn all(long: &Ids<'a>, short: &Ids<'a>, is_swapped: bool) -> Vec<Self> {
        let each = |plain: fn(&'a str) -> Option<&'a str>| -> Option<Vec<_>> {
            let ids: Vec<_> = short.labels.iter().map(|id| plain(id)).collect::<Option<_>>()?;
            (ids.iter().collect::<HashSet<_>>().len() == ids.len()).then_some(ids)
        };
        let has_no_row_numbers = !long.is_serial && !short.is_serial;
        // Both lists may be wrapped. Yet tumour_1 is not normal_1, so not any prefix will do.
        let forms = [
            (has_no_row_numbers.then(|| short.labels.clone()), Scope::Parts),
            (each(embedded::without_idle_family), Scope::PartsOrWhole),
            (each(|id| Some(id.split_once('_')?.1)), Scope::Paths),
            (each(embedded::file_stem), Scope::Paths),
        ];
        let mut rules = Vec::new();
        for (ids, scope) in forms {
            let Some(ids) = ids else { continue };
            let people = if scope == Scope::Parts { &short.people[..] } else { &[] };
            for found in Index::new(&ids, people).search(&long.labels, scope) {
                let pair = |&(outer, inner): &(usize, usize)| {
                    let (i, place) = if is_swapped { (inner, outer) } else { (outer, inner) };
                    (i, Partner { place, id: ids[inner] })
                };
                rules.push(Self {
                    pairs: found.pairs.iter().map(pair).collect(),
                    found: found.pairs.iter().map(|pair| pair.1).collect::<HashSet<_>>().len(),
                    scope,
                    wrapping: found.wrapping,
                    is_by_both_ids: found.is_by_both_ids && short.are_in_families(),
                });
            }
        }
        rules
    }
}
