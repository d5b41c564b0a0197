//! VCF: one variable for each ALT allele. A sample's value is from DS, or else from GT, or else from
//! the probabilities of its genotypes.

mod batch;
mod probabilities;
mod record;

use std::collections::BTreeSet;

use amcr_common::packed::{MISSING_CALL, Packed};
use amcr_common::wording::{counted, excerpt};

use super::decode;
use crate::FileError;
use crate::input::bytes::Lines;
use crate::input::context::Context;
use crate::input::grid::{Axis, Format, Grid};
use crate::input::instructions::{Haploid, VcfField};
use crate::input::limits::{Memory, check_count};
use crate::input::store::{self, BATCH_VALUES};
use batch::{FIXED, Found, Line};
use probabilities::Scale;
use record::Keys;

/// A batch also ends at this many, whatever the number of samples.
const BATCH_BYTES: usize = 4 << 20;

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
    let mut survey = Survey::default();
    let batches = std::iter::from_fn(|| {
        survey.next_batch(&mut lines, &mut memory, n, context.vcf_field).transpose()
    });
    let (mut variants, mut scales) = (Vec::new(), BTreeSet::new());
    let (mut lacks_ploidy, mut has_dosages, haploid) = (false, false, context.haploid);
    let decode = |lines, packed: &mut Packed| batch::read((path, haploid), lines, packed);
    let mut packed = store::fill(path, (n, context.threads), batches, decode, |found: Found| {
        variants.extend(found.variants);
        scales.extend(found.scales);
        lacks_ploidy |= found.lacks_ploidy;
        has_dosages |= found.has_dosages;
    })?;
    let Survey {
        names, places, without_alt, first_called, format_without_values, has_values, ..
    } = survey;
    if let Some(first) = first_called.filter(|&first| first > 0) {
        packed = missing_before(packed, first, context.threads);
        scales.retain(|&scale| scale == Scale::Probability);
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
    let mut grid = Grid::of_genotypes(path, Format::VCF, axes, (variants, packed));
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

/// What the fixed fields of the records so far say. It is read in order, on one thread.
#[derive(Default)]
struct Survey {
    names: Vec<String>,
    places: Vec<u64>,
    without_alt: usize,
    /// The first variable with more than likelihoods.
    first_called: Option<usize>,
    has_values: bool,
    format_without_values: Option<String>,
    /// It waits for the lines before it, which may hold an earlier one.
    fault: Option<FileError>,
}

impl Survey {
    fn next_batch(
        &mut self,
        lines: &mut Lines,
        memory: &mut Memory,
        samples: usize,
        field: Option<VcfField>,
    ) -> Result<Option<Vec<Line>>, FileError> {
        let (mut batch, mut bytes, first) = (Vec::new(), 0, self.names.len());
        while self.fault.is_none()
            && bytes < BATCH_BYTES
            && (self.names.len() - first) * samples < BATCH_VALUES
        {
            match self.next_line(lines, memory, samples, field) {
                Ok(Some(line)) => {
                    bytes += line.text.len();
                    batch.push(line);
                }
                Ok(None) => break,
                Err(fault) => self.fault = Some(fault),
            }
        }
        if batch.is_empty() { self.fault.take().map_or(Ok(None), Err) } else { Ok(Some(batch)) }
    }

    fn next_line(
        &mut self,
        lines: &mut Lines,
        memory: &mut Memory,
        samples: usize,
        field: Option<VcfField>,
    ) -> Result<Option<Line>, FileError> {
        while lines.advance()? {
            let line = lines.line().trim_ascii_end();
            if line.starts_with(b"#") {
                return Err(lines.error("a header line follows the variants").with_help(
                    "join VCF files with `bcftools concat`, which checks their samples",
                ));
            }
            let width = memchr::memchr_iter(b'\t', line).count() + 1;
            let Some([chromosome, position, id, reference, alt, _, _, _, format, _]) =
                batch::fields(line).filter(|_| width == FIXED + samples)
            else {
                let (fields, wanted) = (counted(width, "field"), FIXED + samples);
                return Err(lines
                    .error(format!("{fields}, where the header has {wanted}"))
                    .with_help("the file is truncated, or its fields are not separated by tabs"));
            };
            if alt == b"." {
                self.without_alt += 1;
                continue;
            }
            let count = memchr::memchr_iter(b',', alt).count() + 1;
            check_count(lines.path, self.names.len() + count, "variant")?;
            let shared_bytes = chromosome.len() + position.len() + id.len() + reference.len();
            memory.claim_names(2 * count, count * shared_bytes + alt.len())?;
            if count * samples > BATCH_VALUES {
                Memory::new(lines.path).claim(16 * (count * samples) as u64)?;
            }

            let mut keys = Keys::new(format, field);
            // Among records that were called, one with likelihoods alone was not good enough to call.
            if keys.has_only_likelihoods() {
                keys.probabilities.take_if(|_| self.first_called.is_some());
            } else if keys.has_values() {
                self.first_called.get_or_insert(self.names.len());
            }
            self.has_values |= keys.has_values();
            if !self.has_values {
                self.format_without_values.get_or_insert_with(|| excerpt(&decode(format)));
            }
            self.names.extend(std::iter::repeat_n(decode(id), count));
            self.places.extend(std::iter::repeat_n(lines.number(), count));
            return Ok(Some(Line { number: lines.number(), text: line.to_vec(), keys }));
        }
        Ok(None)
    }
}

fn missing_before(packed: Packed, first: usize, threads: usize) -> Packed {
    let (mut all, none) = (Packed::new(packed.samples()), vec![MISSING_CALL; packed.samples()]);
    (0..first).for_each(|_| all.push_calls(&none));
    let [rest, samples]: [Vec<_>; 2] =
        [first..packed.count(), 0..packed.samples()].map(Vec::from_iter);
    all.append(packed.select(&rest, &samples, threads));
    all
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
