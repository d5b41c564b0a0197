//! One plot: its frame, its ticks, and as many samples as its bytes allow.

use std::collections::HashSet;

use askama::{Result, Template};

use super::marks::{Mark, Marks};
use super::scale::Scale;
use super::thinning::{Point, most_telling_first};
use crate::filters;
use crate::numbers::Pixels;
use crate::ticks::Tick;

/// Between the frame and the outermost points.
const MARGIN: f32 = 9.0;
/// Unmarked samples get bytes in proportion to their number, so that a marked minority does not look
/// like the whole study. Below the least, their outliers would go; above the most, too many marks.
const LEAST_SHARE_FOR_UNMARKED: f64 = 0.2;
const MOST_SHARE_FOR_UNMARKED: f64 = 0.75;
/// In characters.
const LONGEST_ID: usize = 80;

#[derive(Template)]
#[template(path = "scatter/plot.svg")]
pub(crate) struct Plot {
    ticks_across: Vec<Tick>,
    ticks_up: Vec<Tick>,
    unmarked_points: String,
    /// From the bottom to the top.
    layers: Vec<Layer>,
    pub(crate) unmarked: Shown,
    pub(crate) marked: Shown,
    /// How many samples have no value that the scales can hold.
    pub(crate) without_place: usize,
}

/// The marks of one check.
struct Layer {
    code: String,
    look: String,
    points: String,
}

pub(crate) struct Shown {
    pub(crate) drawn: usize,
    pub(crate) all: usize,
}

impl Shown {
    pub(crate) fn is_thinned(&self) -> bool {
        self.drawn < self.all
    }
}

#[derive(Template)]
#[template(path = "scatter/point.svg")]
struct DrawnPoint<'a> {
    x: Pixels,
    y: Pixels,
    mark: Option<&'a Mark<'a>>,
    id: &'a str,
    codes: Vec<&'a str>,
}

impl Plot {
    /// Of the frame.
    pub(crate) const WIDTH: f32 = 336.0;
    pub(crate) const HEIGHT: f32 = 250.0;

    /// The points take no more than `bytes`.
    pub(crate) fn new(
        [across, up]: [Scale; 2],
        ids: &[String],
        marks: &Marks,
        bytes: usize,
    ) -> Result<Self> {
        let point = |sample| {
            Some(Point { sample, place: [across.place_of(sample)?, up.place_of(sample)?] })
        };
        let (marked, unmarked): (Vec<_>, Vec<_>) = (0..ids.len())
            .filter_map(point)
            .partition(|point| marks.naming(point.sample).next().is_some());
        let unmarked = most_telling_first(unmarked);
        let pen = Pen { ids, marks };

        let unmarked_share = (unmarked.len() as f64 / ids.len().max(1) as f64)
            .clamp(LEAST_SHARE_FOR_UNMARKED, MOST_SHARE_FOR_UNMARKED);
        let allowance = (unmarked_share * bytes as f64) as usize;
        let reserved = pen.draw(&unmarked, None, allowance)?.markup.len();
        let mut room = bytes - reserved;

        // A check that names few samples takes its bytes first and lies on top, so that it is not
        // lost among the thousands of another.
        let mut fewest_first: Vec<_> = marks.legend.iter().collect();
        fewest_first.sort_by_key(|mark| mark.samples.len());
        let (mut layers, mut drawn_marked) = (Vec::new(), HashSet::new());
        for mark in fewest_first {
            let points =
                most_telling_first(mark.samples.iter().copied().filter_map(point).collect());
            let share = room / (marks.legend.len() - layers.len());
            let Drawn { markup, count } = pen.draw(&points, Some(mark), share)?;
            room -= markup.len();
            drawn_marked.extend(points[..count].iter().map(|point| point.sample));
            layers.push(Layer { code: mark.code.to_owned(), look: mark.look(), points: markup });
        }
        layers.reverse();

        let Drawn { markup, count } = pen.draw(&unmarked, None, reserved + room)?;
        Ok(Self {
            ticks_across: ticks(&across, x_of),
            ticks_up: ticks(&up, y_of),
            unmarked_points: markup,
            layers,
            unmarked: Shown { drawn: count, all: unmarked.len() },
            marked: Shown { drawn: drawn_marked.len(), all: marked.len() },
            without_place: ids.len() - marked.len() - unmarked.len(),
        })
    }
}

/// Writes points, each with what is shown when the pointer rests on it.
struct Pen<'a> {
    ids: &'a [String],
    marks: &'a Marks<'a>,
}

struct Drawn {
    markup: String,
    count: usize,
}

impl Pen<'_> {
    /// As many of the first points as fit in `bytes`.
    fn draw(&self, points: &[Point], mark: Option<&Mark>, bytes: usize) -> Result<Drawn> {
        let mut drawn = Drawn { markup: String::new(), count: 0 };
        for &Point { sample, place: [across, up] } in points {
            let (id, codes) = (&self.ids[sample], self.marks.naming(sample).collect());
            let markup = DrawnPoint { x: x_of(across), y: y_of(up), mark, id, codes }.render()?;
            if drawn.markup.len() + markup.len() > bytes {
                break;
            }
            drawn.markup += &markup;
            drawn.count += 1;
        }
        Ok(drawn)
    }
}

fn ticks(scale: &Scale, coordinate: fn(f64) -> Pixels) -> Vec<Tick> {
    scale.ticks().into_iter().map(|(place, label)| Tick { at: coordinate(place), label }).collect()
}

fn x_of(place: f64) -> Pixels {
    Pixels(MARGIN + (Plot::WIDTH - 2.0 * MARGIN) * place as f32)
}

fn y_of(place: f64) -> Pixels {
    Pixels(Plot::HEIGHT - MARGIN - (Plot::HEIGHT - 2.0 * MARGIN) * place as f32)
}
