//! The scores of the pairs against the standard normal, with counts on a logarithmic scale.

use std::f64::consts::TAU;

use amcr_common::inference::ScoreDistribution;
use askama::Template;

use crate::filters;
use crate::numbers::Pixels;
use crate::ticks::{Tick, narrow_label};

/// Of the frame.
const WIDTH: f32 = 336.0;
const HEIGHT: f32 = 250.0;
/// The count at the foot of the frame. It is below 1, so that a single pair has a bar.
const FLOOR: f64 = 0.4;
const BIN: f64 = ScoreDistribution::BIN;
const REACH: f64 = ScoreDistribution::REACH;
const CURVE_STEPS: i32 = 40;

#[derive(Template)]
#[template(path = "page/histogram.svg")]
pub(super) struct Histogram {
    bars: Vec<Bar>,
    curve: Vec<[Pixels; 2]>,
    /// The x of the cutoff below zero and of that above it.
    cutoffs: Option<[f32; 2]>,
    ticks_across: Vec<Tick>,
    ticks_up: Vec<Tick>,
}

struct Bar {
    x: Pixels,
    y: Pixels,
    height: Pixels,
    /// Its scores, in words.
    range: String,
    count: usize,
}

impl Histogram {
    /// A cutoff beyond the ends of the plot is not drawn.
    pub(super) fn new(counts: &[u64], cutoff: Option<f64>) -> Self {
        let normal_peak = counts.iter().sum::<u64>() as f64 * BIN / TAU.sqrt();
        let highest = normal_peak.max(counts.iter().copied().max().unwrap_or(0) as f64);
        let ceiling = 2.0 * highest.max(5.0);
        let y_of = |count: f64| HEIGHT * (1.0 - (count / FLOOR).log(ceiling / FLOOR)) as f32;

        let bar = |(bin, &count): (usize, &u64)| {
            let (low, y) = (bin as f64 * BIN - REACH, y_of(count as f64));
            let [from, to] = [low, low + BIN].map(narrow_label);
            let range = match bin {
                0 => format!("Below {to}"),
                _ if bin + 1 == counts.len() => format!("Above {from}"),
                _ => format!("{from} to {to}"),
            };
            let (x, height) = (Pixels(x_of(low)), Pixels(HEIGHT - y));
            Bar { x, y: Pixels(y), height, range, count: count as usize }
        };

        // The curve ends where it meets the foot of the frame.
        let last_score = (2.0 * (normal_peak / FLOOR).max(1.0).ln()).sqrt().min(REACH);
        let point = |step: i32| {
            let score = last_score * f64::from(step) / f64::from(CURVE_STEPS);
            let count = normal_peak * (-score * score / 2.0).exp();
            [x_of(score), y_of(count.max(FLOOR))].map(Pixels)
        };

        let decades = ceiling.log10() as usize;
        let powers = (0..=decades).step_by(decades / 8 + 1).map(|power| 10_f64.powi(power as i32));
        let tick = |at: f32, value: f64| Tick { at: Pixels(at), label: narrow_label(value) };
        let scores = (-4..=4).map(|quarter| f64::from(quarter) * REACH / 4.0);
        Self {
            bars: counts.iter().enumerate().filter(|(_, count)| **count > 0).map(bar).collect(),
            curve: (-CURVE_STEPS..=CURVE_STEPS).map(point).collect(),
            cutoffs: cutoff.filter(|&score| score <= REACH).map(|score| [-score, score].map(x_of)),
            ticks_across: scores.map(|score| tick(x_of(score), score)).collect(),
            ticks_up: powers.map(|count| tick(y_of(count), count)).collect(),
        }
    }

    pub(super) fn has_cutoff(&self) -> bool {
        self.cutoffs.is_some()
    }
}

fn x_of(score: f64) -> f32 {
    WIDTH * ((score + REACH) / (2.0 * REACH)) as f32
}
