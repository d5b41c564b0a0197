//! The results as people look at them: a page, a picture of the network, and a graph for other tools.

mod findings;
mod graphml;
mod markup;
mod page;
mod picture;
#[cfg(test)]
mod tests;

use std::io::{self, Write};

use crate::results::{Results, Summary};
use findings::Findings;
use picture::Picture;

type Writer = fn(&Report, &mut dyn Write) -> io::Result<()>;

pub(crate) const FILES: [(&str, Writer); 3] = [
    ("network.graphml", |report, out| graphml::write(&report.findings, out)),
    ("network.svg", |report, out| write!(out, "{}", report.picture.file(&report.findings))),
    ("report.html", page::write),
];

/// What the files share. Nothing in it depends on when or where the job ran.
pub(crate) struct Report<'a> {
    summary: &'a Summary,
    findings: Findings<'a>,
    picture: Picture,
}

impl<'a> Report<'a> {
    pub(crate) fn new(results: &'a Results<'a>, summary: &'a Summary) -> Self {
        let findings = Findings::new(results);
        Self { summary, picture: Picture::new(&findings), findings }
    }
}
