//! One record of a BCF as a line of a VCF, without what is never read: QUAL, FILTER, INFO, and the
//! values of other fields than those of genotypes.

use super::dictionaries::Dictionaries;
use super::typed::{Bytes, Fault, Type, write_call, write_integer, write_text, write_values};

/// In the order in which they are written.
const GENOTYPE_FIELDS: [&[u8]; 5] = [b"GT", b"DS", b"GP", b"PL", b"GL"];
/// The last ones of those are read only from a record that has neither of the first two.
const LIKELIHOODS: usize = 3;

/// One key of FORMAT, with its values in all the samples.
struct Field<'a> {
    key: &'a [u8],
    /// In [`GENOTYPE_FIELDS`], or past their end.
    rank: usize,
    of_type: Type,
    bytes_per_sample: usize,
    values: &'a [u8],
}

pub(super) fn write(
    site: &[u8],
    calls: &[u8],
    dictionaries: &Dictionaries,
    line: &mut Vec<u8>,
) -> Result<(), Fault> {
    let (samples, field_count) = write_site(Bytes(site), dictionaries, line)?;
    if samples != dictionaries.samples && field_count > 0 {
        return Err("it has another number of samples than the header");
    }
    let fields = read_fields(Bytes(calls), field_count, dictionaries)?;
    if dictionaries.samples > 0 {
        write_fields(&fields, dictionaries.samples, line)?;
    }
    line.push(b'\n');
    Ok(())
}

/// The first eight columns. Returns the numbers of samples and of fields.
fn write_site(
    mut site: Bytes,
    dictionaries: &Dictionaries,
    line: &mut Vec<u8>,
) -> Result<(usize, usize), Fault> {
    let (chromosome, start) = (site.word()? as i32, site.word()? as i32);
    let _length_and_quality = site.take(8)?;
    let (alleles, sizes) = (site.word()? >> 16, site.word()? as usize);
    let chromosome = dictionaries.chromosomes.name(chromosome);
    write_text(chromosome.ok_or("its chromosome is not in the header")?, line)?;
    line.push(b'\t');
    write_integer(i64::from(start) + 1, line);
    line.push(b'\t');
    write_text(site.text()?, line)?;
    // REF and ALT are there even if the record has no allele for them.
    for allele in 0..alleles.max(2) {
        line.push(if allele < 2 { b'\t' } else { b',' });
        write_text(if allele < alleles { site.text()? } else { b"" }, line)?;
    }
    line.extend_from_slice(b"\t.\t.\t.");
    Ok((sizes & 0xff_ffff, sizes >> 24))
}

fn read_fields<'a>(
    mut calls: Bytes<'a>,
    count: usize,
    dictionaries: &'a Dictionaries,
) -> Result<Vec<Field<'a>>, Fault> {
    let mut fields = Vec::new();
    for _ in 0..count {
        let key = dictionaries.keys.name(calls.integer()?);
        let key = key.ok_or("one of its fields is not in the header")?;
        let rank = GENOTYPE_FIELDS.iter().take_while(|&&known| known != key).count();
        let (of_type, per_sample) = calls.descriptor()?;
        let bytes_per_sample = per_sample.saturating_mul(of_type.size());
        let values = calls.take(bytes_per_sample.saturating_mul(dictionaries.samples))?;
        fields.push(Field { key, rank, of_type, bytes_per_sample, values });
    }
    fields.sort_by_key(|field| field.rank);
    if calls.0.is_empty() { Ok(fields) } else { Err("it is longer than its fields") }
}

/// FORMAT has every key, for messages to quote. VCF lets a call leave out its last fields.
fn write_fields(fields: &[Field], samples: usize, line: &mut Vec<u8>) -> Result<(), Fault> {
    line.push(b'\t');
    write_text(&fields.iter().map(|field| field.key).collect::<Vec<_>>().join(&b':'), line)?;
    let is_called = fields.first().is_some_and(|field| matches!(field.key, b"GT" | b"DS"));
    let ranks = if is_called { LIKELIHOODS } else { GENOTYPE_FIELDS.len() };
    let written = &fields[..fields.partition_point(|field| field.rank < ranks)];
    for sample in 0..samples {
        for (at, field) in written.iter().enumerate() {
            line.push(if at == 0 { b'\t' } else { b':' });
            let bytes = &field.values[sample * field.bytes_per_sample..][..field.bytes_per_sample];
            match field.rank {
                0 => write_call(bytes, field.of_type, line)?,
                _ => write_values(bytes, field.of_type, line)?,
            }
        }
        if written.is_empty() {
            line.extend_from_slice(b"\t.");
        }
    }
    Ok(())
}
