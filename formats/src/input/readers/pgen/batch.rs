//! A run of records, with all that any thread needs to decode them.

use std::io::Read;
use std::path::Path;

use amcr_common::packed::Packed;

use super::calls::refers_back;
use super::haploid::Ploidies;
use super::header::Header;
use super::record::{Decoder, has_dosages};
use crate::FileError;
use crate::input::readers::binary::{Part, Stream, damaged_at, error_at};
use crate::input::readers::variables::{Variables, batch_length};
use crate::input::variant::Variant;

/// What all the batches of a file share.
pub(super) struct Decoding<'a> {
    pub(super) path: &'a Path,
    pub(super) header: &'a Header,
    pub(super) takes_dosages: bool,
    pub(super) ploidies: Ploidies<'a>,
}

/// Cuts a file into batches.
pub(super) struct Batches<'a> {
    header: &'a Header,
    /// How many ALT alleles each record of the file has.
    alt_counts: &'a [u32],
    /// Of all the variables.
    names: &'a [String],
    /// Of the variables that are still to come.
    variants: &'a mut [Variant],
    next_record: usize,
    /// The type and the bytes of the latest record that stands alone.
    base: Option<(u8, Vec<u8>)>,
}

pub(super) struct Batch<'a> {
    first_record: usize,
    first_variable: usize,
    first_byte: u64,
    alt_counts: &'a [u32],
    names: &'a [String],
    variants: &'a mut [Variant],
    /// The record of an earlier batch to which the first of these may refer.
    base: Option<(u8, Vec<u8>)>,
    records: Vec<u8>,
}

/// What a batch holds besides its values.
#[derive(Default)]
pub(super) struct Found {
    /// Calls of samples that should be haploid.
    pub(super) heterozygous: usize,
    /// The variables that were not stored, since their allele has neither a name nor a carrier.
    pub(super) without_allele: Vec<usize>,
}

impl<'a> Batches<'a> {
    pub(super) fn new(
        header: &'a Header,
        alt_counts: &'a [u32],
        variables: &'a mut Variables,
    ) -> Self {
        let Variables { names, variants, .. } = variables;
        Self { header, alt_counts, names, variants, next_record: 0, base: None }
    }

    pub(super) fn read(
        &mut self,
        stream: &mut Stream<impl Read>,
    ) -> Result<Option<Batch<'a>>, FileError> {
        let (first_record, first_byte) = (self.next_record, stream.position());
        let first_variable = self.names.len() - self.variants.len();
        let (names, most) = (&self.names[first_variable..], batch_length(self.header.samples));
        let (mut records, mut count, mut latest_alone) = (Vec::new(), 0, None);
        while count < most.min(names.len()) {
            let (number, start) = (self.next_record, records.len());
            let (record_type, length) = self.header.record(number);
            stream.append(Part::Variant(number, names[count].as_bytes()), length, &mut records)?;
            if !refers_back(record_type) {
                latest_alone = Some((record_type, start..records.len()));
            }
            count += self.alt_counts[number] as usize;
            self.next_record += 1;
        }
        let base = match latest_alone {
            Some((record_type, bytes)) => self.base.replace((record_type, records[bytes].to_vec())),
            None => self.base.clone(),
        };
        let variants;
        (variants, self.variants) = std::mem::take(&mut self.variants).split_at_mut(count);
        Ok((count > 0).then_some(Batch {
            first_record,
            first_variable,
            first_byte,
            alt_counts: &self.alt_counts[first_record..self.next_record],
            names,
            variants,
            base,
            records,
        }))
    }
}

impl Batch<'_> {
    /// Also tells each variant who is haploid.
    pub(super) fn decode(
        self,
        decoding: &Decoding,
        packed: &mut Packed,
    ) -> Result<Found, FileError> {
        let &Decoding { path, header, takes_dosages, ref ploidies } = decoding;
        let mut decoder = Decoder::new(header.samples, self.base);
        let (mut calls, mut dosages) = (Vec::new(), Vec::new());
        let (mut found, mut offset, mut variable) = (Found::default(), 0, 0);
        for (&alts, number) in self.alt_counts.iter().zip(self.first_record..) {
            let (alts, (record_type, length)) = (alts as usize, header.record(number));
            let part = Part::Variant(number, self.names[variable].as_bytes());
            let start = self.first_byte + offset as u64;
            if alts > 1 && takes_dosages && has_dosages(record_type) {
                let cause =
                    "it has dosages of several ALT alleles, which the format does not define";
                return Err(error_at(path, part, start, cause)
                    .with_help("read the calls alone, with `vcf_field: GT`"));
            }
            let record = &self.records[offset..][..length as usize];
            offset += record.len();
            let genotypes = decoder
                .decode((record_type, record), alts, takes_dosages)
                .map_err(|fault| damaged_at(path, part, start + fault.byte as u64, fault.cause))?;
            let variants = &mut self.variants[variable..][..alts];
            let (haploid, heterozygous) =
                ploidies.haploid_samples(&variants[0].locus, genotypes)?;
            found.heterozygous += heterozygous;
            for (variant, allele) in variants.iter_mut().zip(1..) {
                // An allele that someone carries is kept, even if it has no name.
                if variant.alleles.counted.is_empty() && alts == 1 && !genotypes.has_carriers() {
                    found.without_allele.push(self.first_variable + variable);
                } else if genotypes.has_dosages() {
                    genotypes.write_dosages(&mut dosages);
                    haploid.iter().for_each(|sample| dosages[sample] /= 2.0);
                    packed.push(&dosages);
                } else {
                    genotypes.write_calls(allele, &mut calls);
                    haploid.iter().for_each(|sample| calls[sample] /= 2);
                    packed.push_calls(&calls);
                }
                variant.haploid = haploid.clone();
            }
            variable += alts;
        }
        Ok(found)
    }
}
