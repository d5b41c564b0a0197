//! The files of a report.

use std::io::{self, Write};

use askama::Template;

use crate::graphml::Graph;
use crate::page::Page;
use crate::picture::PictureFile;
use crate::report::Report;

type Writer = fn(&Report, &mut dyn Write) -> io::Result<()>;

/// The name of each file, and the function that writes it. Give that a buffered writer.
pub const FILES: [(&str, Writer); 3] = [
    ("network.graphml", |report, out| write(&Graph::new(&report.findings), out)),
    ("network.svg", |report, out| write(&PictureFile::new(&report.picture, &report.findings), out)),
    ("report.html", |report, out| write(&Page::new(report).map_err(io::Error::other)?, out)),
];

/// Askama drops the newline that ends a template.
fn write(template: &impl Template, out: &mut dyn Write) -> io::Result<()> {
    Template::write_into(template, out)?;
    writeln!(out)
}
