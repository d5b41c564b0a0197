//! A run of variants, which any thread can decode.

use std::io::Read;
use std::ops::Range;
use std::path::Path;

use amcr_common::packed::Packed;

use super::copies::Copies;
use super::header::{Header, Layout};
use super::inflation::Inflater;
use super::ploidy::Ploidy;
use super::probabilities::{Probabilities, write_copies_of_layout_one};
use super::site::Site;
use crate::FileError;
use crate::input::limits::Memory;
use crate::input::readers::binary::{Part, Stream, damaged_at};
use crate::input::readers::variables::{Variables, batch_length};

/// What all the batches of a file share.
pub(super) struct Decoding<'a> {
    pub(super) path: &'a Path,
    pub(super) header: &'a Header,
    /// Whether a haploid call counts as 0 or 2.
    pub(super) is_doubled: bool,
}

pub(super) struct Batch<'a> {
    variables: Variables<'a>,
    blocks: Vec<Block>,
    /// The probabilities of all the blocks, as the file stores them.
    stored: Vec<u8>,
}

/// One variant.
struct Block {
    number: usize,
    /// The byte of the file at which its probabilities start.
    first_byte: u64,
    /// These two are places in the batch.
    variables: Range<usize>,
    stored: Range<usize>,
}

impl<'a> Batch<'a> {
    /// Takes the first of the variants that are `unread`, if any are.
    pub(super) fn read(
        stream: &mut Stream<'a, impl Read>,
        header: &Header,
        unread: &mut Range<usize>,
        memory: &mut Memory,
    ) -> Result<Option<Self>, FileError> {
        let (mut variables, mut site) = (Variables::new(stream.path), Site::default());
        let (mut blocks, mut stored, most) = (Vec::new(), Vec::new(), batch_length(header.samples));
        while blocks.len().max(variables.names.len()) < most
            && let Some(number) = unread.next()
        {
            let length = site.read(stream, header, number)?;
            let (first_byte, first, start) =
                (stream.position(), variables.names.len(), stored.len());
            stream.append(Part::Variant(number, site.name()), length, &mut stored)?;
            let count =
                variables.add_variant(site.name(), &site.locus(), site.alleles(), memory)?;
            let (variables, stored) = (first..first + count, start..stored.len());
            blocks.push(Block { number, first_byte, variables, stored });
        }
        Ok((!blocks.is_empty()).then_some(Self { variables, blocks, stored }))
    }

    /// Fails unless the first variant has as many samples as the header claims.
    pub(super) fn confirm_samples(&self, decoding: &Decoding) -> Result<(), FileError> {
        let (block, mut inflater) = (&self.blocks[0], Inflater::new(decoding.header));
        let plain = inflater.inflate(block.alleles(), &self.stored[block.stored.clone()]);
        plain.map(drop).map_err(|cause| block.damaged(decoding.path, &self.variables, &cause))
    }

    pub(super) fn decode(
        self,
        &Decoding { path, header, is_doubled }: &Decoding,
        packed: &mut Packed,
    ) -> Result<Variables<'a>, FileError> {
        let Self { mut variables, blocks, stored } = self;
        let (mut inflater, mut copies) = (Inflater::new(header), Copies::new(header.samples));
        for block in blocks {
            let damaged = |cause: &str| block.damaged(path, &variables, cause);
            let plain = inflater
                .inflate(block.alleles(), &stored[block.stored.clone()])
                .map_err(|cause| damaged(&cause))?;
            if block.variables.is_empty() {
                continue;
            }
            let ploidy = if header.layout == Layout::One {
                write_copies_of_layout_one(plain, copies.rows(path, 1)?).map_err(damaged)?;
                Ploidy::diploid()
            } else {
                let probabilities =
                    Probabilities::new(plain, header.samples, block.alleles()).map_err(damaged)?;
                let rows = copies.rows(path, block.variables.len())?;
                probabilities.write_copies(rows).map_err(damaged)?;
                probabilities.ploidy()
            };
            if is_doubled {
                copies.double(&ploidy.haploid);
            }
            copies.push(packed);
            for variant in &mut variables.variants[block.variables] {
                variant.ploidy = ploidy.mean;
                variant.reversible &= ploidy.is_uniform;
                if !is_doubled {
                    variant.haploid = ploidy.haploid.clone();
                }
            }
        }
        Ok(variables)
    }
}

impl Block {
    fn alleles(&self) -> usize {
        1 + self.variables.len()
    }

    fn damaged(&self, path: &Path, variables: &Variables, cause: &str) -> FileError {
        let name = variables.names[self.variables.clone()].first().map_or("", String::as_str);
        damaged_at(path, Part::Variant(self.number, name.as_bytes()), self.first_byte, cause)
    }
}
