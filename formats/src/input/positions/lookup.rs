//! Finds variables among the things that a location file lists.

use std::borrow::Cow;
use std::cmp::Ordering;
use std::collections::HashMap;

use amcr_common::loci::Position;

use crate::input::readers::Listing;
use crate::input::sites::Sites;

/// So many of the file's names are kept for a message.
const EXAMPLES: usize = 3;

/// It keeps only what could be one of the variables, as the file may list all of dbSNP.
pub(super) struct Lookup<'a> {
    by_stem: HashMap<Cow<'a, str>, Versions<'a>>,
    by_name: HashMap<String, Listed>,
    /// The file's chromosomes, with no positions.
    pub(super) sites: Sites,
    pub(super) examples: Vec<String>,
}

/// The names that differ only in their version.
struct Versions<'a> {
    /// The first in the data, and the first in the file.
    wanted: &'a str,
    listed: Option<String>,
    is_one_to_one: bool,
}

struct Listed {
    /// The surest kind of name that it is, as its place among the names of a [`Listing`].
    kind: usize,
    /// All different. Three are enough to show that they are no pair on X and Y.
    places: Vec<Position>,
}

pub(super) struct Found<'a> {
    /// As the file has it.
    pub(super) name: &'a str,
    pub(super) position: Option<Position>,
    pub(super) is_at_several_places: bool,
}

impl<'a> Lookup<'a> {
    pub(super) fn new(names: impl Iterator<Item = &'a str>) -> Self {
        let mut by_stem = HashMap::new();
        for name in names {
            let first = Versions { wanted: name, listed: None, is_one_to_one: true };
            let versions = by_stem.entry(stem(name)).or_insert(first);
            versions.is_one_to_one &= versions.wanted == name;
        }
        Self { by_stem, by_name: HashMap::new(), sites: Sites::default(), examples: Vec::new() }
    }

    pub(super) fn add(&mut self, Listing { names, chromosome, base }: Listing) {
        let named = names.iter().enumerate().filter(|(_, name)| !matches!(**name, "" | "."));
        if self.examples.len() < EXAMPLES {
            self.examples.extend(named.clone().next().map(|(_, &name)| name.to_owned()));
        }
        for (kind, &name) in named {
            let Some(versions) = self.by_stem.get_mut(&*stem(name)) else { continue };
            versions.is_one_to_one &= versions.listed.get_or_insert_with(|| name.into()) == name;
            let unplaced = || Listed { kind, places: Vec::new() };
            let listed = self.by_name.entry(name.to_owned()).or_insert_with(unplaced);
            match kind.cmp(&listed.kind) {
                Ordering::Less => *listed = unplaced(),
                Ordering::Equal => {}
                Ordering::Greater => continue,
            }
            let places = &mut listed.places;
            let Some(position) = self.sites.position(chromosome, base) else { continue };
            let is_known = places.iter().any(|&known| self.sites.is_same(known, position));
            if places.len() < 3 && !is_known {
                places.push(position);
            }
        }
    }

    /// By its name, or else with another version if neither the data nor the file has a second.
    pub(super) fn find(&self, name: &str) -> Option<Found<'_>> {
        let other_version = || {
            let versions = self.by_stem.get(&*stem(name)).filter(|all| all.is_one_to_one)?;
            self.by_name.get_key_value(versions.listed.as_ref()?)
        };
        let (name, Listed { places, .. }) =
            self.by_name.get_key_value(name).or_else(other_version)?;
        let position = match places[..] {
            [only] => Some(only),
            // A pseudoautosomal gene is listed on both, and its variants are called on X.
            [a, b] => [(a, b), (b, a)].into_iter().find_map(|(x, y)| {
                (self.sites.key(x) == "X" && self.sites.key(y) == "Y").then_some(x)
            }),
            _ => None,
        };
        Some(Found { name, position, is_at_several_places: position.is_none() && places.len() > 1 })
    }
}

/// Without a version: `.14`, or GENCODE's `.14_2` on an older build. Its `_PAR_Y` stays, as that
/// copy is another gene than the one on X.
fn stem(name: &str) -> Cow<'_, str> {
    let (id, copy) = name.strip_suffix("_PAR_Y").map_or((name, ""), |id| (id, "_PAR_Y"));
    let is_version = |version: &str| version.splitn(2, '_').all(|part| part.parse::<u16>().is_ok());
    match id.rsplit_once('.').filter(|&(stem, version)| !stem.is_empty() && is_version(version)) {
        Some((stem, _)) if copy.is_empty() => stem.into(),
        Some((stem, _)) => format!("{stem}{copy}").into(),
        None => name.into(),
    }
}
