//! Finds variables among the things that a location file lists.

use std::borrow::Cow;
use std::collections::{BTreeMap, HashMap};

use amcr_common::loci::Position;

use crate::input::readers::Listing;
use crate::input::sites::Sites;

/// So many of the file's names are kept for a message.
const EXAMPLES: usize = 3;

/// It keeps only what could be one of the variables, as the file may list all of dbSNP.
pub(super) struct Lookup<'a> {
    by_stem: HashMap<Cow<'a, str>, Group<'a>>,
    /// The file's chromosomes, with no positions.
    pub(super) sites: Sites,
    pub(super) examples: Vec<String>,
}

/// The names that differ only in their version.
#[derive(Default)]
struct Group<'a> {
    /// Two at most, which shows that they are several.
    wanted: Vec<&'a str>,
    /// By the name, and the place of its kind among the file's kinds of name.
    listed: BTreeMap<(String, usize), Places>,
}

/// All different. Any two that are not on X and Y already disagree, so three are enough.
type Places = Vec<Position>;

pub(super) struct Found<'a> {
    /// As the file has it.
    pub(super) name: &'a str,
    pub(super) position: Option<Position>,
    pub(super) is_at_several_places: bool,
}

impl<'a> Lookup<'a> {
    pub(super) fn new(names: impl Iterator<Item = &'a str>) -> Self {
        let mut by_stem: HashMap<_, Group> = HashMap::new();
        for name in names {
            let wanted = &mut by_stem.entry(stem(name)).or_default().wanted;
            if wanted.len() < 2 && !wanted.contains(&name) {
                wanted.push(name);
            }
        }
        Self { by_stem, sites: Sites::default(), examples: Vec::new() }
    }

    pub(super) fn add(&mut self, Listing { names, chromosome, base }: Listing) {
        let named = names.iter().enumerate().filter(|(_, name)| !matches!(**name, "" | "."));
        if self.examples.len() < EXAMPLES {
            self.examples.extend(named.clone().next().map(|(_, &name)| name.to_owned()));
        }
        for (kind, &name) in named {
            let Some(group) = self.by_stem.get_mut(&*stem(name)) else { continue };
            let places = group.listed.entry((name.to_owned(), kind)).or_default();
            let Some(position) = self.sites.position(chromosome, base) else { continue };
            let is_known = places.iter().any(|&known| self.sites.is_same(known, position));
            if places.len() < 3 && !is_known {
                places.push(position);
            }
        }
    }

    /// By the surest kind of name that it is. Failing that, with another version, if neither the
    /// data nor the file has a second one.
    pub(super) fn find(&self, name: &str) -> Option<Found<'_>> {
        let group = self.by_stem.get(&*stem(name))?;
        let exact = group.listed.range((name.to_owned(), 0)..=(name.to_owned(), usize::MAX)).next();
        let other_version = || {
            let (first, last) = group.listed.first_key_value().zip(group.listed.keys().last())?;
            (first.0.0 == last.0 && group.wanted.len() == 1).then_some(first)
        };
        let ((name, _), places) = exact.or_else(other_version)?;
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
