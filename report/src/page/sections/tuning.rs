//! The criterion over each grid of penalties, with the point that was chosen.

use amcr_common::{Axis, Surface};
use askama::{Result, Template};

use crate::filters;
use crate::numbers::Pixels;
use crate::report::Report;
use crate::ticks::{Tick, label};

/// Of the plotting area, which is square.
const SIDE: f32 = 266.0;
/// The bands of colour in the key beside a heat map.
const KEY_BANDS: usize = 38;
/// From the least value to the greatest.
const RAMP: [[f32; 3]; 5] = [
    [253.0, 246.0, 205.0],
    [168.0, 219.0, 180.0],
    [72.0, 170.0, 190.0],
    [38.0, 98.0, 160.0],
    [22.0, 38.0, 84.0],
];

#[derive(Template)]
#[template(path = "page/sections/tuning.html")]
struct Tuning<'a> {
    is_tuned: bool,
    /// The steps of the method that chose the weakest penalty of their grid.
    at_weakest_penalty: Vec<&'a str>,
    panels: Vec<Panel<'a>>,
}

pub(super) fn render(Report { findings, .. }: &Report) -> Result<String> {
    let surfaces = &findings.description.fit.tuning.surfaces;
    let at_weakest = surfaces.iter().filter(|surface| surface.is_at_weakest_penalty());
    Tuning {
        is_tuned: !surfaces.is_empty(),
        at_weakest_penalty: at_weakest.map(|surface| surface.step.as_str()).collect(),
        panels: surfaces.iter().filter_map(Panel::new).collect(),
    }
    .render()
}

struct Panel<'a> {
    step: &'a str,
    criterion: &'a str,
    across: PlottedAxis,
    plot: Plot,
    criterion_ticks: Vec<Tick>,
    /// The x and y of the point that was chosen.
    chosen: [Pixels; 2],
}

enum Plot {
    /// Over one axis: the x and y of each point.
    Curve(Vec<[Pixels; 2]>),
    HeatMap(HeatMap),
}

struct HeatMap {
    up: PlottedAxis,
    /// The column, the row from the top, and the colour.
    cells: Vec<(usize, usize, String)>,
    /// The colours of the key, from the top.
    key: Vec<String>,
}

struct PlottedAxis {
    name: &'static str,
    points: usize,
    chosen_value: String,
    ticks: Vec<Tick>,
}

impl<'a> Panel<'a> {
    /// `None` unless the grid has one axis or two.
    fn new(surface: &'a Surface) -> Option<Self> {
        let (across, up) = match &surface.axes[..] {
            [across] => (across, None),
            [across, up] => (across, Some(up)),
            _ => return None,
        };
        let (columns, rows) = (across.values.len(), up.map_or(1, |axis| axis.values.len()));
        let (column, row) = (surface.chosen / rows, surface.chosen % rows);
        let scale = Scale::of(&surface.values);
        let finite = surface.values.iter().copied().enumerate().filter(|(_, v)| v.is_finite());
        let (plot, chosen_y) = match up {
            Some(up) => {
                let cell =
                    |(at, value)| (at / rows, rows - 1 - at % rows, colour(scale.share(value)));
                let band = |band| colour(1.0 - band as f32 / (KEY_BANDS - 1) as f32);
                let map = HeatMap {
                    up: PlottedAxis::new(up, row, |along| SIDE - along),
                    cells: finite.map(cell).collect(),
                    key: (0..KEY_BANDS).map(band).collect(),
                };
                (Plot::HeatMap(map), SIDE - middle(row, rows))
            }
            None => {
                let point = |(at, value)| [middle(at, columns), scale.height(value)].map(Pixels);
                let chosen_y = scale.height(surface.values[surface.chosen]);
                (Plot::Curve(finite.map(point).collect()), chosen_y)
            }
        };
        Some(Self {
            step: &surface.step,
            criterion: surface.criterion,
            across: PlottedAxis::new(across, column, |along| along),
            plot,
            criterion_ticks: scale.ticks().collect(),
            chosen: [middle(column, columns), chosen_y].map(Pixels),
        })
    }
}

impl PlottedAxis {
    /// `coordinate` turns a distance along the axis into an x or a y.
    fn new(axis: &Axis, chosen: usize, coordinate: fn(f32) -> f32) -> Self {
        let points = axis.values.len();
        let at_most = |ticks: usize| (0..points).step_by(points.div_ceil(ticks).max(1));
        let is_roomy = at_most(7).all(|at| label(axis.values[at]).len() <= 5);
        let tick = |at: usize| Tick {
            at: Pixels(coordinate(middle(at, points))),
            label: label(axis.values[at]),
        };
        let ticks = at_most(if is_roomy { 7 } else { 5 }).map(tick).collect();
        Self { name: axis.name, points, chosen_value: label(axis.values[chosen]), ticks }
    }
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
    fn ticks(&self) -> impl Iterator<Item = Tick> {
        let highest = self.range.log10().floor() as i32;
        let powers = (0..3)
            .map(move |i| 10_f64.powi(highest.saturating_sub(i)))
            .filter(|power| self.share(self.least + power) > 0.06);
        (powers.chain([0.0])).map(|excess| Tick {
            at: Pixels(self.height(self.least + excess)),
            label: label(excess),
        })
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
