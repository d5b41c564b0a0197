//! Two figures over the covariates in input order: responses per covariate, and the map of B.
//!
//! Places across are percentages, so the marks stretch with the window and the text does not.

use std::borrow::Cow;

use askama::{Result, Template};

use crate::filters;
use crate::findings::{Findings, largest};
use crate::numbers::Pixels;
use crate::report::Report;
use crate::text::{WINDOWS, shortened, text_width};
use crate::ticks::round_counts;

const PEAKS_HEIGHT: f32 = 170.0;
const MOST_PEAKS: usize = 800;
/// Columns and rows of the map.
const MOST_CELLS: [usize; 2] = [200, 130];
/// Up to this many, the map's rows are named.
const NAMED_ROWS: usize = 40;
/// The weakest standardised effect of each shade after the first.
const THRESHOLDS: [f64; 3] = [0.2, 0.4, 0.6];
/// From the strongest negative effect to the strongest positive.
const SHADES: [&str; 8] =
    ["#0b3a6b", "#2470b3", "#62a3d4", "#aecfe8", "#f5bfa8", "#e8876a", "#c8452c", "#7a1710"];

#[derive(Template)]
#[template(path = "page/sections/hotspots.html")]
struct Hotspots<'a> {
    /// `None` if no effect was selected.
    figures: Option<(Peaks<'a>, Map<'a>)>,
    units: Option<&'a str>,
    has_trans_tests: bool,
}

pub(super) fn render(Report { findings, .. }: &Report) -> Result<String> {
    let has_effects = !findings.coefficients.is_empty();
    let figures = has_effects.then(|| (Peaks::new(findings), Map::new(findings)));
    Hotspots {
        figures,
        units: findings.description.units,
        has_trans_tests: findings.has_trans_tests(),
    }
    .render()
}

/// Responses per covariate. Adjacent covariates share a bin, and a line shows the tallest of them.
struct Peaks<'a> {
    bins: usize,
    covariates_per_bin: usize,
    /// A number of responses, and its y.
    ticks: Vec<(usize, Pixels)>,
    /// A bin, and the y of the top of its line.
    lines: Vec<(usize, Pixels)>,
    names: Vec<PeakName<'a>>,
}

struct PeakName<'a> {
    window: &'static str,
    covariate: usize,
    text: Cow<'a, str>,
    percent_across: f32,
    y: Pixels,
    anchor: &'static str,
}

impl<'a> Peaks<'a> {
    fn new(findings: &Findings<'a>) -> Self {
        let (reach, p) = (&findings.counts.reach, findings.counts.reach.len());
        let bins = p.min(MOST_PEAKS);
        let mut tallest = vec![0; bins];
        for (j, &count) in reach.iter().enumerate() {
            tallest[j * bins / p] = count.max(tallest[j * bins / p]);
        }
        let most = reach.iter().copied().max().unwrap_or(1);
        let y = |count: usize| PEAKS_HEIGHT - (PEAKS_HEIGHT - 20.0) * count as f32 / most as f32;
        Self {
            bins,
            covariates_per_bin: p.div_ceil(MOST_PEAKS),
            ticks: ([0].into_iter().chain(round_counts(most, 4)))
                .map(|count| (count, Pixels(y(count))))
                .collect(),
            lines: (tallest.iter().enumerate().filter(|(_, count)| **count > 0))
                .map(|(bin, &count)| (bin, Pixels(y(count))))
                .collect(),
            names: WINDOWS.iter().flat_map(|&at| peak_names(findings, &tallest, y, at)).collect(),
        }
    }
}

/// Names the tallest lines, where a name covers neither a taller line nor another name.
fn peak_names<'a>(
    findings: &Findings<'a>,
    tallest: &[usize],
    y: impl Fn(usize) -> f32,
    (window, width): (&'static str, f32),
) -> Vec<PeakName<'a>> {
    let (reach, bins) = (&findings.counts.reach, tallest.len());
    let under = |[from, to]: [f32; 2]| {
        &tallest[(from * bins as f32) as usize..((to * bins as f32) as usize).min(bins)]
    };
    let (mut names, mut taken) = (Vec::new(), Vec::<[f32; 3]>::new());
    for covariate in largest(reach, 10).into_iter().filter(|&j| reach[j] > 1) {
        let text = shortened(&findings.description.covariates[covariate], 22);
        let across = ((covariate * bins / reach.len()) as f32 + 0.5) / bins as f32;
        let (length, y) = ((text_width(&text, 11.0) + 6.0) / width, y(reach[covariate]) - 5.0);
        let spot = [("middle", 0.5), ("start", 0.0), ("end", 1.0)]
            .map(|(anchor, share)| (anchor, across - share * length))
            .map(|(anchor, from)| (anchor, [from, from + length]))
            .into_iter()
            .find(|&(_, [from, to])| {
                (from >= 0.0 && to <= 1.0)
                    && under([from, to]).iter().all(|&count| count <= reach[covariate])
                    && taken.iter().all(|at| at[1] < from || to < at[0] || y - at[2] > 13.0)
            });
        let Some((anchor, [from, to])) = spot else { continue };
        taken.push([from, to, y]);
        let (percent_across, y) = (100.0 * across, Pixels(y));
        names.push(PeakName { window, covariate, text, percent_across, y, anchor });
    }
    names
}

/// The map of B. A cell shows the strongest effect in a block of covariates and responses.
struct Map<'a> {
    columns: usize,
    rows: usize,
    height: usize,
    covariates_per_cell: usize,
    responses_per_cell: usize,
    /// Each shade, with the column and row of its cells.
    marks: [(&'static str, Vec<(usize, usize)>); 8],
    /// The name of every response, if there are few enough, and its y.
    row_names: Vec<(&'a str, Pixels)>,
    /// Otherwise, some of their numbers.
    row_ticks: Vec<(usize, Pixels)>,
    /// The number of a covariate, and its percentage of the way across.
    column_ticks: Vec<(usize, f32)>,
}

impl<'a> Map<'a> {
    fn new(findings: &Findings<'a>) -> Self {
        let responses = findings.description.responses;
        let (p, q) = (findings.description.covariates.len(), responses.len());
        let (columns, rows) = (p.min(MOST_CELLS[0]), q.min(MOST_CELLS[1]));
        let mut cells = vec![0.0_f64; columns * rows];
        for coefficient in &findings.coefficients {
            let (column, row) =
                (coefficient.covariate * columns / p, coefficient.response * rows / q);
            let cell = &mut cells[row * columns + column];
            if coefficient.standardised.abs() > cell.abs() {
                *cell = coefficient.standardised;
            }
        }
        let mut marks = SHADES.map(|shade| (shade, Vec::new()));
        for (at, &value) in cells.iter().enumerate().filter(|(_, value)| **value != 0.0) {
            let strength = THRESHOLDS.iter().filter(|&&least| value.abs() >= least).count();
            let shade = if value < 0.0 { 3 - strength } else { 4 + strength };
            marks[shade].1.push((at % columns, at / columns));
        }

        let height = if q <= NAMED_ROWS { 14 * rows } else { rows * (520 / rows) };
        let y = |k: usize| Pixels(height as f32 * (k as f32 + 0.5) / q as f32);
        let (row_names, row_ticks) = if q <= NAMED_ROWS {
            ((0..q).map(|k| (responses[k].as_str(), y(k))).collect(), Vec::new())
        } else {
            (Vec::new(), round_counts(q, 6).map(|number| (number, y(number - 1))).collect())
        };
        Self {
            columns,
            rows,
            height,
            covariates_per_cell: p.div_ceil(MOST_CELLS[0]),
            responses_per_cell: q.div_ceil(MOST_CELLS[1]),
            marks,
            row_names,
            row_ticks,
            column_ticks: round_counts(p, 5)
                .map(|j| (j, 100.0 * (j as f32 - 0.5) / p as f32))
                .collect(),
        }
    }
}
