//! VCF: one variable for each ALT allele, from DS where a sample has it and else from GT.

use amcr_common::wording::{counted, excerpt};
use memchr::memchr;

use super::decode;
use crate::FileError;
use crate::input::bytes::Lines;
use crate::input::grid::{Axis, Format, Grid, Variant};
use crate::input::limits::{Memory, check_count};
use crate::input::{Alleles, SamplesIn};

const FORMAT: Format = Format { key: "vcf", name: "VCF" };
/// The columns before the samples.
const FIXED: usize = 9;
/// No organism has more copies, so a larger dosage is some other quantity.
const LARGEST_DOSAGE: f64 = 1000.0;

pub(super) fn starts_with(line: &[u8]) -> bool {
    line.starts_with(b"##fileformat=VCF")
        || line.starts_with(b"#CHROM\tPOS\tID\tREF\tALT\tQUAL\tFILTER\tINFO")
}

/// `lines` is at the first line.
pub(super) fn read(mut lines: Lines) -> Result<Grid, FileError> {
    let path = lines.path;
    let mut memory = Memory::new(path);
    let samples = read_header(&mut lines, &mut memory)?;
    let n = samples.len();
    let (mut names, mut places, mut variants) = (Vec::new(), Vec::new(), Vec::new());
    let (mut values, mut without_alt, mut has_dosages) = (Vec::new(), 0, false);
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

        let mut record = Record::new(keys, n, &mut values[start..]);
        record.read(calls).map_err(|(sample, call)| {
            let cause = format!(
                "'{}' is not a call of the form {} for {}",
                excerpt(&decode(call)),
                excerpt(&decode(keys)),
                counted(count, "ALT allele")
            );
            FileError::at_cell(path, lines.number(), FIXED + sample + 1, cause)
        })?;
        has_dosages |= record.dosage_key.is_some();
        for alt in alts {
            names.push(decode(id));
            places.push(lines.number());
            variants.push(Variant {
                alleles: Alleles { counted: decode(alt), other: decode(reference) },
                locus: format!("{}:{}", decode(chromosome), decode(position)),
                ploidy: record.ploidy(),
                reversible: count == 1 && record.has_one_ploidy(),
            });
        }
    }
    if names.is_empty() {
        return Err(FileError::in_file(path, "it has no variant with an ALT allele"));
    }

    let columns = (1..=n).map(|sample| (FIXED + sample) as u64).collect();
    let axes = (Axis::labelled(names, places), Axis::labelled(samples, columns));
    let mut grid = Grid::new(path, FORMAT, axes, values);
    (grid.samples_in, grid.variants) = (Some(SamplesIn::Columns), Some(variants));
    let field = if has_dosages { "DS where present, else GT" } else { "GT" };
    grid.details.push(format!("copies of ALT from {field}"));
    if without_alt > 0 {
        grid.details.push(format!("{} without ALT left out", counted(without_alt, "record")));
    }
    if !lines.has_final_line_end() {
        grid.warn("the last line has no line end, so the file may be truncated");
    }
    Ok(grid)
}

fn read_header(lines: &mut Lines, memory: &mut Memory) -> Result<Vec<String>, FileError> {
    while lines.line().starts_with(b"##") {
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

/// The calls of one line.
struct Record<'a> {
    genotype_key: Option<usize>,
    dosage_key: Option<usize>,
    samples: usize,
    /// One ALT allele a row; zeros at first.
    values: &'a mut [f64],
    called: usize,
    copies: usize,
    most_copies: usize,
}

impl<'a> Record<'a> {
    fn new(keys: &[u8], samples: usize, values: &'a mut [f64]) -> Self {
        let find = |name: &[u8]| keys.split(|&byte| byte == b':').position(|key| key == name);
        let (genotype_key, dosage_key) = (find(b"GT"), find(b"DS"));
        Self { genotype_key, dosage_key, samples, values, called: 0, copies: 0, most_copies: 0 }
    }

    fn ploidy(&self) -> f64 {
        if self.called == 0 { 2.0 } else { self.copies as f64 / self.called as f64 }
    }

    fn has_one_ploidy(&self) -> bool {
        self.copies == self.called * self.most_copies
    }

    /// Fails with the sample and its call.
    fn read<'l>(&mut self, mut calls: &'l [u8]) -> Result<(), (usize, &'l [u8])> {
        let is_simple = self.genotype_key == Some(0)
            && self.dosage_key.is_none()
            && self.values.len() == self.samples;
        for sample in 0..self.samples {
            // Nearly every call of nearly every file.
            if is_simple
                && let [a @ (b'0' | b'1'), b'/' | b'|', b @ (b'0' | b'1'), b'\t', rest @ ..] = calls
            {
                self.values[sample] = f64::from(a + b - 2 * b'0');
                self.count_copies(2);
                calls = rest;
                continue;
            }
            let end = memchr(b'\t', calls).unwrap_or(calls.len());
            self.read_call(sample, &calls[..end]).ok_or((sample, &calls[..end]))?;
            calls = calls.get(end + 1..).unwrap_or_default();
        }
        Ok(())
    }

    fn read_call(&mut self, sample: usize, call: &[u8]) -> Option<()> {
        let field = |key: Option<usize>| call.split(|&byte| byte == b':').nth(key?);
        self.read_genotype(sample, field(self.genotype_key).unwrap_or(b"."))?;
        let Some(dosages) = field(self.dosage_key) else { return Some(()) };
        let dosages = dosages.split(|&byte| byte == b',');
        match dosages.clone().count() {
            count if count * self.samples == self.values.len() => {}
            // One dosage for several alleles does not say which of them it counts.
            1 => return Some(()),
            _ => return None,
        }
        for (allele, dosage) in dosages.enumerate() {
            if dosage != b"." && !dosage.is_empty() && !dosage.eq_ignore_ascii_case(b"nan") {
                let dosage = fast_float2::parse::<f64, _>(dosage).ok();
                self.values[allele * self.samples + sample] =
                    dosage.filter(|dosage| (0.0..=LARGEST_DOSAGE).contains(dosage))?;
            }
        }
        Some(())
    }

    fn read_genotype(&mut self, sample: usize, genotype: &[u8]) -> Option<()> {
        let is_separator = |byte: &u8| matches!(byte, b'/' | b'|');
        // Since VCF 4.4, the first allele may have its phasing before it.
        let genotype = &genotype[usize::from(genotype.first().is_some_and(is_separator))..];
        let (mut copies, mut is_called) = (0, true);
        for allele in genotype.split(is_separator) {
            copies += 1;
            let allele: usize = match allele {
                b"." => {
                    is_called = false;
                    continue;
                }
                [digit @ b'0'..=b'9'] => usize::from(digit - b'0'),
                _ => str::from_utf8(allele).ok()?.parse().ok()?,
            };
            if allele > 0 {
                let row = (allele - 1).checked_mul(self.samples)?;
                *self.values.get_mut(row.checked_add(sample)?)? += 1.0;
            }
        }
        if is_called {
            self.count_copies(copies);
        } else {
            self.values[sample..].iter_mut().step_by(self.samples).for_each(|v| *v = f64::NAN);
        }
        Some(())
    }

    fn count_copies(&mut self, copies: usize) {
        self.called += 1;
        self.copies += copies;
        self.most_copies = self.most_copies.max(copies);
    }
}
