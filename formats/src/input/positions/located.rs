//! The positions of the variables of X, or of Y.

use std::collections::HashMap;

use amcr_common::loci::Position;
use amcr_common::wording::{Setting, counted, excerpt, grouped, listed};

use super::given::Positions;
use super::in_names;
use super::lookup::Lookup;
use crate::FileError;
use crate::input::chromosomes;
use crate::input::readers::{Subject, base_or_unknown};
use crate::input::sites::Sites;
use crate::input::table::Table;

pub struct Located {
    subject: Subject,
    /// Where the positions were looked for, as messages show it.
    pub(super) origin: String,
    pub(super) sites: Sites,
    pub(super) warnings: Vec<String>,
    /// Whether the positions are only a guess from the names.
    is_from_names: bool,
    /// What the data file calls the variables that had to be renamed, by their new names.
    labels: HashMap<String, String>,
}

impl Located {
    /// `names` are those of the table's variables, made distinct.
    pub(in crate::input) fn variants(table: &Table, names: &[String]) -> Self {
        let mut located = Self::of(Subject::Variants, table, names);
        if !located.sites.has_any()
            && let Some(sites) = in_names::sites(names)
            && let Some((name, position)) =
                names.iter().zip(&sites.positions).find_map(|(name, &at)| Some((name, at?)))
        {
            let (name, position) = (excerpt(name), excerpt(&sites.shown(position)));
            located.warn(format!(
                "the variants' positions were taken from their names, so {name} lies at {position}"
            ));
            (located.sites, located.is_from_names) = (sites, true);
        }
        located
    }

    pub(in crate::input) fn genes(table: &Table, names: &[String]) -> Self {
        Self::of(Subject::Genes, table, names)
    }

    fn of(subject: Subject, table: &Table, names: &[String]) -> Self {
        let renamed = |(&variable, name): (&usize, &String)| {
            let label = table.variable_axis().label(variable)?;
            (label != name).then(|| (name.clone(), label.to_owned()))
        };
        let mut located = Self {
            subject,
            origin: table.file(),
            sites: Sites::default(),
            warnings: Vec::new(),
            is_from_names: false,
            labels: table.variables.iter().zip(names).filter_map(renamed).collect(),
        };
        if let Some((sites, warning)) = &table.grid.sites {
            located.sites = sites.select(table.variables.iter().copied());
            warning.iter().for_each(|warning| located.warn(warning));
            return located;
        }
        for &variable in &table.variables {
            match table.variant(variable).and_then(|variant| variant.locus.rsplit_once(':')) {
                Some((chromosome, base)) => located.sites.push(chromosome, base_or_unknown(base)),
                None => located.sites.positions.push(None),
            }
        }
        located
    }

    pub(super) fn noun(&self) -> &'static str {
        if self.subject == Subject::Variants { "variant" } else { "gene" }
    }

    /// The one that gives these variables a location file.
    pub(super) fn setting(&self) -> Setting {
        if self.subject == Subject::Variants { Setting::XPositions } else { Setting::YPositions }
    }

    fn warn(&mut self, warning: impl std::fmt::Display) {
        self.warnings.push(format!("{}: {warning}", self.origin));
    }

    /// Only the variables at these places, in this order.
    pub fn keep(&mut self, variables: &[usize]) {
        self.sites = self.sites.select(variables.iter().copied());
    }

    /// Takes the positions of those `names` that are listed.
    pub fn override_with(&mut self, given: &Positions, names: &[String]) -> Result<(), FileError> {
        let origin = given.origin(self.setting());
        let data = std::mem::replace(&mut self.origin, origin);
        let mut old = std::mem::take(&mut self.sites);
        if self.is_from_names {
            old.positions.fill(None);
        }
        let old_warnings = std::mem::take(&mut self.warnings);
        let is_listed = self.look_up(given, names, &old)?;

        let translated = translate(&old, &mut self.sites);
        let pairs =
            (0..names.len()).filter_map(|j| Some((j, translated[j]?, self.sites.positions[j]?)));
        let moved: Vec<_> = pairs.filter(|(_, old, new)| !self.sites.is_same(*old, *new)).collect();
        // Two builds must not be mixed, but a few corrections leave the rest as it is.
        let is_other_build = 2 * moved.len() > old.positions.iter().flatten().count();
        if let Some(&(j, old, new)) = moved.first() {
            let [old, new] = [old, new].map(|position| excerpt(&self.sites.shown(position)));
            let used = if is_other_build { "only these are used" } else { "these are used" };
            self.warn(format!(
                "its positions differ from those in {data} for {} of {}, and {used}: {} is at {new} \
                 here, and at {old} there",
                grouped(moved.len()),
                counted(names.len(), self.noun()),
                excerpt(&names[j])
            ));
        }
        let is_kept = |&j: &usize| !is_other_build && !is_listed[j] && translated[j].is_some();
        let kept: Vec<_> = (0..names.len()).filter(is_kept).collect();
        if !kept.is_empty() {
            kept.iter().for_each(|&j| self.sites.positions[j] = translated[j]);
            let (count, kept) = (counted(kept.len(), self.noun()), kept.iter().map(|&j| &names[j]));
            self.warn(format!("it lacks {count}, placed as in {data}: {}", listed(kept)));
            self.warnings.extend(old_warnings);
        }
        self.sites = self.sites.select(0..names.len());
        Ok(())
    }

    /// Sets the positions to those that are given, and tells which variables were listed.
    fn look_up(
        &mut self,
        given: &Positions,
        names: &[String],
        old: &Sites,
    ) -> Result<Vec<bool>, FileError> {
        let labels = std::mem::take(&mut self.labels);
        let mut lookup = Lookup::new(names.iter().chain(labels.values()).map(String::as_str));
        let warnings = given.read(self.subject, self.setting(), |listing| lookup.add(listing))?;
        warnings.iter().for_each(|warning| self.warn(warning));

        // A variable that repeats an ID at another place is not the one that is listed.
        let firsts: HashMap<_, _> = match labels.is_empty() {
            true => HashMap::new(),
            false => names.iter().zip(&old.positions).collect(),
        };
        let (mut positions, mut is_listed) = (Vec::new(), Vec::new());
        let (mut versions, mut scattered) = (Vec::new(), Vec::new());
        for (name, before) in names.iter().zip(&old.positions) {
            let label = labels.get(name).filter(|label| firsts.get(label) == Some(&before));
            let find = |name| Some((name, lookup.find(name)?));
            let found = [name].into_iter().chain(label).map(String::as_str).find_map(find);
            if let Some((sought, found)) = &found {
                versions
                    .extend((found.name != *sought).then(|| format!("{sought} is {}", found.name)));
                scattered.extend(found.is_at_several_places.then_some(name));
            }
            is_listed.push(found.is_some());
            positions.push(found.and_then(|(_, found)| found.position));
        }
        let noun = self.noun();
        if !is_listed.contains(&true) {
            let examples = match &lookup.examples[..] {
                [] => "it lists nothing by name".to_owned(),
                examples => format!("it starts with {}", listed(examples)),
            };
            let (origin, names) = (&self.origin, listed(names));
            let cause = format!("{origin}: it names none of the {noun}s ({names}); {examples}");
            return Err(FileError::new(cause).with_help(format!(
                "give a list of the {noun}s, under the names that the data has"
            )));
        }
        if !versions.is_empty() {
            let count = counted(versions.len(), noun);
            self.warn(format!("matched {count} regardless of version: {}", listed(versions)));
        }
        if !scattered.is_empty() {
            let count = counted(scattered.len(), noun);
            self.warn(format!(
                "it has several places, so none is used, for {count}: {}",
                listed(scattered)
            ));
        }
        self.sites = lookup.sites;
        self.sites.positions = positions;
        Ok(is_listed)
    }
}

/// The positions of `old` on the chromosomes of `new`, which gains those that it lacks.
fn translate(old: &Sites, new: &mut Sites) -> Vec<Option<Position>> {
    let [old_keys, new_keys] = chromosomes::common_keys([&old.chromosomes, &new.chromosomes]);
    let known: HashMap<_, _> = new_keys.iter().zip(0..).collect();
    let number = |(key, name): (_, &String)| known.get(key).copied().or_else(|| new.number(name));
    let numbers: Vec<_> = old_keys.iter().zip(&old.chromosomes).map(number).collect();
    let renumber =
        |at: Position| Some(Position { chromosome: numbers[at.chromosome as usize]?, ..at });
    old.positions.iter().map(|position| position.and_then(renumber)).collect()
}
