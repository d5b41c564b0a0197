//! The criterion over each grid of penalties, with the point that was chosen.

use std::fmt::{self, Formatter};

use amcr_common::wording::grouped;
use amcr_common::{Axis, Surface};

use super::nothing;
use crate::report::Report;
use crate::report::markup::{Escaped, Pixels, Rounded};

/// Of the plotting area, which is square.
const SIDE: f32 = 266.0;
/// From the least value to the greatest.
const RAMP: [[f32; 3]; 5] = [
    [253.0, 246.0, 205.0],
    [168.0, 219.0, 180.0],
    [72.0, 170.0, 190.0],
    [38.0, 98.0, 160.0],
    [22.0, 38.0, 84.0],
];

pub(super) fn section(Report { findings, .. }: &Report, f: &mut Formatter) -> fmt::Result {
    let surfaces = &findings.results.fit.tuning.surfaces;
    if surfaces.is_empty() {
        return nothing("Nothing was tuned: the penalties were given.", f);
    }
    for surface in surfaces.iter().filter(|surface| surface.is_at_weakest_penalty()) {
        writeln!(
            f,
            r#"<p class="warning"><b>{}: the weakest penalty of the grid was chosen.</b> A weaker one
might do better still, so the grid may have set how much was selected.</p>"#,
            Escaped(&capitalised(&surface.step))
        )?;
    }
    writeln!(f, r#"<figure><div class="panels">"#)?;
    surfaces.iter().try_for_each(|surface| panel(surface, f))?;
    writeln!(
        f,
        "<figcaption>Lower is better, and the ring marks the choice. Penalties weaken away from the
lower left corner, so more is selected. The scale gives the criterion above its least value,
stretched near zero.</figcaption></div></figure>"
    )
}

fn panel(surface: &Surface, f: &mut Formatter) -> fmt::Result {
    let (across, up) = match &surface.axes[..] {
        [across] => (across, None),
        [across, up] => (across, Some(up)),
        _ => return Ok(()),
    };
    let rows = up.map_or(1, |axis| axis.values.len());
    let (column, row) = (surface.chosen / rows, surface.chosen % rows);
    let choice = |axis: &Axis, at: usize| format!("{} = {}", axis.name, value(axis.values[at]));
    let choices: Vec<_> =
        [choice(across, column)].into_iter().chain(up.map(|up| choice(up, row))).collect();
    writeln!(
        f,
        r#"<div><h3>{}</h3><p class="note">Chosen by {}: {}</p><svg viewBox="-68 -10 420 322" role="img" aria-label="The tuning criterion">"#,
        Escaped(&capitalised(&surface.step)),
        Escaped(surface.criterion),
        Escaped(&choices.join(", "))
    )?;

    let scale = Scale::of(&surface.values);
    let ring = match up {
        Some(up) => {
            heat_map(surface, &scale, [across.values.len(), rows], f)?;
            for (y, label) in axis_ticks(up) {
                writeln!(
                    f,
                    r#"<text class="left" x="-6" y="{}">{label}</text>"#,
                    Pixels(SIDE - y)
                )?;
            }
            SIDE - middle(row, rows)
        }
        None => {
            curve(surface, &scale, f)?;
            scale.height(surface.values[surface.chosen])
        }
    };
    for (x, label) in axis_ticks(across) {
        writeln!(f, r#"<text class="below" x="{}" y="{}">{label}</text>"#, Pixels(x), SIDE + 16.0)?;
    }
    writeln!(
        f,
        r#"<rect class="frame" width="{SIDE}" height="{SIDE}"/><circle class="chosen" cx="{}" cy="{}" r="7"/>
<text class="title" x="{half}" y="{}">{}</text><text class="title" transform="rotate(-90)" x="-{half}" y="-55">{}</text></svg></div>"#,
        Pixels(middle(column, across.values.len())),
        Pixels(ring),
        SIDE + 36.0,
        Escaped(&capitalised(across.name)),
        Escaped(&capitalised(up.map_or("criterion above its least", |axis| axis.name))),
        half = SIDE / 2.0
    )
}

fn heat_map(
    surface: &Surface,
    scale: &Scale,
    [columns, rows]: [usize; 2],
    f: &mut Formatter,
) -> fmt::Result {
    writeln!(
        f,
        r#"<svg width="{SIDE}" height="{SIDE}" viewBox="0 0 {columns} {rows}" preserveAspectRatio="none" shape-rendering="crispEdges">"#
    )?;
    for (at, &value) in surface.values.iter().enumerate().filter(|(_, value)| value.is_finite()) {
        let (x, y, colour) = (at / rows, rows - 1 - at % rows, colour(scale.share(value)));
        write!(f, r#"<path d="M{x} {y}h1v1h-1z" fill="{colour}"/>"#)?;
    }
    writeln!(
        f,
        r#"</svg><svg x="{}" width="10" height="{SIDE}" viewBox="0 0 1 38" preserveAspectRatio="none" shape-rendering="crispEdges">"#,
        SIDE + 12.0
    )?;
    for y in 0..38 {
        write!(f, r#"<path d="M0 {y}h1v1h-1z" fill="{}"/>"#, colour(1.0 - y as f32 / 37.0))?;
    }
    writeln!(f, "</svg>")?;
    for (y, label) in scale.ticks() {
        writeln!(f, r#"<text class="right" x="{}" y="{y}">{label}</text>"#, SIDE + 27.0)?;
    }
    Ok(())
}

fn curve(surface: &Surface, scale: &Scale, f: &mut Formatter) -> fmt::Result {
    for (y, label) in scale.ticks() {
        write!(f, r#"<line class="grid" x2="{SIDE}" y1="{y}" y2="{y}"/>"#)?;
        writeln!(f, r#"<text class="left" x="-6" y="{y}">{label}</text>"#)?;
    }
    write!(f, r#"<polyline class="curve" points=""#)?;
    for (at, &value) in surface.values.iter().enumerate().filter(|(_, value)| value.is_finite()) {
        write!(f, "{},{} ", Pixels(middle(at, surface.values.len())), Pixels(scale.height(value)))?;
    }
    writeln!(f, r#""/>"#)
}

/// The square root of the excess over the least value: far corners would otherwise flatten the valley.
struct Scale {
    least: f64,
    range: f64,
}

impl Scale {
    fn of(values: &[f64]) -> Self {
        let finite = || values.iter().copied().filter(|value| value.is_finite());
        let least = finite().reduce(f64::min).unwrap_or(0.0);
        Self { least, range: finite().reduce(f64::max).unwrap_or(0.0) - least }
    }

    fn share(&self, value: f64) -> f32 {
        if self.range > 0.0 {
            ((value - self.least) / self.range).sqrt().min(1.0) as f32
        } else {
            0.0
        }
    }

    fn height(&self, value: f64) -> f32 {
        SIDE - 8.0 - (SIDE - 16.0) * self.share(value)
    }

    /// Zero, and the powers of ten that stand clear of it.
    fn ticks(&self) -> impl Iterator<Item = (Pixels, String)> {
        let highest = self.range.log10().floor() as i32;
        let powers = (0..3)
            .map(move |i| 10_f64.powi(highest.saturating_sub(i)))
            .filter(|power| self.share(self.least + power) > 0.06);
        (powers.chain([0.0]))
            .map(|excess| (Pixels(self.height(self.least + excess)), value(excess)))
    }
}

fn colour(share: f32) -> String {
    let along = share * (RAMP.len() - 1) as f32;
    let from = (along as usize).min(RAMP.len() - 2);
    let [r, g, b] = [0, 1, 2].map(|i| {
        (RAMP[from][i] + (along - from as f32) * (RAMP[from + 1][i] - RAMP[from][i])) as u8
    });
    format!("#{r:02x}{g:02x}{b:02x}")
}

/// Of one of `count` equal cells along a side.
fn middle(at: usize, count: usize) -> f32 {
    SIDE * (at as f32 + 0.5) / count as f32
}

fn axis_ticks(axis: &Axis) -> impl Iterator<Item = (f32, String)> {
    let count = axis.values.len();
    let is_roomy =
        axis.values.iter().step_by(count.div_ceil(7).max(1)).all(|&at| value(at).len() <= 5);
    let shown = (0..count).step_by(count.div_ceil(if is_roomy { 7 } else { 5 }).max(1));
    shown.map(move |at| (middle(at, count), value(axis.values[at])))
}

/// Without the zeros that rounding leaves.
fn value(value: f64) -> String {
    if value.is_infinite() {
        return "∞".to_owned();
    }
    if (1e3..1e7).contains(&value) {
        return grouped(value.round() as usize);
    }
    let text = Rounded(value).to_string();
    let (digits, exponent) = text.split_at(text.find('e').unwrap_or(text.len()));
    let digits = match digits.contains('.') {
        true => digits.trim_end_matches('0').trim_end_matches('.'),
        false => digits,
    };
    format!("{digits}{exponent}")
}

fn capitalised(text: &str) -> String {
    text.chars().take(1).flat_map(char::to_uppercase).chain(text.chars().skip(1)).collect()
}
