//! GTF and GFF3, which count from 1.

use std::collections::BTreeMap;

use amcr_common::wording::counted;

use super::columns::{Row, is_number};
use super::listing::Entry;
use crate::input::readers::text::coordinates::{Extent, Fault, Strand};

/// The columns before the attributes.
const FIXED: usize = 8;
/// The attributes that name a gene, the surest first.
const NAMES: [&str; 6] = ["gene_id", "ID", "gene_name", "Name", "gene", "locus_tag"];

#[derive(Default)]
pub(super) struct Annotation {
    has_genes: bool,
    /// Until a gene's own line is seen: by gene, chromosome and strand, the gene's name and all
    /// that its transcripts and exons cover.
    covered: BTreeMap<(String, String, Strand), (String, Extent)>,
}

/// `None` unless the rows are of this format. One with a slip in it is still no title.
pub(super) fn first_row(rows: &[Row]) -> Option<usize> {
    rows.iter().position(|row| row.len() > FIXED).filter(|_| rows.iter().any(is_feature))
}

fn is_feature(row: &Row) -> bool {
    let [_, _, kind, start, end, _, strand, phase, _, ..] = &row[..] else { return false };
    !is_number(kind)
        && is_number(start)
        && is_number(end)
        && matches!(&**strand, "+" | "-" | "." | "?")
        && matches!(&**phase, "0" | "1" | "2" | "." | "NA" | "")
}

impl Annotation {
    pub(super) fn add(
        &mut self,
        mut cells: impl Iterator<Item = String>,
        emit: &mut impl FnMut(Entry),
    ) -> Result<(), Fault> {
        let fixed: Row = cells.by_ref().take(FIXED).collect();
        let [chromosome, _, kind, start, end, _, strand, _] = &fixed[..] else {
            return Err(Fault {
                cause: format!("{}, where GTF and GFF have 9", counted(fixed.len(), "field")),
                help: "the file is truncated, or its fields are not separated by tabs",
            });
        };
        let is_gene = matches!(&**kind, "gene" | "pseudogene") || kind.ends_with("_gene");
        let is_part = matches!(&**kind, "transcript" | "mRNA" | "exon" | "CDS");
        if !is_gene && (self.has_genes || !is_part) {
            return Ok(());
        }
        let extent = Extent::between(start, end, Strand::parse(strand)?)?;
        // An editor may have turned the tabs into spaces.
        let attributes = cells.collect::<Row>().join(" ");
        if is_gene {
            self.has_genes = true;
            let mut names = NAMES.map(|key| attribute(&attributes, key).unwrap_or_default());
            names[1] = without_kind(names[1]);
            emit(Entry { names: &names, chromosome, extent });
        } else if let Some(extent) = extent {
            self.cover(kind, chromosome, extent, &attributes);
        }
        Ok(())
    }

    fn cover(&mut self, kind: &str, chromosome: &str, extent: Extent, attributes: &str) {
        let find = |key| attribute(attributes, key);
        let parent = || find("Parent").filter(|_| matches!(kind, "transcript" | "mRNA"));
        let Some(id) = find("gene_id").or_else(|| find("geneID")).or_else(parent) else { return };
        let gene = (without_kind(id).to_owned(), chromosome.to_owned(), extent.strand);
        let name = || find("gene_name").unwrap_or_default().to_owned();
        let (_, all) = self.covered.entry(gene).or_insert_with(|| (name(), extent));
        (all.first, all.last) = (all.first.min(extent.first), all.last.max(extent.last));
    }

    pub(super) fn finish(self, emit: &mut impl FnMut(Entry)) {
        for ((id, chromosome, _), (name, extent)) in self.covered.iter().filter(|_| !self.has_genes)
        {
            emit(Entry { names: &[id, name], chromosome, extent: Some(*extent) });
        }
    }
}

/// Of `key "value";` or `key=value;`.
fn attribute<'a>(attributes: &'a str, key: &str) -> Option<&'a str> {
    attributes.split(';').find_map(|one| {
        let value = one.trim_start().strip_prefix(key)?.strip_prefix([' ', '='])?;
        Some(value.trim().trim_matches('"'))
    })
}

/// Ensembl writes `gene:ENSG…`, and RefSeq `gene-TP53`.
fn without_kind(id: &str) -> &str {
    id.strip_prefix("gene").and_then(|rest| rest.strip_prefix([':', '-'])).unwrap_or(id)
}
