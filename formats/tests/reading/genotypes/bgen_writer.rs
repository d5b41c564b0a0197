//! BGEN's layout 2, written from its specification, also in the forms that PLINK does not write.

use std::io::Read;

use flate2::Compression;
use flate2::read::ZlibEncoder;

use crate::writers::zstd;

pub(super) struct Variant {
    pub(super) id: &'static str,
    pub(super) rsid: &'static str,
    pub(super) alleles: Vec<&'static str>,
    pub(super) is_phased: bool,
    pub(super) bits: usize,
    /// Each one's byte of ploidy, and the probabilities that are stored.
    pub(super) samples: Vec<(u8, Vec<u64>)>,
}

impl Variant {
    /// At 8 bits, and not phased.
    pub(super) fn new(rsid: &'static str, alleles: &'static str, samples: &[(u8, &[u64])]) -> Self {
        let samples = samples.iter().map(|&(ploidy, stored)| (ploidy, stored.to_vec())).collect();
        Self {
            id: "",
            rsid,
            alleles: alleles.split(',').collect(),
            is_phased: false,
            bits: 8,
            samples,
        }
    }

    fn probabilities(&self) -> Vec<u8> {
        let ploidies = || self.samples.iter().map(|(ploidy, _)| ploidy & 63);
        let mut bytes = [number(self.samples.len(), 4), number(self.alleles.len(), 2)].concat();
        bytes.extend([ploidies().min().unwrap(), ploidies().max().unwrap()]);
        bytes.extend(self.samples.iter().map(|(ploidy, _)| ploidy));
        bytes.extend([u8::from(self.is_phased), self.bits as u8]);
        let stored = self.samples.iter().flat_map(|(_, stored)| stored);
        let bits: Vec<_> =
            stored.flat_map(|one| (0..self.bits).map(move |bit| (one >> bit & 1) as u8)).collect();
        bytes.extend(
            bits.chunks(8).map(|eight| eight.iter().rev().fold(0, |byte, bit| byte << 1 | bit)),
        );
        bytes
    }
}

fn number(value: usize, width: usize) -> Vec<u8> {
    value.to_le_bytes()[..width].to_vec()
}

fn with_length(bytes: impl AsRef<[u8]>, width: usize) -> Vec<u8> {
    [&number(bytes.as_ref().len(), width), bytes.as_ref()].concat()
}

/// `compression` is 0 for none, 1 for zlib and 2 for zstd. The variants lie at 1:1, 1:2 and so on.
pub(super) fn bgen(compression: u8, ids: &[&str], variants: &[Variant]) -> Vec<u8> {
    let samples = number(variants[0].samples.len(), 4);
    let flags = [compression | 2 << 2, 0, 0, if ids.is_empty() { 0 } else { 0x80 }];
    let mut header =
        [&number(24, 4), &number(variants.len(), 4), &samples, &b"bgennote"[..], &flags].concat();
    if !ids.is_empty() {
        let ids: Vec<_> = ids.iter().flat_map(|id| with_length(id, 2)).collect();
        header.extend([number(8 + ids.len(), 4), samples, ids].concat());
    }
    let mut file = with_length(header, 4);
    for (variant, position) in variants.iter().zip(1..) {
        file.extend([variant.id, variant.rsid, "1"].iter().flat_map(|text| with_length(text, 2)));
        file.extend([number(position, 4), number(variant.alleles.len(), 2)].concat());
        file.extend(variant.alleles.iter().flat_map(|allele| with_length(allele, 4)));
        let plain = variant.probabilities();
        let mut stored = number(plain.len(), 4);
        match compression {
            0 => stored = plain,
            1 => drop(
                ZlibEncoder::new(&*plain, Compression::fast()).read_to_end(&mut stored).unwrap(),
            ),
            _ => stored.extend(zstd(&plain)),
        }
        file.extend(with_length(stored, 4));
    }
    file
}

/// Layout 1 without compression, and one variant.
pub(super) fn old_bgen(samples: &[[u16; 3]]) -> Vec<u8> {
    let header = [20, 20, 1, samples.len()].map(|value| number(value, 4)).concat();
    let names = ["", "a", "1"].map(|text| with_length(text, 2)).concat();
    let site =
        [number(samples.len(), 4), names, number(1, 4), with_length("A", 4), with_length("G", 4)];
    let probabilities = samples.as_flattened().iter().flat_map(|one| one.to_le_bytes()).collect();
    [header, b"bgen\x04\0\0\0".to_vec(), site.concat(), probabilities].concat()
}
