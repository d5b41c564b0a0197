//! `report.html`. Figures and tables are written here; the script adds only search and sorting.

mod cells;
mod closing;
mod document;
mod genome_cells;
mod genome_index;
mod histogram;
mod index;
mod json;
mod loci_summary;
mod module_index;
mod opening;
mod sections;

pub(crate) use document::Page;
