//! The samples' IDs, which are inside the file, in a `.sample` file beside it, in both or nowhere.

use std::collections::HashSet;
use std::path::Path;

use amcr_common::wording::{counted, excerpt};

use crate::FileError;
use crate::error::shown;
use crate::input::SamplesIn;
use crate::input::bytes;
use crate::input::grid::Grid;
use crate::input::limits::Memory;
use crate::input::person::Person;
use crate::input::readers::decode;
use crate::input::readers::fileset::{beside, each_line};

pub(super) enum Ids {
    /// With a warning, perhaps.
    Beside(Vec<Person>, Option<String>),
    Inside(Vec<String>),
    Absent,
}

impl Ids {
    /// A `.sample` file comes first: it tells families and sexes, and studies that give each user
    /// other IDs put them there.
    pub(super) fn find(
        bgen: &Path,
        samples: usize,
        inside: Option<Vec<String>>,
        memory: &mut Memory,
    ) -> Result<Self, FileError> {
        // QCTOOL makes these up.
        let inside = inside.filter(|ids| !ids.iter().all(|id| id.contains("anonymous_sample_")));
        let Some(path) = beside(bgen, "sample") else {
            return Ok(inside.map_or(Self::Absent, Self::Inside));
        };
        let people = read(&path, memory)?;
        let mismatch = |cause: String| {
            FileError::in_file(bgen, cause).with_help(
                "give the .sample file that was written with it, with all its lines in order",
            )
        };
        if people.len() != samples {
            let [stored, listed] = [samples, people.len()].map(|count| counted(count, "sample"));
            return Err(mismatch(format!("it has {stored}, and {} has {listed}", shown(&path))));
        }
        let inside = inside.unwrap_or_default();
        let others = || inside.iter().zip(&people).filter(|(id, person)| !is_name_of(id, person));
        let Some((id, person)) = others().next() else { return Ok(Self::Beside(people, None)) };
        let spellings = people.iter().flat_map(|one| [one.individual.clone(), one.joined()]);
        let spellings: HashSet<_> = spellings.collect();
        if let Some((id, _)) = others().find(|(id, _)| spellings.contains(*id)) {
            let cause = format!("{} has sample '{}' in another place", shown(&path), excerpt(id));
            return Err(mismatch(cause));
        }
        let warning = format!(
            "took the IDs in {}, which differ from its own: '{}' for '{}'",
            shown(&path),
            excerpt(&person.individual),
            excerpt(id)
        );
        Ok(Self::Beside(people, Some(warning)))
    }

    /// The samples are the grid's columns.
    pub(super) fn label(self, grid: &mut Grid) {
        grid.samples_in = Some(SamplesIn::Columns);
        match self {
            Self::Beside(people, warning) => {
                grid.set_people(SamplesIn::Columns, people);
                grid.details.push("IDs from the .sample file".to_owned());
                warning.into_iter().for_each(|warning| grid.warn(warning));
            }
            Self::Inside(ids) => grid.columns.labels = Some(ids),
            Self::Absent => {
                grid.warn("it has no sample IDs, and no .sample file of its name is beside it")
            }
        }
    }
}

/// Either of the two IDs, or both with any delimiter.
fn is_name_of(id: &str, Person { family, individual, .. }: &Person) -> bool {
    let between = id.strip_prefix(family).and_then(|rest| rest.strip_suffix(individual));
    id == individual || id == family || between.is_some_and(|delimiter| delimiter.len() == 1)
}

/// A line of headings and a line of types come first. The first column is an ID; PLINK puts the
/// family there, and the individual in `ID_2`.
fn read(path: &Path, memory: &mut Memory) -> Result<Vec<Person>, FileError> {
    let mut lines = bytes::open_text(path)?;
    lines.advance()?;
    let column = |name: &str| {
        bytes::fields(lines.line())
            .position(|heading| heading.eq_ignore_ascii_case(name.as_bytes()))
    };
    let (second, sex) = (column("ID_2"), column("sex"));
    let is_type = |field: &[u8]| matches!(field, b"0" | b"D" | b"C" | b"P" | b"B");
    if !lines.advance()? || !bytes::fields(lines.line()).all(is_type) {
        return Err(lines
            .error("the line of the columns' types is missing")
            .with_help("a .sample file starts with a line of headings and one such as `0 0 0 D`"));
    }
    let (width, mut people) = (1 + second.max(sex).unwrap_or(0), Vec::new());
    if !lines.advance()? {
        return Ok(people);
    }
    each_line(&mut lines, width, |fields| {
        let fields: Vec<_> = fields.iter().map(|field| decode(field)).collect();
        memory.claim_names(2, fields.iter().map(String::len).sum())?;
        let sex = match sex.map(|at| fields[at].to_ascii_lowercase()).as_deref() {
            Some("1" | "m" | "male") => "1",
            Some("2" | "f" | "female") => "2",
            _ => "",
        };
        people.push(match second.map(|at| &*fields[at]) {
            None | Some("0" | "NA") => Person::new("0", &fields[0], sex),
            Some(individual) => Person::new(&fields[0], individual, sex),
        });
        Ok(())
    })?;
    Ok(people)
}
