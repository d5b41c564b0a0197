//! Two figures over the covariates in input order: responses per covariate, and the map of B.
//!
//! Places across are percentages, so the marks stretch with the window and the text does not.

use std::fmt::{self, Formatter};

use amcr_common::wording::grouped;

use super::nothing;
use crate::report::Report;
use crate::report::findings::{Findings, largest};
use crate::report::markup::{Escaped, Pixels, shortened, text_width};

const PEAKS_HEIGHT: f32 = 170.0;
const MOST_PEAKS: usize = 800;
/// Columns and rows of the map.
const MOST_CELLS: [usize; 2] = [200, 130];
/// Up to this many, the map's rows are named.
const NAMED_ROWS: usize = 40;
/// The weakest standardised effect of each shade after the first.
const STEPS: [f64; 3] = [0.2, 0.4, 0.6];
/// From the strongest negative effect to the strongest positive.
const SHADES: [&str; 8] =
    ["#0b3a6b", "#2470b3", "#62a3d4", "#aecfe8", "#f5bfa8", "#e8876a", "#c8452c", "#7a1710"];

pub(super) fn section(Report { findings, .. }: &Report, f: &mut Formatter) -> fmt::Result {
    if findings.coefficients.is_empty() {
        return nothing("No effects were selected, so there are no hotspots and B is zero.", f);
    }
    let (p, q) = (findings.reach.len(), findings.degrees.len());
    let class = if q <= NAMED_ROWS { "plots named" } else { "plots" };
    writeln!(f, r#"<figure><div class="{class}"><h3>Responses per covariate</h3>"#)?;
    peaks(findings, f)?;
    writeln!(f, "<h3>The map of B: responses down, covariates across</h3>")?;
    map(findings, f)?;
    write!(f, r#"<p class="axis-title">Covariates, in the order of the input</p></div>"#)?;
    legend(f)?;
    write!(
        f,
        "<figcaption>A tall line above, and a column of marks below, is a hotspot: one covariate with an
effect on many responses. If both inputs are in genome order, local effects lie along the diagonal."
    )?;
    if p > MOST_PEAKS {
        write!(
            f,
            " A line is the tallest of up to {} adjacent covariates.",
            grouped(p.div_ceil(MOST_PEAKS))
        )?;
    }
    if p > MOST_CELLS[0] || q > MOST_CELLS[1] {
        write!(
            f,
            " A mark is the strongest effect in a block of up to {} × {} (covariates × responses).",
            grouped(p.div_ceil(MOST_CELLS[0])),
            grouped(q.div_ceil(MOST_CELLS[1]))
        )?;
    }
    writeln!(f, "</figcaption></figure>")
}

fn peaks(findings: &Findings, f: &mut Formatter) -> fmt::Result {
    let (reach, p) = (&findings.reach, findings.reach.len());
    let bins = p.min(MOST_PEAKS);
    let mut tallest = vec![0; bins];
    for (j, &count) in reach.iter().enumerate() {
        tallest[j * bins / p] = count.max(tallest[j * bins / p]);
    }
    let most = reach.iter().copied().max().unwrap_or(1);
    let y = |count: usize| PEAKS_HEIGHT - (PEAKS_HEIGHT - 20.0) * count as f32 / most as f32;

    writeln!(
        f,
        r#"<svg height="{PEAKS_HEIGHT}" role="img" aria-label="Responses per covariate">"#
    )?;
    for count in [0].into_iter().chain(ticks(most, 4)) {
        let y = Pixels(y(count));
        write!(f, r#"<line class="grid" x2="100%" y1="{y}" y2="{y}"/>"#)?;
        writeln!(f, r#"<text class="left" x="-7" y="{y}">{}</text>"#, grouped(count))?;
    }
    write!(
        f,
        r#"<svg viewBox="-0.5 0 {bins} {PEAKS_HEIGHT}" preserveAspectRatio="none" overflow="visible"><path class="peaks {}" d=""#,
        if bins <= 100 { "few" } else { "many" }
    )?;
    for (bin, &count) in tallest.iter().enumerate().filter(|(_, count)| **count > 0) {
        write!(f, "M{bin} {PEAKS_HEIGHT}V{}", Pixels(y(count)))?;
    }
    writeln!(f, r#""/></svg>"#)?;

    // Names are placed for the narrowest plot of each kind of window.
    for (class, width) in [("wide", 770.0), ("medium", 540.0), ("narrow", 220.0)] {
        let mut taken: Vec<[f32; 3]> = Vec::new();
        for j in largest(reach, 10).into_iter().filter(|&j| reach[j] > 1) {
            let name = shortened(&findings.results.covariates[j], 22);
            let across = ((j * bins / p) as f32 + 0.5) / bins as f32;
            let (length, y) = ((text_width(&name, 11.0) + 6.0) / width, y(reach[j]) - 5.0);
            let under = |[from, to]: [f32; 2]| {
                &tallest[(from * bins as f32) as usize..((to * bins as f32) as usize).min(bins)]
            };
            let spot = [("middle", 0.5), ("start", 0.0), ("end", 1.0)]
                .map(|(anchor, share)| (anchor, across - share * length))
                .map(|(anchor, from)| (anchor, [from, from + length]))
                .into_iter()
                .find(|&(_, [from, to])| {
                    (from >= 0.0 && to <= 1.0)
                        && under([from, to]).iter().all(|&count| count <= reach[j])
                        && taken.iter().all(|at| at[1] < from || to < at[0] || y - at[2] > 13.0)
                });
            let Some((anchor, [from, to])) = spot else { continue };
            taken.push([from, to, y]);
            writeln!(
                f,
                r#"<text class="peak {class}" data-covariate="{j}" x="{:.2}%" y="{}" text-anchor="{anchor}">{}</text>"#,
                100.0 * across,
                Pixels(y),
                Escaped(&name)
            )?;
        }
    }
    writeln!(f, "</svg>")
}

fn map(findings: &Findings, f: &mut Formatter) -> fmt::Result {
    let (p, q) = (findings.reach.len(), findings.degrees.len());
    let (columns, rows) = (p.min(MOST_CELLS[0]), q.min(MOST_CELLS[1]));
    let mut cells = vec![0.0_f64; columns * rows];
    for coefficient in &findings.coefficients {
        let (column, row) = (coefficient.covariate * columns / p, coefficient.response * rows / q);
        let cell = &mut cells[row * columns + column];
        if coefficient.standardised.abs() > cell.abs() {
            *cell = coefficient.standardised;
        }
    }

    let height = if q <= NAMED_ROWS { 14 * rows } else { rows * (520 / rows) };
    writeln!(f, r#"<svg class="map" height="{height}" role="img" aria-label="The map of B">"#)?;
    writeln!(
        f,
        r#"<svg viewBox="0 0 {columns} {rows}" preserveAspectRatio="none" shape-rendering="crispEdges">"#
    )?;
    let mut marks = SHADES.map(|_| Vec::new());
    for (at, &value) in cells.iter().enumerate().filter(|(_, value)| **value != 0.0) {
        let strength = STEPS.iter().filter(|&&step| value.abs() >= step).count();
        marks[if value < 0.0 { 3 - strength } else { 4 + strength }].push(at);
    }
    for (shade, marks) in SHADES.iter().zip(marks) {
        write!(f, r#"<path fill="{shade}" stroke="{shade}" d=""#)?;
        marks.iter().try_for_each(|at| write!(f, "M{} {}h1v1h-1z", at % columns, at / columns))?;
        writeln!(f, r#""/>"#)?;
    }
    writeln!(f, r#"</svg><rect class="frame" width="100%" height="100%"/>"#)?;

    let down = |k: usize| Pixels(height as f32 * (k as f32 + 0.5) / q as f32);
    if q <= NAMED_ROWS {
        for (k, name) in findings.results.responses.iter().enumerate() {
            let (y, name) = (down(k), shortened(name, 15));
            let name = Escaped(&name);
            writeln!(f, r#"<text class="left" data-response="{k}" x="-7" y="{y}">{name}</text>"#)?;
        }
    } else {
        for k in ticks(q, 6) {
            writeln!(f, r#"<text class="left" x="-7" y="{}">{}</text>"#, down(k - 1), grouped(k))?;
        }
    }
    for j in ticks(p, 5) {
        let x = format!("{:.2}%", 100.0 * (j as f32 - 0.5) / p as f32);
        write!(f, r#"<line class="frame" x1="{x}" x2="{x}" y1="{height}" y2="{}"/>"#, height + 4)?;
        writeln!(f, r#"<text class="below" x="{x}" y="{}">{}</text>"#, height + 16, grouped(j))?;
    }
    writeln!(f, "</svg>")
}

fn legend(f: &mut Formatter) -> fmt::Result {
    write!(f, r#"<p class="legend">Standardised effect <svg width="256" height="28">"#)?;
    for (shade, x) in SHADES.iter().zip((0..).step_by(32)) {
        write!(f, r#"<rect x="{x}" width="32" height="11" fill="{shade}"/>"#)?;
    }
    let negative = STEPS.iter().rev().map(|step| format!("−{step}"));
    let labels = negative.chain(["0".to_owned()]).chain(STEPS.map(|step| format!("+{step}")));
    for (label, x) in labels.zip((32..).step_by(32)) {
        write!(f, r#"<text class="below" x="{x}" y="24">{label}</text>"#)?;
    }
    writeln!(f, "</svg></p>")
}

/// Round numbers up to `end`, no more than `most` of them.
fn ticks(end: usize, most: usize) -> impl Iterator<Item = usize> {
    let mut steps = (0..).flat_map(|power| [1, 2, 5].map(|digit| digit * 10_usize.pow(power)));
    let step = steps.find(|step| end / step <= most).unwrap_or(end);
    (step..=end).step_by(step)
}
