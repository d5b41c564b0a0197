//! Where each response and its name go.

use super::colours::ModuleColours;
use super::geometry::{Link, Node, Point};
use super::labels::{self, Label};
use super::selection::Selection;
use super::{layout, packing};
use crate::findings::Findings;
use crate::text::{shortened, text_width};

/// Pixels for an edge of a small tree.
const EDGE_LENGTH: f32 = 90.0;
/// The most pixels of names, end to end, for which a sparse network has room.
const ROOM_FOR_NAMES: f32 = 9000.0;
/// A smaller dot has too little inside its outline to show the colour of its module.
const LEAST_COLOURED_RADIUS: f32 = 4.2;
pub(super) const LONGEST_NAME: usize = 24;

pub(crate) struct Picture {
    pub(super) selection: Selection,
    pub(super) nodes: Vec<Node>,
    pub(super) links: Vec<Link>,
    pub(super) labels: Vec<Label>,
    pub(super) size: Point,
    pub(super) font_size: f32,
    /// Of lines and dots, which shrink as the picture fills up.
    pub(super) zoom: f32,
    /// Edges for each response, or 1 if there are fewer.
    pub(super) density: f32,
    pub(crate) colours: Option<ModuleColours>,
}

impl Picture {
    pub(crate) fn new(findings: &Findings) -> Self {
        let selection = Selection::new(&findings.edges, findings.counts.degrees.len());
        let responses = || selection.components.iter().flat_map(|part| &part.responses);
        let count = responses().count();
        let edges: usize = selection.components.iter().map(|part| part.links.len()).sum();
        let density = (edges as f32 / count.max(1) as f32).max(1.0);
        let font_size = if count <= 60 { 13.0 } else { 11.0 };
        let name_width = |response: usize| {
            text_width(
                &shortened(&findings.description.responses[response], LONGEST_NAME),
                font_size,
            )
        };

        let names_all = count <= 60
            || responses().map(|&k| name_width(k)).sum::<f32>() * density <= ROOM_FOR_NAMES;

        let layouts = layout::of_all(&selection.components);
        let gap = if count <= 60 { 22.0 } else { 12.0 };
        let margin =
            |k| if names_all { [0.6 * name_width(k) + gap, font_size + gap] } else { [18.0; 2] };
        let largest_scale = EDGE_LENGTH * density.sqrt();
        let packed = packing::pack(&selection.components, &layouts, margin, largest_scale);
        let zoom =
            (packed.scale / 55.0).sqrt().min((150.0 / count as f32).powf(0.25)).clamp(0.6, 1.15);

        let (mut nodes, mut links) = (Vec::new(), Vec::new());
        for (component, points) in selection.components.iter().zip(packed.points) {
            let shifted = |link: &Link| Link { ends: link.ends.map(|i| i + nodes.len()), ..*link };
            links.extend(component.links.iter().map(shifted));
            nodes.extend(component.responses.iter().zip(points).map(|(&response, at)| {
                let degree = findings.counts.degrees[response];
                let radius = zoom * (2.2 + 1.9 * (degree as f32 / density).sqrt()).min(11.0);
                Node { response, at, radius, degree, name_width: name_width(response) }
            }));
        }
        // The strongest are drawn last, on top.
        links.reverse();
        let colours = ModuleColours::new(&nodes, findings);
        if colours.is_some() {
            nodes.iter_mut().for_each(|node| node.radius = node.radius.max(LEAST_COLOURED_RADIUS));
        }
        let labels = labels::place(&nodes, &links, packed.size, font_size, names_all);
        Self {
            selection,
            nodes,
            links,
            labels,
            size: packed.size,
            font_size,
            zoom,
            density,
            colours,
        }
    }
}
