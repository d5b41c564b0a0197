//! PLINK's text tables: genotypes in `.raw`, and phenotypes, covariates and eigenvectors.

use amcr_common::wording::counted;

use super::head::{Head, Row};
use super::{Layout, Role};
use crate::input::SamplesIn;
use crate::input::grid::{Format, Grid};
use crate::input::variant::Variant;
use crate::input::vocabulary::key;

const PHENOTYPES: Format = Format { key: "plink-table", name: "PLINK table" };

fn layout(format: Format, head: &Head, headings: &[&str]) -> Option<Layout> {
    let is_header = |row: &Row| headings.iter().zip(0..).all(|(name, i)| key(row.cell(i)) == *name);
    let header = head.find_header(is_header)?;
    // With R's row names before them, the columns are not where the header has them.
    if head.rows.get(header + 1).is_some_and(|row| row.used > head.rows[header].used) {
        return None;
    }
    let label = headings.iter().position(|&name| name == "iid")?;
    let mut layout = Layout::of_variables(format, head, header, (label, headings.len()));
    for (role, heading) in layout.roles.iter_mut().zip(layout.header.iter().flatten()) {
        if matches!(&**heading, "SID" | "PAT" | "MAT") {
            *role = Role::Annotation;
        }
    }
    Some(Layout { samples_in: Some(SamplesIn::Rows), ..layout })
}

pub(super) fn raw_layout(head: &Head) -> Option<Layout> {
    layout(Format::RAW, head, &["fid", "iid", "pat", "mat", "sex", "phenotype"])
        .or_else(|| layout(Format::RAW, head, &["iid", "pat", "mat", "sex", "phenotype"]))
}

pub(super) fn phenotype_layout(head: &Head) -> Option<Layout> {
    let is_plink2 = || head.find_header(|row| row.cell(0) == "#IID").is_some();
    layout(PHENOTYPES, head, &["fid", "iid"])
        .or_else(|| layout(PHENOTYPES, head, &["iid"]).filter(|_| is_plink2()))
}

/// A heading is the variant's name and the allele that is counted: `rs12_A`, or `rs12_A(/G)`.
pub(super) fn take_alleles(mut grid: Grid) -> Grid {
    let variant = |label: &mut String| {
        let Some((name, alleles)) = label.rsplit_once('_').filter(|(_, end)| *end != "HET") else {
            return Variant { reversible: false, ..Variant::diploid(String::new(), "", "") };
        };
        let (counted, other) = alleles.split_once("(/").unwrap_or((alleles, ""));
        let variant = Variant::diploid(String::new(), counted, other.trim_end_matches(')'));
        label.truncate(name.len());
        variant
    };
    grid.variants = Some(grid.columns.labels.iter_mut().flatten().map(variant).collect());
    grid
}

pub(super) fn clear_missing_code(mut grid: Grid) -> Grid {
    let coded = grid.values.iter_mut().filter(|value| **value == -9.0);
    if let count @ 1.. = coded.map(|value| *value = f64::NAN).count() {
        grid.warn(format!(
            "-9 is PLINK's code for missing, and {} read so",
            match count {
                1 => "1 cell was".to_owned(),
                _ => format!("{} were", counted(count, "cell")),
            }
        ));
    }
    grid
}
