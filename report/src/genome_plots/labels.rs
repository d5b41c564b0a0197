//! Names the highest points of a figure, where a name covers no other name and no named point.

use crate::numbers::Pixels;
use crate::text::{WINDOWS, text_width};

/// In pixels.
const LINE_HEIGHT: f32 = 12.0;

pub(super) struct Named {
    /// `response` or `covariate`, and its column: where a click leads.
    pub(super) leads_to: (&'static str, usize),
    pub(super) text: String,
    /// A share of the width.
    pub(super) across: f32,
    pub(super) y: f32,
}

/// Where a name may stand, relative to its point.
pub(super) struct Spot {
    pub(super) anchor: &'static str,
    /// The share of the name that lies before its anchor.
    before: f32,
    /// In pixels.
    pub(super) shift: [f32; 2],
}

pub(super) const ABOVE: Spot = Spot { anchor: "middle", before: 0.5, shift: [0.0, -9.0] };
pub(super) const RIGHT: Spot = Spot { anchor: "start", before: 0.0, shift: [6.0, 0.0] };
pub(super) const LEFT: Spot = Spot { anchor: "end", before: 1.0, shift: [-6.0, 0.0] };

pub(super) struct Label {
    pub(super) window: &'static str,
    pub(super) leads_to: (&'static str, usize),
    pub(super) text: String,
    pub(super) percent: f32,
    pub(super) y: Pixels,
    pub(super) spot: &'static Spot,
}

/// For each width of window. Earlier points and earlier spots are tried first.
pub(super) fn place(points: &[Named], spots: &'static [Spot]) -> Vec<Label> {
    let mut labels = Vec::new();
    for (window, width) in WINDOWS {
        // The left, the right and the middle of each line of text.
        let mut taken = Vec::<[f32; 3]>::new();
        for point in points {
            let length = text_width(&point.text, 11.0);
            let area = |spot: &Spot| {
                let left = point.across * width + spot.shift[0] - spot.before * length;
                [left - 2.0, left + length + 2.0, point.y + spot.shift[1]]
            };
            let is_free = |spot: &&Spot| {
                let [left, right, y] = area(spot);
                let misses = |[from, to, at]: [f32; 3], reach: f32| {
                    to < left || right < from || (y - at).abs() >= reach
                };
                let dot = |other: &Named| [other.across * width, other.across * width, other.y];
                (left >= -8.0 && right <= width + 8.0)
                    && taken.iter().all(|&other| misses(other, LINE_HEIGHT))
                    && points.iter().all(|other| misses(dot(other), LINE_HEIGHT / 2.0 + 1.0))
            };
            let Some(spot) = spots.iter().find(is_free) else { continue };
            taken.push(area(spot));
            labels.push(Label {
                window,
                leads_to: point.leads_to,
                text: point.text.clone(),
                percent: 100.0 * point.across,
                y: Pixels(point.y + spot.shift[1]),
                spot,
            });
        }
    }
    labels
}
