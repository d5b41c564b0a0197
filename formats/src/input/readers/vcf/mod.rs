//! VCF: one variable for each ALT allele. A sample's value is from DS, or else from GT, or else from
//! the probabilities of its genotypes.

mod probabilities;
mod record;

use std::collections::BTreeSet;

use amcr_common::wording::{counted, excerpt};

use super::decode;
use crate::FileError;
use crate::input::bytes::Lines;
use crate::input::context::Context;
use crate::input::grid::{Axis, Format, Grid};
use crate::input::instructions::Haploid;
use crate::input::limits::{Memory, check_count};
use crate::input::variant::Variant;
use crate::input::{Alleles, SamplesIn};
use probabilities::Scale;
use record::{Keys, Record};

/// The columns before the samples.
const FIXED: usize = 9;

pub(super) fn starts_with(line: &[u8]) -> bool {
    line.starts_with(b"##fileformat=VCF")
        || line.starts_with(b"#CHROM\tPOS\tID\tREF\tALT\tQUAL\tFILTER\tINFO")
}

/// `lines` is at the first line.
pub(super) fn read(mut lines: Lines, context: Context) -> Result<Grid, FileError> {
    let path = lines.path;
    let mut memory = Memory::new(path);
    let samples = read_header(&mut lines, &mut memory)?;
    let n = samples.len();
    let (mut names, mut places, mut variants) = (Vec::new(), Vec::new(), Vec::new());
    let (mut values, mut without_alt, mut has_dosages) = (Vec::new(), 0, false);
    let (mut lacks_ploidy, mut is_called) = (false, false);
    let (mut scales, mut format_without_values, mut has_values) = (BTreeSet::new(), None, false);
    while lines.advance()? {
        let line = lines.line().trim_ascii_end();
        if line.starts_with(b"#") {
            return Err(lines
                .error("a header line follows the variants")
                .with_help("join VCF files with `bcftools concat`, which checks their samples"));
        }
        let other_width = || {
            let fields = counted(memchr::memchr_iter(b'\t', line).count() + 1, "field");
            lines
                .error(format!("{fields}, where the header has {}", FIXED + n))
                .with_help("the file is truncated, or its fields are not separated by tabs")
        };
        let fields: Vec<_> = line.splitn(FIXED + 1, |&byte| byte == b'\t').collect();
        let [chromosome, position, id, reference, alt, _, _, _, keys, calls] = fields[..] else {
            return Err(other_width());
        };
        if memchr::memchr_iter(b'\t', calls).count() + 1 != n {
            return Err(other_width());
        }
        if alt == b"." {
            without_alt += 1;
            continue;
        }
        let alts = alt.split(|&byte| byte == b',');
        let (start, count) = (values.len(), alts.clone().count());
        check_count(path, names.len() + count, "variant")?;
        let shared_bytes = chromosome.len() + position.len() + id.len() + reference.len();
        memory.claim_names(2 * count, count * shared_bytes + alt.len())?;
        memory.reserve(&mut values, count * n)?;
        values.resize(start + count * n, 0.0);

        let mut fields = Keys::new(keys, context.vcf_field);
        // Among records that were called, one with likelihoods alone was not good enough to call.
        if fields.has_only_likelihoods() {
            fields.probabilities.take_if(|_| is_called);
        } else if fields.has_values() && !is_called {
            is_called = true;
            values[..start].fill(f64::NAN);
            scales.clear();
        }
        has_values |= fields.has_values();
        if !has_values {
            format_without_values.get_or_insert_with(|| excerpt(&decode(keys)));
        }
        let mut record = Record::new(fields, n, &mut values[start..]);
        record.read(calls).map_err(|(sample, call)| {
            let cause = format!(
                "'{}' is not a call of the form {} for {}",
                excerpt(&decode(call)),
                excerpt(&decode(keys)),
                counted(count, "ALT allele")
            );
            FileError::at_cell(path, lines.number(), FIXED + sample + 1, cause)
        })?;
        record.count_haploid(context.haploid);
        lacks_ploidy |= fields.genotype.is_none() && !record.took_probabilities;
        has_dosages |= fields.dosage.is_some();
        scales.extend(
            fields.probabilities.filter(|_| record.took_probabilities).map(|(_, scale)| scale),
        );
        for alt in alts {
            names.push(decode(id));
            places.push(lines.number());
            variants.push(Variant {
                alleles: Alleles { counted: decode(alt), other: decode(reference) },
                locus: format!("{}:{}", decode(chromosome), decode(position)),
                haploid: record.haploid.clone(),
                has_contrary_dosages: record.has_contrary_dosages(),
                ploidy: record.ploidy(),
                reversible: count == 1 && record.has_one_ploidy(),
            });
        }
    }
    if names.is_empty() {
        return Err(FileError::in_file(path, "it has no variant with an ALT allele"));
    }
    if let Some(format) = format_without_values.filter(|_| !has_values) {
        let wanted = context.vcf_field.map_or("GT, DS, GP, PL or GL", |field| field.name());
        let help = match context.vcf_field {
            Some(_) => "give a `vcf_field` that it has",
            None => "give a file of genotypes",
        };
        let cause = format!("no record has {wanted}; the first has {format}");
        return Err(FileError::in_file(path, cause).with_help(help));
    }

    let columns = (1..=n).map(|sample| (FIXED + sample) as u64).collect();
    let axes = (Axis::labelled(names, places), Axis::labelled(samples, columns));
    let mut grid = Grid::new(path, Format::VCF, axes, values);
    (grid.samples_in, grid.variants) = (Some(SamplesIn::Columns), Some(variants));
    let usual = if has_dosages { "DS where present, else GT" } else { "GT" };
    let fields = match context.vcf_field {
        Some(field) => vec![field.name()],
        None => [usual].into_iter().chain(scales.iter().map(|scale| scale.key())).collect(),
    };
    grid.details.push(format!("copies of ALT from {}", fields.join(", else ")));
    if context.haploid == Some(Haploid::Double) {
        grid.details.push("haploid calls doubled".to_owned());
    }
    if lacks_ploidy && context.haploid.is_some() {
        grid.warn(
            "`haploid` has no effect on its records without GT, which do not tell the ploidy",
        );
    }
    if let Some(scale) = scales.last().filter(|&&scale| scale != Scale::Probability) {
        grid.warn(format!(
            "it has only likelihoods ({}), so all genotypes were taken as equally likely \
             beforehand; at low depth that overstates rare alleles",
            scale.key()
        ));
    }
    if without_alt > 0 {
        grid.details.push(format!("{} without ALT left out", counted(without_alt, "record")));
    }
    if !lines.has_final_line_end() {
        grid.warn("the last line has no line end, so the file may be truncated");
    }
    Ok(grid)
}

fn read_header(lines: &mut Lines, memory: &mut Memory) -> Result<Vec<String>, FileError> {
    // A line break within a note leaves a line that is no record.
    let is_rest_of_note =
        |line: &[u8]| !line.starts_with(b"#") && memchr::memchr_iter(b'\t', line).count() < 7;
    while lines.line().starts_with(b"##") || is_rest_of_note(lines.line()) {
        lines.pass_over()?;
        if !lines.advance()? {
            return Err(FileError::in_file(lines.path, "the file ends before its #CHROM line"));
        }
    }
    let line = lines.line().trim_ascii_end();
    if !line.starts_with(b"#CHROM\t") {
        return Err(
            lines.error("the tab-separated #CHROM line, which names the samples, is missing")
        );
    }
    let samples = line.split(|&byte| byte == b'\t').skip(FIXED);
    let count = samples.clone().count();
    if count == 0 {
        return Err(lines.error("it lists sites, but no samples").with_help("give the genotypes"));
    }
    check_count(lines.path, count, "sample")?;
    memory.claim_names(count, line.len())?;
    Ok(samples.map(decode).collect())
}
