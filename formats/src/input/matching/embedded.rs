//! Finds IDs within longer ones: after PLINK's family IDs, and in the paths of an aligner's files.

use std::borrow::Cow;
use std::collections::{BTreeMap, HashMap};

use crate::input::person::Person;

/// A longer label is prose, and has too many parts to try.
const LONGEST_LABEL: usize = 400;
const SLASHES: [char; 2] = ['/', '\\'];
/// STAR puts these straight after the prefix that it is given.
const STAR_ENDINGS: [&str; 2] = ["Aligned", "ReadsPerGene"];
/// They show a label to be a file's, even once R has replaced its slashes.
const FILE_WORDS: &str = "bam sam cram sf quant quants abundance aligned sorted counts count tab \
                          txt tsv results fastq fq h5 salmon kallisto star hisat hisat2 htseq";

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Wrapping {
    Family,
    Path,
}

/// What of a label may be an ID.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Scope {
    Parts,
    PartsOrWhole,
    Paths,
}

/// Where an ID stands in a label. A rule is one place for all of a file's labels.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Place<'a> {
    Whole,
    AfterOwnFamily,
    AfterDelimiter(char),
    /// `FID_IID_SID`
    Middle,
    /// After this text, in the file's name or in that of a folder so far above it.
    InPath(usize, &'a str),
    /// In a path whose slashes R has turned into dots.
    BeforeEnding(&'a str),
}

/// What one rule finds.
pub(super) struct Found {
    /// A label's place, and its ID's.
    pub(super) pairs: Vec<(usize, usize)>,
    pub(super) wrapping: Wrapping,
    pub(super) is_by_both_ids: bool,
}

/// The IDs to be found. `None` stands for several.
pub(super) struct Index<'a> {
    exact: HashMap<&'a str, usize>,
    after_r: HashMap<Cow<'a, str>, Option<usize>>,
    with_family: HashMap<String, Option<usize>>,
}

struct Hit<'a> {
    label: usize,
    id: usize,
    /// What follows the ID.
    ending: &'a str,
}

impl<'a> Index<'a> {
    pub(super) fn new(ids: &[&'a str], people: &[&Person]) -> Self {
        let (mut after_r, mut with_family) = (HashMap::new(), HashMap::new());
        for (at, id) in ids.iter().enumerate() {
            after_r.entry(dotted(id)).and_modify(|one| *one = None).or_insert(Some(at));
        }
        for (at, person) in people.iter().enumerate() {
            let key = with_any_delimiter(&person.joined());
            with_family.entry(key).and_modify(|one| *one = None).or_insert(Some(at));
        }
        Self { exact: ids.iter().copied().zip(0..).collect(), after_r, with_family }
    }

    fn find(&self, part: &str) -> Option<usize> {
        let found = self.exact.get(part).copied().or_else(|| *self.after_r.get(&*dotted(part))?);
        found.filter(|_| !part.is_empty())
    }

    pub(super) fn search(&self, labels: &[&str], scope: Scope) -> Vec<Found> {
        let mut hits: BTreeMap<Place, Vec<Hit>> = BTreeMap::new();
        for (at, &label) in labels.iter().enumerate().filter(|(_, l)| l.len() <= LONGEST_LABEL) {
            // Parts come longest first, and the first that is an ID counts.
            let mut note = |place, id: Option<usize>, ending| {
                let Some(id) = id else { return };
                let hits = hits.entry(place).or_default();
                if hits.last().is_none_or(|last| last.label != at) {
                    hits.push(Hit { label: at, id, ending });
                }
            };
            if is_path(label) {
                for (place, part, ending) in parts_of_path(label) {
                    note(place, self.find(part), ending);
                }
            }
            if scope == Scope::Paths {
                continue;
            }
            if scope == Scope::PartsOrWhole {
                note(Place::Whole, self.find(label), "");
            }
            if !self.with_family.is_empty() {
                let id = self.with_family.get(&with_any_delimiter(label));
                note(Place::AfterOwnFamily, id.copied().flatten(), "");
            }
            for (start, delimiter) in label.char_indices().filter(|&(_, c)| is_delimiter(c)) {
                let part = &label[start + delimiter.len_utf8()..];
                note(Place::AfterDelimiter(delimiter), self.find(part), "");
            }
            if let [_, middle, _] = label.split('_').collect::<Vec<_>>()[..]
                && !is_path(label)
            {
                note(Place::Middle, self.find(middle), "");
            }
        }
        let found = |(place, hits): (Place, Vec<Hit>)| Found {
            pairs: without_longer_ids(&hits),
            wrapping: match place {
                Place::InPath(..) | Place::BeforeEnding(_) => Wrapping::Path,
                Place::AfterDelimiter('/' | '\\') => Wrapping::Path,
                _ => Wrapping::Family,
            },
            is_by_both_ids: place == Place::AfterOwnFamily,
        };
        hits.into_iter().map(found).collect()
    }
}

/// Among S1.bam and S2.bam, S3-2.bam is the sample S3-2 and not S3.
fn without_longer_ids(hits: &[Hit]) -> Vec<(usize, usize)> {
    let mut counts = HashMap::new();
    hits.iter().for_each(|hit| *counts.entry(hit.ending).or_insert(0) += 1);
    let usual = counts.into_iter().find(|&(_, count)| 2 * count > hits.len());
    let is_longer = |hit: &Hit| {
        let more = usual.and_then(|(usual, _)| hit.ending.strip_suffix(usual));
        more.is_some_and(|more| !more.split(is_delimiter).all(|w| w.is_empty() || is_file_word(w)))
    };
    hits.iter().filter(|hit| !is_longer(hit)).map(|hit| (hit.label, hit.id)).collect()
}

/// Each with its place, and what follows it in its file's or folder's name.
fn parts_of_path(path: &str) -> Vec<(Place<'_>, &str, &str)> {
    let mut parts = Vec::new();
    for (depth, name) in path.trim_end_matches(SLASHES).rsplit(SLASHES).enumerate() {
        let delimiters = || name.match_indices(is_delimiter);
        let star = STAR_ENDINGS.iter().filter_map(|ending| name.find(ending));
        let mut ends: Vec<_> = delimiters().map(|(at, _)| at).chain(star).collect();
        ends.push(name.len());
        ends.sort_unstable();
        for start in [0].into_iter().chain(delimiters().map(|(at, c)| at + c.len())) {
            for &end in ends.iter().rev().take_while(|&&end| end > start) {
                let (before, part, ending) = (&name[..start], &name[start..end], &name[end..]);
                parts.push((Place::InPath(depth, before), part, ending));
                if name.len() == path.len() && before.ends_with('.') {
                    parts.push((Place::BeforeEnding(ending), part, ending));
                }
            }
        }
    }
    parts
}

fn is_delimiter(c: char) -> bool {
    !c.is_alphanumeric()
}

fn is_file_word(word: &str) -> bool {
    FILE_WORDS.split(' ').any(|known| word.eq_ignore_ascii_case(known))
}

fn is_path(label: &str) -> bool {
    label.contains(SLASHES)
        || label.contains(is_delimiter) && label.split(is_delimiter).any(is_file_word)
}

/// The same before and after R's `make.names`.
fn dotted(id: &str) -> Cow<'_, str> {
    let is_number = |rest: &&str| rest.starts_with(|c: char| c.is_ascii_digit());
    let id = id.strip_prefix('X').filter(is_number).unwrap_or(id);
    let is_replaced = |c: char| is_delimiter(c) && c != '.' && c != '_';
    if id.contains(is_replaced) { id.replace(is_replaced, ".").into() } else { id.into() }
}

fn with_any_delimiter(label: &str) -> String {
    dotted(label).replace('_', ".")
}

/// Of `0_ID` and `ID_ID`, which PLINK writes for a sample that has no family.
pub(super) fn without_idle_family(label: &str) -> Option<&str> {
    let after_zero =
        || label.strip_prefix('X').unwrap_or(label).strip_prefix('0')?.strip_prefix(is_delimiter);
    let doubled = || {
        let (first, rest) = label.split_at_checked(label.len() / 2)?;
        rest.strip_prefix(is_delimiter).filter(|&second| second == first)
    };
    after_zero().or_else(doubled)
}

/// A file's name without its folders and endings.
pub(super) fn file_stem(label: &str) -> Option<&str> {
    let name = label.rsplit(SLASHES).next().filter(|_| is_path(label))?;
    let stem = name.split('.').next()?;
    let stem = STAR_ENDINGS.iter().find_map(|ending| stem.strip_suffix(ending)).unwrap_or(stem);
    Some(stem.trim_end_matches(is_delimiter))
}
