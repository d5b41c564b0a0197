//! Leaves out the samples that the user lists.

use std::collections::{BTreeSet, HashMap};
use std::path::Path;

use amcr_common::wording::{counted, listed};

use super::bytes;
use super::instructions::SampleList;
use super::limits::{Memory, check_count};
use super::matching::ids::{Ids, Pairing};
use super::person::Person;
use super::readers::{decode, is_missing_code, is_spoiled_number};
use super::table::Table;
use super::vocabulary::{heads_labels, key};
use crate::FileError;
use crate::error::shown;

const REASON: &str = "that `exclude_samples` names";

/// A list that was read. It is empty if there was none.
#[derive(Default)]
pub(super) struct Exclusion {
    /// Its file, or the setting.
    name: String,
    /// `None` once they have been applied.
    entries: Option<Vec<Entry>>,
    /// The IDs that were left out.
    pub(super) excluded: BTreeSet<String>,
    pub(super) warnings: Vec<String>,
}

/// A line of the list.
struct Entry {
    text: String,
    fields: Vec<String>,
    /// A header or a comment, unless a sample is called so.
    is_remark: bool,
}

impl Entry {
    fn of_id(id: &str) -> Self {
        Self { text: id.to_owned(), fields: vec![id.to_owned()], is_remark: false }
    }
}

impl Exclusion {
    pub(super) fn read(list: Option<&SampleList>) -> Result<Self, FileError> {
        let (name, entries) = match list {
            None => return Ok(Self::default()),
            Some(SampleList::File(path)) => (shown(path), read_entries(path)?),
            Some(SampleList::Ids(ids)) => {
                ("`exclude_samples`".to_owned(), ids.iter().map(|id| Entry::of_id(id)).collect())
            }
        };
        Ok(Self { name, entries: Some(entries), ..Self::default() })
    }

    /// Before the tables are matched, so that these samples' faults cannot spoil a fit. Where a
    /// table is matched by position, that has to wait.
    pub(super) fn before_matching(&mut self, tables: &mut [&mut Table]) -> Result<(), FileError> {
        if self.entries.is_none() || tables.iter().any(|table| table.sample_axis().labels.is_none())
        {
            return Ok(());
        }
        let ids: Vec<_> = tables.iter().map(|table| Ids::of(table)).collect();
        let mut marks = self.mark(&ids)?;
        // Another file may name the same sample otherwise.
        for (t, u) in (0..ids.len()).flat_map(|t| (0..ids.len()).map(move |u| (t, u))) {
            if t != u {
                for (i, place) in Pairing::new(&ids[t], &ids[u]).places().into_iter().enumerate() {
                    marks[t][i] |= place.is_some_and(|place| marks[u][place]);
                    place.into_iter().for_each(|place| marks[u][place] |= marks[t][i]);
                }
            }
        }
        self.leave_out(tables, &marks)
    }

    /// For tables that were matched, if [`Self::before_matching`] had to wait.
    pub(super) fn after_matching(
        &mut self,
        tables: &mut [&mut Table],
        ids: &mut Vec<String>,
    ) -> Result<(), FileError> {
        if self.entries.is_none() {
            return Ok(());
        }
        let plain = Ids::new(ids.iter().map(String::as_str));
        let namings: Vec<_> = tables.iter().map(|table| Ids::of(table)).chain([plain]).collect();
        let marks = self.mark(&namings)?;
        let marks: Vec<_> =
            (0..ids.len()).map(|i| marks.iter().any(|of| of.get(i) == Some(&true))).collect();
        let mut is_marked = marks.iter();
        ids.retain(|_| is_marked.next() == Some(&false));
        self.leave_out(tables, &vec![marks; tables.len()])
    }

    /// For each file's samples, whether the list names them.
    fn mark(&mut self, files: &[Ids]) -> Result<Vec<Vec<bool>>, FileError> {
        let (mut entries, lookup) = (self.entries.take().unwrap_or_default(), Lookup::new(files));
        entries.retain(|Entry { text, fields, is_remark }| {
            let is_pair = !text.starts_with('#') && !lookup.by_both_ids(fields).is_empty();
            !is_remark || is_pair || !lookup.by_label(text).is_empty()
        });
        let mut marks: Vec<_> = files.iter().map(|ids| vec![false; ids.labels.len()]).collect();
        // A pipeline's list of failed samples may well be empty.
        if entries.is_empty() {
            self.warnings.push(format!("{}: it lists no sample", self.name));
            return Ok(marks);
        }
        // S1,S2,S3 on one line.
        if let [Entry { text, fields, .. }] = &entries[..]
            && (fields.len() > 2 || text.contains([',', ';']))
            && fields.iter().all(|field| !lookup.by_label(field).is_empty())
        {
            entries = fields.iter().map(|id| Entry::of_id(id)).collect();
        }
        // Otherwise a second field is a remark.
        let has_families =
            entries.iter().any(|entry| !lookup.by_both_ids(&entry.fields).is_empty());
        let mut unknown = Vec::new();
        for Entry { text, fields, .. } in &entries {
            let found = match (lookup.by_label(text), &fields[..]) {
                (found, _) if !found.is_empty() => found,
                (_, [_, _, ..]) if has_families => lookup.by_both_ids(fields),
                (_, [first, ..]) => lookup.by_label(first),
                _ => Vec::new(),
            };
            unknown.extend(found.is_empty().then_some((text, fields)));
            found.into_iter().for_each(|(file, place)| marks[file][place] = true);
        }
        if unknown.len() == entries.len() {
            let found = self.mark_within(&entries, files, &mut marks);
            unknown = unknown
                .into_iter()
                .zip(found)
                .filter(|(_, found)| !found)
                .map(|(entry, _)| entry)
                .collect();
        }
        let (count, ids) =
            (counted(unknown.len(), "ID"), listed(unknown.iter().map(|(text, _)| text)));
        if unknown.len() == entries.len() {
            let known = listed(
                files.iter().find(|ids| !ids.labels.is_empty()).iter().flat_map(|ids| &ids.labels),
            );
            return Err(FileError::new(format!(
                "{}: no input has any of its samples: {ids}",
                self.name
            ))
            .with_help(format!("give one ID a line, as the inputs have them: {known}")));
        }
        if !unknown.is_empty() {
            self.warnings.push(format!("{}: it has {count} that no input has: {ids}", self.name));
        }
        Ok(marks)
    }

    /// By the rules that match the files' IDs with each other. Returns which entries were found.
    fn mark_within(
        &mut self,
        entries: &[Entry],
        files: &[Ids],
        marks: &mut [Vec<bool>],
    ) -> Vec<bool> {
        let id = |entry: &'_ Entry| entry.fields.get(1).unwrap_or(&entry.text).clone();
        let listed: Vec<_> = entries.iter().map(id).collect();
        let listed = Ids::new(listed.iter().map(String::as_str));
        for (ids, marks) in files.iter().zip(marks) {
            let pairing = Pairing::new(&listed, ids);
            if pairing.count() > 0 {
                let warnings = pairing.warnings(&listed, ids, "the inputs");
                self.warnings
                    .extend(warnings.iter().map(|warning| format!("{}: {warning}", self.name)));
                pairing.places().into_iter().flatten().for_each(|place| marks[place] = true);
                return pairing.partners.iter().map(Option::is_some).collect();
            }
        }
        vec![false; entries.len()]
    }

    fn leave_out(
        &mut self,
        tables: &mut [&mut Table],
        marks: &[Vec<bool>],
    ) -> Result<(), FileError> {
        for (table, marks) in tables.iter_mut().zip(marks) {
            let mut is_out = vec![false; table.sample_axis().len];
            table.samples.iter().zip(marks).for_each(|(&sample, &mark)| is_out[sample] = mark);
            let out = table.samples.iter().filter(|&&sample| is_out[sample]);
            let out: Vec<_> = out.map(|&sample| table.id(sample)).collect();
            let said = table.grid.warnings.len();
            table.leave_out_samples("sample", REASON, |_, sample| is_out[sample]);
            if table.samples.is_empty() && !out.is_empty() {
                let cause = format!("no sample is left after those {REASON}");
                return Err(FileError::in_file(&table.grid.path, cause));
            }
            // Every file records them, and the first one warns.
            match self.excluded.is_empty() {
                true => self.excluded.extend(out),
                false => table.grid.warnings.truncate(said),
            }
        }
        Ok(())
    }
}

/// A file, and a place among its samples.
type Place = (usize, usize);

struct Lookup<'a> {
    labels: HashMap<&'a str, Vec<Place>>,
    /// By their own IDs, in the files that have families.
    people: HashMap<&'a str, Vec<(&'a Person, Place)>>,
}

impl<'a> Lookup<'a> {
    fn new(files: &[Ids<'a>]) -> Self {
        let mut lookup = Self { labels: HashMap::new(), people: HashMap::new() };
        for (file, ids) in files.iter().enumerate() {
            for (place, label) in ids.labels.iter().enumerate() {
                lookup.labels.entry(label).or_default().push((file, place));
            }
            for (place, person) in ids.people.iter().enumerate().filter(|_| ids.are_in_families()) {
                lookup.people.entry(&person.individual).or_default().push((person, (file, place)));
            }
        }
        lookup
    }

    fn by_label(&self, id: &str) -> Vec<Place> {
        self.labels.get(id).cloned().unwrap_or_default()
    }

    fn by_both_ids(&self, fields: &[String]) -> Vec<Place> {
        let [family, individual, ..] = fields else { return Vec::new() };
        let listed = Person::new(family, individual, "");
        let Some(namesakes) = self.people.get(&**individual) else {
            return [self.by_label(&listed.joined()), self.by_label(individual)].concat();
        };
        let is_idle = (!listed.has_family() || family == individual)
            && namesakes.iter().all(|(person, _)| person.family == namesakes[0].0.family);
        let agreeing = namesakes.iter().filter(|(person, _)| is_idle || person.family == *family);
        agreeing.map(|&(_, place)| place).collect()
    }
}

fn read_entries(path: &Path) -> Result<Vec<Entry>, FileError> {
    let (mut lines, mut memory, mut entries) =
        (bytes::open_text(path)?, Memory::new(path), Vec::new());
    while lines.advance()? {
        check_count(path, entries.len() + 1, "line")?;
        memory.claim_names(3, lines.line().len())?;
        let text = decode(lines.line()).replace('"', "");
        // Between tabs and commas, an ID may have spaces.
        let has_separator = text.contains(['\t', ',', ';']);
        let fields = text.split(|c| "\t,;".contains(c) || c == ' ' && !has_separator);
        let fields: Vec<_> =
            fields.map(str::trim).filter(|field| !field.is_empty()).map(str::to_owned).collect();
        let is_heading =
            |first: &String| !key(first).is_empty() && heads_labels(first) || first == "x";
        let is_header = entries.last().is_none_or(|above: &Entry| above.is_remark)
            && fields.first().is_some_and(is_heading);
        // A spreadsheet's errors start with # too.
        let is_value =
            |first: &String| is_spoiled_number(first) || is_missing_code(first.as_bytes());
        let is_comment = text.starts_with('#') && !fields.first().is_some_and(is_value);
        entries.push(Entry { text, fields, is_remark: is_header || is_comment });
    }
    Ok(entries)
}
