//! Whether a table has its samples in rows or in columns.

use amcr_common::FEWEST_SAMPLES;
use amcr_common::wording::{counted, listed};

use super::ids::{Ids, first_made_up_label};
use super::mismatch::no_common_sample;
use super::pairing::overlap;
use crate::FileError;
use crate::error::shown;
use crate::input::SamplesIn::{self, Columns, Rows};
use crate::input::grid::Grid;
use crate::input::table::Table;
use crate::input::vocabulary::{heads_samples, heads_variables, likeness_to_samples};
use crate::input::words;

const REMEDY: &str = "`samples_in: rows` or columns, or per file as `samples_in: x=rows,y=columns`";

fn possible(grid: &Grid) -> Vec<SamplesIn> {
    grid.samples_in.map_or(vec![Rows, Columns], |known| vec![known])
}

fn labels(grid: &Grid, direction: SamplesIn) -> Option<&[String]> {
    grid.axis(direction).labels.as_deref()
}

/// From −2 to 2: how much more the labels look like samples this way than the other.
fn likeness(grid: &Grid, direction: SamplesIn) -> f64 {
    let of = |direction| labels(grid, direction).map_or(0.0, likeness_to_samples);
    of(direction) - of(direction.other())
}

fn is_anonymous(grid: &Grid, direction: SamplesIn) -> bool {
    labels(grid, direction).is_none() || first_made_up_label(grid, direction).is_some()
}

/// For a table with no other to go by.
pub(in crate::input) fn assumed(grid: &Grid) -> SamplesIn {
    grid.samples_in.unwrap_or_else(|| match likeness(grid, Rows) {
        0.5.. => Rows,
        ..=-0.5 => Columns,
        _ if heads_variables(&grid.corner) => Columns,
        _ => Rows,
    })
}

/// One way to lay X beside Y.
#[derive(Clone, Copy)]
struct Way {
    x: SamplesIn,
    y: SamplesIn,
    /// IDs in common; `None` if an axis has no IDs.
    shared: Option<usize>,
    shorter: usize,
    is_even: bool,
    /// Neither axis has names that anyone chose.
    is_anonymous: bool,
    likeness: f64,
    /// The two other axes could be one set of samples under different IDs.
    has_likely_rival: bool,
}

impl Way {
    fn new(x: &Grid, y: &Grid, (in_x, in_y): (SamplesIn, SamplesIn)) -> Self {
        let lengths = (x.axis(in_x).len, y.axis(in_y).len);
        let rivals = [(x, in_x.other()), (y, in_y.other())];
        let [a, b] = rivals.map(|(grid, direction)| grid.axis(direction).len);
        let looks_like_samples = |(grid, direction)| {
            labels(grid, direction).is_some_and(|labels| likeness_to_samples(labels) >= 0.5)
        };
        Self {
            has_likely_rival: 2 * a.min(b) > a.max(b) || rivals.into_iter().any(looks_like_samples),
            x: in_x,
            y: in_y,
            shared: labels(x, in_x).zip(labels(y, in_y)).map(|(a, b)| overlap(a, b)),
            shorter: lengths.0.min(lengths.1),
            is_even: lengths.0 == lengths.1,
            is_anonymous: is_anonymous(x, in_x) && is_anonymous(y, in_y),
            likeness: likeness(x, in_x) + likeness(y, in_y),
        }
    }

    /// With the IDs that are found within others, unless the labels are more like variables.
    fn by_any_rule(self, x: &Grid, y: &Grid) -> Self {
        let goes_against_corner = |(grid, direction): (&Grid, SamplesIn)| {
            let heads = if direction == Rows { heads_variables } else { heads_samples };
            grid.samples_in.is_none() && heads(&grid.corner)
        };
        let sides = [(x, self.x), (y, self.y)];
        if self.likeness < 0.0 || self.likeness < 0.5 && sides.into_iter().any(goes_against_corner)
        {
            return self;
        }
        let ids = Ids::along(x, self.x).zip(Ids::along(y, self.y));
        Self { shared: ids.map(|(a, b)| a.overlap(&b)), ..self }
    }

    /// A few variables of X and Y may well have the same names.
    fn shares_enough(&self) -> bool {
        self.shared.is_some_and(|shared| {
            shared >= FEWEST_SAMPLES || shared > 2 && 2 * shared >= self.shorter
        })
    }

    /// V1, V2 and so on head the variables of any two tables from R.
    fn shares_default_headings(&self) -> bool {
        self.is_anonymous && self.shared.is_some() && (self.x == Columns || self.y == Columns)
    }
}

/// By the axes of X and Y that share IDs, or failing IDs a length.
pub(in crate::input) fn of_pair(
    x: &mut Grid,
    y: &Grid,
    adjust: Option<&Grid>,
) -> Result<(SamplesIn, SamplesIn), FileError> {
    let pairs = possible(x).into_iter().flat_map(|a| possible(y).into_iter().map(move |b| (a, b)));
    let mut all: Vec<_> = pairs.map(|pair| Way::new(x, y, pair)).collect();
    if let [only] = all[..] {
        return Ok((only.x, only.y));
    }
    let is_plain = |way: &Way| match way.shared {
        Some(_) => way.shares_enough() && !way.is_anonymous && way.likeness >= 0.0,
        None => way.is_even && way.shorter >= FEWEST_SAMPLES,
    };
    if !all.iter().any(is_plain) {
        all.iter_mut().for_each(|way| *way = way.by_any_rule(x, y));
    }
    let is_open = all.len() == 4;
    let by_id = |way: &Way| {
        way.shares_enough()
            && (way.is_even || !way.shares_default_headings())
            // Where the samples' IDs differ, the same genes in both files must not stand in.
            // But in some studies genes are the samples.
            && !(is_open && way.likeness <= -1.5 && way.has_likely_rival)
    };
    let has_ids = all.iter().any(|way| by_id(way) && !way.is_anonymous);
    let by_position =
        |way: &Way| way.shared.is_none() && way.is_even && (way.is_anonymous || !has_ids);
    let mut ways: Vec<_> =
        all.iter().copied().filter(|way| by_id(way) || by_position(way)).collect();
    if ways.is_empty() {
        return unmatched(x, y, &all);
    }

    prefer(&mut ways, |way| way.is_even || !way.is_anonymous);
    prefer(&mut ways, |way| way.shared.is_some() || way.shorter >= FEWEST_SAMPLES);
    if let Some(adjust) = adjust {
        prefer(&mut ways, |way| {
            let ids = labels(x, way.x).filter(|_| !way.is_anonymous).unwrap_or_default();
            let sides = possible(adjust).into_iter().filter_map(|side| labels(adjust, side));
            sides.map(|side| overlap(ids, side)).max() >= Some(FEWEST_SAMPLES)
        });
    }
    let best = ways.iter().map(|way| way.likeness).fold(f64::MIN, f64::max);
    prefer(&mut ways, |way| way.likeness > best - 1.0);
    prefer(&mut ways, |way| !way.shares_default_headings());

    let corners = [&x.corner, &y.corner];
    let has_variables_in_rows = corners.iter().any(|corner| heads_variables(corner));
    let has_rival = ways.len() > 1;
    if has_variables_in_rows {
        prefer(&mut ways, |way| (way.x, way.y) == (Columns, Columns));
    } else if corners.iter().all(|corner| heads_samples(corner)) {
        prefer(&mut ways, |way| (way.x, way.y) == (Rows, Rows));
    }
    prefer(&mut ways, |way| way.shared.is_none_or(|shared| shared >= FEWEST_SAMPLES));
    let way = ways[0];
    if ways.len() > 1 && ways.iter().any(|way| way.shared.is_some() && !way.is_anonymous) {
        let (x, y) = (shown(&x.path), shown(&y.path));
        return Err(FileError::new(format!(
            "{x} and {y} agree in their rows and in their columns, so either could be the samples"
        ))
        .with_help(format!("say where the samples are, with {REMEDY}")));
    }
    let goes_against_corners = is_open
        && way.likeness < 1.0
        && [(&x.corner, way.x), (&y.corner, way.y)]
            .iter()
            .any(|(corner, direction)| *direction == Rows && heads_variables(corner));
    if way.shared.is_some() && (has_rival || goes_against_corners) {
        let first = listed(labels(x, way.x).unwrap_or_default());
        x.warn(format!(
            "its samples were taken to be the {} ({first}); if not, give {REMEDY}",
            way.x
        ));
    }
    Ok((way.x, way.y))
}

/// Keeps those that pass, if any does.
fn prefer(ways: &mut Vec<Way>, test: impl Fn(&Way) -> bool) {
    if ways.iter().any(&test) {
        ways.retain(test);
    }
}

/// No way suits a fit. Matching will say what is wrong with the likeliest.
fn unmatched(x: &Grid, y: &Grid, all: &[Way]) -> Result<(SamplesIn, SamplesIn), FileError> {
    let likeliest = (assumed(x), assumed(y));
    let few = |way: &&Way| way.shared > Some(0) && !way.shares_enough() && !way.is_anonymous;
    let Some(way) = all.iter().filter(few).max_by_key(|way| way.shared) else {
        if let (Some(a), Some(b)) = (labels(x, likeliest.0), labels(y, likeliest.1)) {
            return Err(no_common_sample((x, a), (y, b), "no sample"));
        }
        return Ok(likeliest);
    };
    let (Some(a), Some(b)) = (labels(x, likeliest.0), labels(y, likeliest.1)) else {
        return Ok(likeliest);
    };
    if (way.x, way.y) == likeliest || all.len() < 4 || way.likeness > 0.0 {
        return Ok((way.x, way.y));
    }
    let only = format!("no sample, or only {},", counted(way.shared.unwrap_or(0), "sample"));
    Err(no_common_sample((x, a), (y, b), &only))
}

/// For a further file, once the samples are known: by a table's IDs, or else by how many they are.
pub(in crate::input) fn beside(grid: &Grid, table: &Table) -> SamplesIn {
    let ours = table.sample_axis().labels.as_ref().map(|_| Ids::of(table));
    let merit = |&direction: &SamplesIn| match Ids::along(grid, direction).zip(ours.as_ref()) {
        Some((theirs, ours)) => (theirs.overlap(ours), false),
        None => (0, grid.axis(direction).len == words::count_samples(table)),
    };
    let likeliest = assumed(grid);
    let key = |direction: &SamplesIn| (merit(direction), *direction == likeliest);
    possible(grid).into_iter().max_by_key(key).unwrap_or(likeliest)
}

/// For new samples, by the axis that has the fit's covariates.
pub(in crate::input) fn by_variables(
    grid: &mut Grid,
    wanted: &[&str],
    known: &[String],
) -> SamplesIn {
    if let Some(known) = grid.samples_in {
        return known;
    }
    let [if_rows, if_columns] = [Columns, Rows].map(|direction| match labels(grid, direction) {
        Some(labels) => (overlap(labels, wanted), overlap(labels, known), false),
        None => (0, 0, grid.axis(direction).len == known.len()),
    });
    if if_rows.0 == if_columns.0 && (if_rows.0 > 0 || if_rows == if_columns && if_rows.2) {
        grid.warn("its samples were taken to be the rows; if not, give `samples_in: columns`");
        return Rows;
    }
    match if_rows.cmp(&if_columns) {
        std::cmp::Ordering::Greater => Rows,
        std::cmp::Ordering::Less => Columns,
        std::cmp::Ordering::Equal => assumed(grid),
    }
}
