//! Puts the parts of the page together, within its budget of bytes.

use askama::{Result, Template};

use super::closing::Closing;
use super::genome_index::GenomeIndex;
use super::index::Index;
use super::opening::Opening;
use super::sections::SECTIONS;
use crate::description::Counts;
use crate::filters;
use crate::report::Report;

/// Bytes for the opening, the sections and the indexes, which leaves the page under 10 MB.
const BUDGET: usize = 9_700_000;
const STYLE: &str = include_str!("../../templates/page/page.css");
const SCRIPT: &str = include_str!("../../templates/page/page.js");
/// Only a page with loci has these, after the others.
const GENOME_STYLE: &str = include_str!("../../templates/page/genome.css");
const GENOME_SCRIPTS: [&str; 3] = [
    include_str!("../../templates/page/genome_index.js"),
    include_str!("../../templates/page/genome_window.js"),
    include_str!("../../templates/page/genome_entries.js"),
];

/// The parts are rendered ahead of the page, since the budget and the nonce depend on their bytes.
#[derive(Template)]
#[template(path = "page/page.html")]
pub(crate) struct Page<'a> {
    counts: &'a Counts,
    opening: String,
    sections: Vec<Section>,
    closing: String,
    index: String,
    genome_index: Option<String>,
    /// Only our style and script carry it. It is the digest of all else in the page, so no name in
    /// the page can contain it, and the same findings give the same bytes.
    nonce: String,
}

struct Section {
    anchor: &'static str,
    word_in_menu: &'static str,
    html: String,
}

impl<'a> Page<'a> {
    pub(crate) fn new(report: &'a Report) -> Result<Self> {
        let findings = &report.findings;
        let mut sections = Vec::new();
        for &(anchor, word_in_menu, render) in SECTIONS {
            sections.push(Section { anchor, word_in_menu, html: render(report)? });
        }
        sections.retain(|section| !section.html.is_empty());
        let has_data_section = sections.iter().any(|section| section.anchor == "data");
        let opening = Opening::new(findings, has_data_section).render()?;
        let shown = || sections.iter().map(|section| &section.html).chain([&opening]);

        let budget = BUDGET.saturating_sub(shown().map(String::len).sum());
        let of_loci = GenomeIndex::new(findings);
        let claimed = of_loci.as_ref().map_or(0, |of_loci| of_loci.claim(budget));
        let main = Index::new(findings, budget - claimed);
        let index = main.to_string();
        let rest = budget.saturating_sub(index.len());
        let (genome_index, genome_omissions) =
            of_loci.map(|of_loci| of_loci.within(rest, &main)).transpose()?.unzip();
        let closing =
            Closing::new(findings.description, main.omissions(), genome_omissions).render()?;

        let mut digest = blake3::Hasher::new();
        for part in shown().chain([&closing, &index]).chain(&genome_index) {
            digest.update(part.as_bytes());
        }
        let nonce = digest.finalize().to_hex()[..32].to_owned();
        Ok(Self { counts: findings.counts, opening, sections, closing, index, genome_index, nonce })
    }
}
