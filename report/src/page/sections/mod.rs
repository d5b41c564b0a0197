//! The sections of the page.
//!
//! A section is a file here with a function `render`, a template of the same name in
//! `templates/page/sections/` that starts with its heading, and a line in [`SECTIONS`]. Its size must
//! be bounded, however large the fit: the search gets the bytes that the sections leave. One
//! that renders as an empty string is left out, of the menu too.

mod data;
mod edge_tests;
mod edges;
mod effects;
mod genome;
mod hotspots;
mod leaders;
mod modules;
mod network;
mod search;
mod tuning;

use crate::report::Report;

type Render = fn(&Report) -> askama::Result<String>;

/// In the order of the page: the anchor, the word in the menu, and the contents.
pub(super) const SECTIONS: &[(&str, &str, Render)] = &[
    ("genome", "Genome", genome::render),
    ("network", "Network", network::render),
    ("search", "Search", search::render),
    ("modules", "Modules", modules::render),
    ("hotspots", "Hotspots", hotspots::render),
    ("leaders", "Hubs", leaders::render),
    ("strongest-effects", "Effects", effects::render),
    ("strongest-edges", "Edges", edges::render),
    ("edge-tests", "Test", edge_tests::render),
    ("data", "Data", data::render),
    ("tuning", "Tuning", tuning::render),
];
