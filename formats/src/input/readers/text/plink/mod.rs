//! PLINK's text tables: genotypes in `.raw` and `.traw`, and phenotypes, covariates and eigenvectors.

mod bare;
mod codes;

use super::head::{Head, Row};
use super::{Layout, Role};
use crate::input::context::{Context, Purpose};
use crate::input::grid::{Format, Grid};
use crate::input::person::Person;
use crate::input::variant::Variant;
use crate::input::vocabulary::key;
use crate::input::{SamplesIn, Source};

const PHENOTYPES: Format = Format { key: "plink-table", name: "PLINK table" };
const MOST_TITLES: usize = 10;

pub(super) fn layout(head: &Head, source: &Source, context: Context) -> Option<Layout> {
    let is_plink2 = || head.find_header(|row| row.cell(0) == "#IID").is_some();
    of_samples(Format::RAW, head, &["fid", "iid", "pat", "mat", "sex", "phenotype"])
        .or_else(|| of_samples(Format::RAW, head, &["iid", "pat", "mat", "sex", "phenotype"]))
        .or_else(|| of_samples(PHENOTYPES, head, &["fid", "iid"]))
        .or_else(|| of_samples(PHENOTYPES, head, &["iid"]).filter(|_| is_plink2()))
        .or_else(|| of_variants(head))
        .or_else(|| bare::layout(PHENOTYPES, head, source, context.beside))
}

/// The row that starts with these headings.
fn find_header(head: &Head, headings: &[&str]) -> Option<usize> {
    let is_header = |row: &Row| headings.iter().zip(0..).all(|(name, i)| key(row.cell(i)) == *name);
    let is_title = |row: &&Row| !is_header(row) && (row.filled < 3 || !row.has_values());
    let titles = head.rows[head.start..].iter().take(MOST_TITLES).take_while(is_title).count();
    let below_titles =
        || Some(head.start + titles).filter(|&row| head.rows.get(row).is_some_and(is_header));
    let header = head.find_header(is_header).or_else(below_titles)?;
    // With R's row names before them, the columns are not where the header has them.
    let is_shifted = head.rows.get(header + 1).is_some_and(|row| row.used > head.rows[header].used);
    (!is_shifted).then_some(header)
}

fn of_samples(format: Format, head: &Head, headings: &[&str]) -> Option<Layout> {
    let header = find_header(head, headings)?;
    let label = headings.iter().position(|&name| name == "iid")?;
    let mut layout = Layout::of_variables(format, head, header, (label, headings.len()));
    layout.warnings.extend(head.passed_over(header));
    for (role, heading) in layout.roles.iter_mut().zip(layout.header.iter().flatten()) {
        if matches!(&**heading, "SID" | "PAT" | "MAT") {
            *role = Role::Annotation;
        }
    }
    for (role, _) in
        layout.roles.iter_mut().zip(headings).filter(|(_, name)| matches!(**name, "fid" | "sex"))
    {
        *role = Role::Kept;
    }
    Some(Layout { samples_in: Some(SamplesIn::Rows), ..layout })
}

fn of_variants(head: &Head) -> Option<Layout> {
    // R rewrites `(C)M`.
    let header = ["cm", "xcm"]
        .iter()
        .find_map(|cm| find_header(head, &["chr", "snp", cm, "pos", "counted", "alt"]))?;
    let mut layout = Layout::of_variables(Format::TRAW, head, header, (1, 6));
    layout.warnings.extend(head.passed_over(header));
    [0, 3, 4, 5].into_iter().for_each(|column| layout.roles[column] = Role::Kept);
    Some(layout)
}

/// `kept` are the cells of [`Role::Kept`], row after row.
pub(super) fn complete(mut grid: Grid, kept: &[String], context: Context) -> Grid {
    if grid.format == Format::TRAW {
        let variant = |[chromosome, position, counted, others]: &[String; 4]| Variant {
            reversible: !others.contains(','),
            ..Variant::diploid(format!("{chromosome}:{position}"), counted, others)
        };
        grid.variants = Some(kept.as_chunks().0.iter().map(variant).collect());
        return grid;
    }
    let (width, has_sexes) = (kept.len() / grid.rows.len, grid.format == Format::RAW);
    let person = |(row, individual): (usize, &String)| {
        let cells = &kept[row * width..(row + 1) * width];
        let family = if width > usize::from(has_sexes) { &cells[0] } else { "0" };
        Person::new(family, individual, if has_sexes { &cells[width - 1] } else { "" })
    };
    let people = grid.rows.labels.iter().flatten().enumerate().map(person).collect();
    grid.set_people(SamplesIn::Rows, people);
    match grid.format == Format::RAW {
        true => take_alleles(&mut grid),
        false => codes::clear(&mut grid, context.purpose == Purpose::Responses),
    }
    grid
}

/// A heading is the variant's name and the allele that is counted: `rs12_A`, or `rs12_A(/G)`.
fn take_alleles(grid: &mut Grid) {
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
}
