//! `report.html`. Figures and tables are written here; the script adds only search and sorting.

mod cells;
mod closing;
mod document;
mod histogram;
mod index;
mod module_index;
mod opening;
mod sections;

pub(crate) use document::Page;
