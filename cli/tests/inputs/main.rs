//! Awkward files, from the command line to the result tables.

#[path = "../support/mod.rs"]
mod support;

mod degenerate;
mod files;
mod flags;
mod haploid;
mod inspect;
mod limits;
mod positions;
mod several_files;
mod table;
