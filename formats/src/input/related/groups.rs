//! Each sample's donor or family.

use std::collections::{HashMap, HashSet};

use amcr_common::wording::{counted, excerpt, listed};

use super::{Fitted, Places};
use crate::FileError;
use crate::input::SamplesIn;
use crate::input::gathered::Relatedness;
use crate::input::grid::Grid;
use crate::input::matching::ids::Ids;
use crate::input::person::{self, Person};
use crate::input::readers::is_missing_code;
use crate::input::vocabulary::{heads_groups, heads_index, heads_samples, key};

/// Samples are looked for in so many columns.
const COLUMNS_TRIED: usize = 20;

/// What the columns of a list are. A header needs no care: it is one more sample that the fit lacks.
#[derive(Clone, Copy)]
struct Columns {
    sample: usize,
    /// PLINK's FID, in which 0 is no family.
    family: Option<usize>,
    group: usize,
}

/// The samples of a file, each once.
struct Members {
    labels: Vec<String>,
    people: Vec<Person>,
    /// All that the file gives for each.
    groups: Vec<Vec<String>>,
}

pub(super) fn of_list(
    grid: &mut Grid,
    fitted: &Fitted,
) -> Result<(Relatedness, String), FileError> {
    let rows = rows_of(grid);
    let columns = columns_of(&rows, fitted).map_err(|cause| {
        FileError::in_file(&grid.path, cause).with_help(
            "give two columns, the sample and its donor or family; or a square kinship matrix",
        )
    })?;
    let members = Members::new(&rows, columns);
    let is_family = columns.family == Some(columns.group);
    let (groups, count) = members.number(grid, fitted, is_family)?;
    let source =
        if is_family { "family IDs".to_owned() } else { format!("column {}", columns.group + 1) };
    Ok((groups, format!("{}, from {source}", counted(count, "group"))))
}

/// Of an array with one variable.
pub(super) fn of_variable(
    grid: &mut Grid,
    fitted: &Fitted,
) -> Result<(Relatedness, String), FileError> {
    let text = |&value: &f64| match grid.words.get(value) {
        Some(word) => word.to_owned(),
        None if value.is_nan() => String::new(),
        None => (value + 0.0).to_string(),
    };
    let groups: Vec<_> = grid.values.iter().map(text).collect();
    let ids = grid.axis(grid.samples_in.unwrap_or(SamplesIn::Rows)).labels.clone();
    let rows: Vec<_> = match ids {
        Some(ids) => ids.into_iter().zip(groups).map(|(id, group)| vec![id, group]).collect(),
        None => {
            let places = fitted.by_position(grid, groups.len())?;
            fitted
                .ids
                .iter()
                .zip(places)
                .map(|(id, at)| vec![id.clone(), groups[at].clone()])
                .collect()
        }
    };
    let members = Members::new(&rows, Columns { sample: 0, family: None, group: 1 });
    let (groups, count) = members.number(grid, fitted, false)?;
    Ok((groups, counted(count, "group")))
}

/// One sample a row.
fn rows_of(grid: &Grid) -> Vec<Vec<String>> {
    let (height, width) = (grid.rows.len, grid.columns.len);
    let cell = |row: usize, column: usize| {
        grid.words.get(grid.values[row * width + column]).unwrap_or_default().to_owned()
    };
    if height == 2 && width > 6 {
        return (0..width).map(|column| vec![cell(0, column), cell(1, column)]).collect();
    }
    (0..height).map(|row| (0..width).map(|column| cell(row, column)).collect()).collect()
}

fn columns_of(rows: &[Vec<String>], fitted: &Fitted) -> Result<Columns, String> {
    let (header, width) = (&rows[0], rows[0].len());
    let headed = |name: &str| header.iter().position(|heading| key(heading) == name);
    if headed("iid1").or(headed("id1")).is_some() && headed("iid2").or(headed("id2")).is_some() {
        return Err("it lists pairs of samples".to_owned());
    }
    let is_sex = |row: &Vec<String>| matches!(&*row[4], "0" | "1" | "2" | "-9" | "NA");
    if width >= 6 && rows.iter().all(is_sex) {
        return Ok(Columns { sample: 1, family: Some(0), group: 0 });
    }

    let found = |sample, family| {
        let members = Members::new(rows, Columns { sample, family, group: sample });
        members.find(fitted).count()
    };
    let merit = |&column: &usize| {
        // Row numbers may match numeric IDs as well as the IDs do.
        let heading = &header[column];
        (
            found(column, None),
            heads_samples(heading) && !heads_groups(heading),
            !heads_index(heading),
        )
    };
    let sample = headed("iid").or_else(|| (0..width.min(COLUMNS_TRIED)).rev().max_by_key(merit));
    let mut sample = sample.unwrap_or(0);
    let has_header =
        header.iter().any(|name| heads_samples(name) || heads_groups(name) || heads_index(name));
    let mut family = headed("fid");
    if !has_header
        && (2..=3).contains(&width)
        && (sample == 1 || found(1, Some(0)) > found(sample, None))
    {
        (sample, family) = (1, Some(0));
    }

    // PLINK's own columns say nothing of groups.
    let is_free = |&column: &usize| {
        let heading = &header[column];
        let is_plinks = matches!(&*key(heading), "sid" | "pat" | "mat" | "sex")
            || key(heading).starts_with("pheno");
        column != sample
            && Some(column) != family
            && !(has_header && (is_plinks || heads_index(heading) && width > 2))
    };
    let free: Vec<_> = (0..width).filter(is_free).collect();
    let named: Vec<_> =
        free.iter().copied().filter(|&column| heads_groups(&header[column])).collect();
    let group = match (&named[..], &free[..], family) {
        (&[group], ..) => group,
        ([], _, Some(family)) if has_header || free.is_empty() => family,
        ([], &[group], _) => group,
        ([], [], _) => return Err("it names samples, but no donors or families".to_owned()),
        _ => {
            let columns = if named.is_empty() { free } else { named };
            let names = listed(columns.iter().map(|&column| &header[column]));
            return Err(format!("any of several columns could be the groups: {names}"));
        }
    };
    Ok(Columns { sample, family, group })
}

impl Members {
    fn new(rows: &[Vec<String>], Columns { sample, family, group }: Columns) -> Self {
        let (mut people, mut groups, mut places) = (Vec::new(), Vec::new(), HashMap::new());
        for row in rows {
            let (family, individual) = (family.map_or("", |family| &row[family]), &*row[sample]);
            let place = *places.entry((family, individual)).or_insert_with(|| {
                people.push(Person::new(family, individual, ""));
                groups.push(Vec::new());
                groups.len() - 1
            });
            groups[place].push(row[group].clone());
        }
        let labels = person::labels(&people);
        Self { labels, people: if family.is_some() { people } else { Vec::new() }, groups }
    }

    fn find(&self, fitted: &Fitted) -> Places {
        let mut ids = Ids::new(self.labels.iter().map(String::as_str));
        ids.people = self.people.iter().collect();
        fitted.find(&ids)
    }

    /// With the number of groups.
    fn number(
        &self,
        grid: &mut Grid,
        fitted: &Fitted,
        is_family: bool,
    ) -> Result<(Relatedness, usize), FileError> {
        let mut found = self.find(fitted);
        for place in &mut found.places {
            place.take_if(|&mut at| {
                self.groups[at].iter().all(|one| is_missing_code(one.as_bytes()))
            });
        }
        let (mut numbers, mut groups) = (HashMap::new(), Vec::new());
        for at in fitted.require(grid, found, "donor or family")? {
            let group = &self.groups[at][0];
            if let Some(other) = self.groups[at].iter().find(|other| *other != group) {
                let [id, group, other] = [&self.labels[at], group, other].map(|text| excerpt(text));
                let cause = format!("sample '{id}' is in '{group}' and in '{other}'");
                return Err(
                    FileError::in_file(&grid.path, cause).with_help("give each sample one group")
                );
            }
            let alone = (is_family && group == "0").then_some(at);
            let next = numbers.len();
            groups.push(*numbers.entry((group, alone)).or_insert(next));
        }
        let count = groups.iter().collect::<HashSet<_>>().len();
        if count == groups.len() {
            grid.warn("no two of the fit's samples share a group, so none is taken to be related");
        } else if count == 1 {
            return Err(FileError::in_file(
                &grid.path,
                "all of the fit's samples are in one group",
            )
            .with_help("give each sample's own donor or family, or give `related: genotypes`"));
        }
        Ok((Relatedness::Groups(groups), count))
    }
}
