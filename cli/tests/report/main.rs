//! The report, the picture, the graph and the manual. `.ci/report` opens them in other software.

#[path = "../support/mod.rs"]
mod support;

mod files;
mod manual;
