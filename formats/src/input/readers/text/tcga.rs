//! The two forms that TCGA's matrices are handed out in: cBioPortal's and Firehose's.

use std::collections::BTreeSet;

use amcr_common::wording::listed;

use super::head::Head;
use super::{Layout, Role};
use crate::FileError;
use crate::input::grid::Format;
use crate::input::vocabulary::key;

const CBIOPORTAL: Format = Format { key: "cbioportal", name: "cBioPortal matrix" };
const FIREHOSE: Format = Format { key: "firehose", name: "Firehose matrix" };

/// Where a sample has several columns, the first of these is its value.
const MEASURES: [&str; 5] =
    ["Beta_Value", "normalized_count", "reads_per_million_miRNA_mapped", "RPKM", "scaled_estimate"];

pub(super) fn layout(head: &Head) -> Result<Option<Layout>, FileError> {
    let first = &head.rows[head.start];
    let is_gene =
        |&column: &usize| matches!(&*key(first.cell(column)), "hugosymbol" | "entrezgeneid");
    if let leading @ 1.. = (0..2).take_while(is_gene).count() {
        let mut layout = Layout::of_variables(CBIOPORTAL, head, head.start, (0, leading));
        if leading == 2 {
            layout.roles[1] = Role::SpareLabel;
        }
        return Ok(Some(layout));
    }
    match head.rows.get(head.start + 1) {
        Some(second)
            if key(second.cell(0)) == "compositeelementref"
                || key(first.cell(0)) == "hybridizationref" && second.is_name(1) =>
        {
            firehose(head).map(Some)
        }
        _ => Ok(None),
    }
}

/// Below the samples, a second header says what each column measures.
fn firehose(head: &Head) -> Result<Layout, FileError> {
    let mut layout = Layout::of_variables(FIREHOSE, head, head.start, (0, 1));
    layout.rows_above += 1;
    let measures = head.all_cells(head.start + 1);
    if measures.len() != layout.roles.len() {
        return Err(head.error(head.start + 1, "the two header lines differ in length"));
    }
    let kinds: BTreeSet<_> = measures.iter().skip(1).map(String::as_str).collect();
    if kinds.len() <= 1 {
        return Ok(layout);
    }
    let Some(chosen) = MEASURES.into_iter().find(|measure| kinds.contains(measure)) else {
        return Err(head
            .error(head.start + 1, format!("each sample has several columns: {}", listed(kinds)))
            .with_help("keep the columns of one measure"));
    };
    for (role, measure) in layout.roles.iter_mut().zip(&measures).skip(1) {
        if measure != chosen {
            *role = Role::Annotation;
        }
    }
    // Beside a Beta_Value stand only the probe's gene and position.
    if chosen != MEASURES[0] {
        layout.warnings.push(format!("of each sample's {}, {chosen} was read", listed(kinds)));
    }
    Ok(layout)
}
