//! Which modules have a colour of their own, and the key that says so.

use super::geometry::Node;
use crate::findings::{Findings, largest};
use crate::text::text_width;

/// Okabe and Ito's colours, which stay apart for colour-blind readers. There are no more than these,
/// and none is used twice: two dots of one colour are always in one module.
const PALETTE: [&str; 8] =
    ["#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#d55e00", "#f0e442", "#000000"];
const OTHER_MODULES: &str = "#c9ced4";
const NO_MODULE: &str = "#ffffff";

pub(crate) struct ModuleColours {
    /// The positions of the modules that have the colours of the palette, in its order.
    coloured: Vec<usize>,
    /// How many more modules have a dot in the picture.
    pub(crate) others: usize,
    pub(crate) has_dots_in_no_module: bool,
}

pub(crate) struct KeyEntry {
    /// Its position, if the entry is for one module.
    pub(crate) module: Option<usize>,
    pub(crate) label: String,
    pub(crate) colour: &'static str,
}

impl ModuleColours {
    /// The colours go to the modules with the most dots. The picture of a large network may well
    /// have no dot of the modules that are largest in the fit. `None` if no dot is in a module.
    pub(super) fn new(nodes: &[Node], findings: &Findings) -> Option<Self> {
        let mut dots = vec![0; findings.modules.len()];
        for membership in nodes.iter().filter_map(|node| findings.membership(node.response)) {
            dots[membership.module] += 1;
        }
        let mut coloured = largest(&dots, PALETTE.len());
        coloured.sort_unstable();
        let others = dots.iter().filter(|&&count| count > 0).count() - coloured.len();
        let has_dots_in_no_module = dots.iter().sum::<usize>() < nodes.len();
        (!coloured.is_empty()).then_some(Self { coloured, others, has_dots_in_no_module })
    }

    /// `None` unless the module has a colour of its own.
    pub(crate) fn own(&self, module: usize) -> Option<&'static str> {
        self.coloured.iter().position(|&coloured| coloured == module).map(|at| PALETTE[at])
    }

    pub(super) fn of_dot(&self, module: Option<usize>) -> &'static str {
        module.map_or(NO_MODULE, |module| self.own(module).unwrap_or(OTHER_MODULES))
    }

    pub(crate) fn key(&self) -> Vec<KeyEntry> {
        let own = self.coloured.iter().zip(PALETTE).map(|(&module, colour)| KeyEntry {
            module: Some(module),
            label: (module + 1).to_string(),
            colour,
        });
        let shared = |label: &str, colour| KeyEntry { module: None, label: label.into(), colour };
        own.chain((self.others > 0).then(|| shared("any other", OTHER_MODULES)))
            .chain(self.has_dots_in_no_module.then(|| shared("none", NO_MODULE)))
            .collect()
    }

    /// The key as one centred row: where its title starts, and where each entry does.
    pub(super) fn key_in_row(&self, width: f32) -> (f32, Vec<(f32, KeyEntry)>) {
        let key = self.key();
        let room = |entry: &KeyEntry| 28.0 + text_width(&entry.label, 12.0);
        let title = 52.0;
        let left = (width - title - key.iter().map(room).sum::<f32>()) / 2.0;
        let mut x = left + title;
        let placed = key.into_iter().map(|entry| {
            let start = x;
            x += room(&entry);
            (start, entry)
        });
        (left, placed.collect())
    }
}
