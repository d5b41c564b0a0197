//! The pieces that a record is made of: numbers, packed arrays and lists of samples.

use crate::input::readers::binary::{little_endian, packed_number};

/// A difference list starts afresh after so many samples.
const GROUP: usize = 64;

pub(super) struct Fault {
    /// From the start of the record.
    pub(super) byte: usize,
    pub(super) cause: &'static str,
}

pub(super) struct Cursor<'a> {
    record: &'a [u8],
    position: usize,
    samples: usize,
}

impl<'a> Cursor<'a> {
    pub(super) fn new(record: &'a [u8], samples: usize) -> Self {
        Self { record, position: 0, samples }
    }

    pub(super) fn fault(&self, cause: &'static str) -> Fault {
        Fault { byte: self.position, cause }
    }

    pub(super) fn rest(&self) -> &'a [u8] {
        &self.record[self.position..]
    }

    pub(super) fn take(&mut self, length: usize) -> Result<&'a [u8], Fault> {
        let bytes = self.rest().get(..length).ok_or(self.fault("the record ends too soon"))?;
        self.position += length;
        Ok(bytes)
    }

    pub(super) fn byte(&mut self) -> Result<u8, Fault> {
        Ok(self.take(1)?[0])
    }

    /// An array of them, as it is stored. The last byte is filled up with zeros.
    pub(super) fn bits(&mut self, count: usize) -> Result<&'a [u8], Fault> {
        let bytes = self.take(count.div_ceil(8))?;
        match bytes.get(count / 8) {
            Some(last) if last >> (count % 8) != 0 => Err(self.fault("an array has too many bits")),
            _ => Ok(bytes),
        }
    }

    /// An array of `count` numbers, which ends with a byte.
    pub(super) fn packed(
        &mut self,
        count: usize,
        bits: usize,
    ) -> Result<impl Iterator<Item = usize> + Clone + use<'a>, Fault> {
        let bytes = self.take((count * bits).div_ceil(8))?;
        Ok((0..count).map(move |index| packed_number(bytes, index, bits) as usize))
    }

    /// Appends the samples of a difference list, which ascend.
    pub(super) fn samples(&mut self, samples: &mut Vec<usize>) -> Result<(), Fault> {
        self.list(0, |sample, _| samples.push(sample))
    }

    /// Hands over each sample of a difference list, with its call.
    pub(super) fn calls(&mut self, take: impl FnMut(usize, u8)) -> Result<(), Fault> {
        self.list(2, take)
    }

    fn list(&mut self, bits: usize, mut take: impl FnMut(usize, u8)) -> Result<(), Fault> {
        let length = self.varint()?;
        if length > self.samples {
            return Err(self.fault("a list has more samples than the file"));
        }
        let groups = length.div_ceil(GROUP);
        // With exactly 256 or 65,536 samples, PLINK's files have a byte more here than the
        // specification says.
        let width = (usize::BITS - self.samples.leading_zeros()).div_ceil(8) as usize;
        let firsts = self.take(groups * width)?;
        // The sizes of the groups serve only to jump between them.
        self.take(groups.saturating_sub(1))?;
        let mut previous = None;
        for (index, call) in self.packed(length, bits)?.enumerate() {
            let sample = match previous {
                Some(previous) if index % GROUP != 0 => self.varint()? + previous,
                _ => little_endian(&firsts[index / GROUP * width..][..width]) as usize,
            };
            if sample >= self.samples || Some(sample) <= previous {
                return Err(self.fault("a list has a sample that is out of order or out of range"));
            }
            take(sample, call as u8);
            previous = Some(sample);
        }
        Ok(())
    }

    /// Seven bits a byte, the lowest first.
    fn varint(&mut self) -> Result<usize, Fault> {
        let mut number = 0;
        for shift in (0..32).step_by(7) {
            let byte = self.byte()?;
            number |= usize::from(byte & 0x7f) << shift;
            if byte < 0x80 {
                return Ok(number);
            }
        }
        Err(self.fault("a number is too long"))
    }
}
