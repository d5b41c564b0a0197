//! The lines, dots and words of the picture, for `network.svg` and for the page.

use std::borrow::Cow;

use askama::Template;

use super::arrangement::{LONGEST_NAME, Picture};
use super::colours::KeyEntry;
use super::geometry::Point;
use crate::filters;
use crate::findings::Findings;
use crate::numbers::Pixels;
use crate::text::shortened;

const INK: &str = "#1f2933";
const LEGEND_HEIGHT: f32 = 44.0;
const KEY_HEIGHT: f32 = 24.0;
/// The partial correlations that the legend shows, and how far across it each stands.
const LEGEND: [(f64, f32); 4] = [(-0.6, 130.0), (-0.2, 238.0), (0.2, 346.0), (0.6, 454.0)];

/// `network.svg`, which says within itself what it leaves out.
#[derive(Template)]
#[template(path = "picture/network.svg")]
pub(crate) struct PictureFile<'a> {
    drawing: Drawing<'a>,
    height: Pixels,
    caption_x: f32,
    caption_y: Pixels,
    /// The page has its own, as text that stays legible when the picture shrinks.
    key: Option<Key>,
}

/// To the colours of the modules.
struct Key {
    left: Pixels,
    baseline: Pixels,
    dots_y: Pixels,
    /// With the x of the dot and of the label.
    entries: Vec<([Pixels; 2], KeyEntry)>,
}

impl<'a> PictureFile<'a> {
    pub(crate) fn new(picture: &Picture, findings: &Findings<'a>) -> Self {
        let [width, mut height] = picture.size;
        let key = picture.colours.as_ref().map(|colours| {
            height += KEY_HEIGHT;
            let (y, (left, entries)) = (height + LEGEND_HEIGHT - 18.0, colours.key_in_row(width));
            let place = |(x, entry): (f32, _)| ([x + 5.0, x + 14.0].map(Pixels), entry);
            let entries = entries.into_iter().map(place).collect();
            Key { left: Pixels(left), baseline: Pixels(y + 4.2), dots_y: Pixels(y), entries }
        });
        Self {
            key,
            drawing: Drawing::new(picture, findings),
            height: Pixels(height + LEGEND_HEIGHT + 24.0),
            caption_x: width / 2.0,
            caption_y: Pixels(height + LEGEND_HEIGHT + 10.0),
        }
    }
}

/// What goes inside the `svg` element.
#[derive(Template)]
#[template(path = "picture/drawing.svg")]
pub(crate) struct Drawing<'a> {
    pub(crate) width: Pixels,
    /// With the legend.
    pub(crate) height: Pixels,
    pub(crate) extent: Extent,
    lines: Vec<Line>,
    dots: Vec<Dot<'a>>,
    dot_outline: Pixels,
    is_coloured_by_module: bool,
    names: Vec<PlacedName<'a>>,
    font_size: f32,
    legend: Legend,
}

struct Line {
    from: [Pixels; 2],
    to: [Pixels; 2],
    width: Pixels,
    opacity: Pixels,
    /// The lengths of a dash and of a gap, if the edge is negative.
    dashes: Option<(Pixels, Pixels)>,
}

struct Dot<'a> {
    response: usize,
    name: &'a str,
    at: [Pixels; 2],
    radius: Pixels,
    colour: &'static str,
    /// Its position.
    module: Option<usize>,
}

struct PlacedName<'a> {
    text: Cow<'a, str>,
    at: [Pixels; 2],
}

struct Legend {
    left: f32,
    baseline: Pixels,
    samples: [Sample; 4],
}

struct Sample {
    line: Line,
    strength: f64,
    label_x: f32,
}

impl<'a> Drawing<'a> {
    pub(crate) fn new(picture: &Picture, findings: &Findings<'a>) -> Self {
        let (nodes, responses) = (&picture.nodes, findings.description.responses);
        let lines = picture.links.iter().map(|link| {
            Line::new(picture, link.ends.map(|i| nodes[i].at), link.partial_correlation)
        });
        let mut is_named = vec![false; nodes.len()];
        picture.labels.iter().for_each(|label| is_named[label.node] = true);
        let dots = nodes.iter().zip(is_named).map(|(node, is_named)| {
            let module = findings.membership(node.response).map(|membership| membership.module);
            let colour = match &picture.colours {
                Some(colours) => colours.of_dot(module),
                None if is_named => INK,
                None => "#8793a0",
            };
            Dot {
                response: node.response,
                name: &responses[node.response],
                at: node.at.map(Pixels),
                radius: Pixels(node.radius),
                colour,
                module,
            }
        });
        let names = picture.labels.iter().map(|label| PlacedName {
            text: shortened(&responses[nodes[label.node].response], LONGEST_NAME),
            at: [label.centre[0], label.centre[1] + 0.35 * picture.font_size].map(Pixels),
        });
        Self {
            width: Pixels(picture.size[0]),
            height: Pixels(picture.size[1] + LEGEND_HEIGHT),
            extent: Extent::new(picture, findings),
            lines: lines.collect(),
            dots: dots.collect(),
            dot_outline: Pixels(picture.zoom),
            is_coloured_by_module: picture.colours.is_some(),
            names: names.collect(),
            font_size: picture.font_size,
            legend: Legend::new(picture),
        }
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.dots.is_empty()
    }

    pub(crate) fn names_all(&self) -> bool {
        self.names.len() == self.dots.len()
    }
}

impl Line {
    fn new(picture: &Picture, ends: [Point; 2], partial_correlation: f64) -> Self {
        let [from, to] = ends.map(|end| end.map(Pixels));
        let strength = partial_correlation.abs() as f32;
        let width = picture.zoom * (0.7 + 5.0 * strength) / picture.density.sqrt();
        // Weak edges fade where there are many.
        let opacity = (0.1 + 0.8 / picture.density + 1.2 * strength).min(0.9);
        let dashes = (partial_correlation < 0.0)
            .then_some((Pixels(3.0 + 1.5 * width), Pixels(1.8 + 0.3 * width)));
        Self { from, to, width: Pixels(width), opacity: Pixels(opacity), dashes }
    }
}

impl Legend {
    fn new(picture: &Picture) -> Self {
        let (left, y) = (picture.size[0] / 2.0 - 270.0, picture.size[1] + LEGEND_HEIGHT - 18.0);
        let samples = LEGEND.map(|(value, x)| Sample {
            line: Line::new(picture, [[left + x, y], [left + x + 48.0, y]], value),
            strength: value.abs(),
            label_x: left + x + 55.0,
        });
        Self { left, baseline: Pixels(y + 4.2), samples }
    }
}

/// How much of the network is drawn, in a sentence.
#[derive(Template)]
#[template(path = "picture/extent.txt")]
pub(crate) struct Extent {
    edges: usize,
    edges_drawn: usize,
    responses: usize,
    responses_drawn: usize,
    components: usize,
    components_drawn: usize,
    /// If the components were formed from the strongest edges only: how many of those there are,
    /// and the strength of the weakest.
    strongest_only: Option<(usize, f64)>,
}

impl Extent {
    fn new(picture: &Picture, findings: &Findings) -> Self {
        let (selection, edges) = (&picture.selection, findings.edges.len());
        let considered = &findings.edges[..selection.edges_considered];
        Self {
            edges,
            edges_drawn: picture.links.len(),
            responses: findings.description.responses.len(),
            responses_drawn: picture.nodes.len(),
            components: selection.components_considered,
            components_drawn: selection.components.len(),
            strongest_only: (considered.last().filter(|_| considered.len() < edges))
                .map(|weakest| (considered.len(), weakest.partial_correlation.abs())),
        }
    }
}
