//! The page and its pictures, from a plain description of the findings.
//!
//! The caller fills in a [`Description`] and makes a [`Report`] of it. [`FILES`] lists what can be
//! written from that: `report.html`, `network.svg` and `network.graphml`. The crate opens no file
//! and reads no clock, so the same description always gives the same bytes.
//!
//! ```
//! use amcr_report::{Description, FILES, Report};
//!
//! fn save(description: &Description, folder: &std::path::Path) -> std::io::Result<()> {
//!     let report = Report::new(description);
//!     for (name, write) in FILES {
//!         let mut bytes = Vec::new();
//!         write(&report, &mut bytes)?;
//!         std::fs::write(folder.join(name), bytes)?;
//!     }
//!     Ok(())
//! }
//! ```
//!
//! The Rust code decides what is shown and where. The markup and the prose are in `templates/`,
//! which escape every value that is not marked `safe`. To add a section to the page, see
//! `src/page/sections/mod.rs`.

mod bases;
mod description;
mod escape;
mod files;
mod filters;
mod findings;
mod genome_plots;
mod graphml;
mod loci;
mod numbers;
mod page;
mod picture;
mod q_value;
mod report;
mod scatter;
mod text;
mod ticks;

pub use description::{Axes, Check, Counts, Description, InputFile, Mapping, Samples};
pub use files::FILES;
pub use report::Report;
