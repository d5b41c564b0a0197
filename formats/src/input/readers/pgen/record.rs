//! From the bytes of one variant's record to its calls and dosages.

use super::calls::{self, refers_back};
use super::cursor::{Cursor, Fault};
use super::genotypes::{Genotypes, NO_DOSAGE, ONE_COPY};

/// The bits of a record's type that announce the tracks after its calls.
const HAS_RARER_ALLELES: u8 = 0x08;
const HAS_PHASE: u8 = 0x10;
const DOSAGE_FORM: u8 = 0x60;
const HAS_PHASED_DOSAGES: u8 = 0x80;

/// The forms of dosages: for the samples of a list, for all, or for those of an array of bits.
const LISTED: u8 = 0x20;
const FOR_ALL: u8 = 0x40;

pub(super) fn has_dosages(record_type: u8) -> bool {
    record_type & DOSAGE_FORM != 0
}

/// Takes records in order, since one may refer to an earlier one.
pub(super) struct Decoder {
    samples: usize,
    genotypes: Genotypes,
    /// Those of the latest record that stands alone.
    base: Option<Vec<u8>>,
    /// The samples that a track is about.
    chosen: Vec<usize>,
}

impl Decoder {
    /// `base` is the type and the bytes of the latest record so far that stands alone.
    pub(super) fn new(samples: usize, base: Option<(u8, Vec<u8>)>) -> Self {
        let genotypes =
            Genotypes { calls: vec![0; samples], rarer: Vec::new(), dosages: Vec::new() };
        let mut decoder = Self { samples, genotypes, base: None, chosen: Vec::new() };
        if let Some((record_type, record)) = base {
            // Any fault in it is reported by the decoder whose record it is.
            _ = decoder.read_calls(record_type, &mut Cursor::new(&record, samples));
        }
        decoder
    }

    /// The record does not tell how many ALT alleles it has. Dosages are defined only for one, so
    /// with more, `takes_dosages` must be false.
    pub(super) fn decode(
        &mut self,
        (record_type, record): (u8, &[u8]),
        alts: usize,
        takes_dosages: bool,
    ) -> Result<&Genotypes, Fault> {
        let cursor = &mut Cursor::new(record, self.samples);
        self.read_calls(record_type, cursor)?;
        self.genotypes.rarer.clear();
        self.genotypes.dosages.clear();
        if record_type & HAS_RARER_ALLELES != 0 {
            self.read_rarer_alleles(alts, cursor)?;
        }
        if record_type & HAS_PHASE != 0 {
            self.skip_phase(cursor)?;
        }
        if has_dosages(record_type) {
            if !takes_dosages {
                return Ok(&self.genotypes);
            }
            self.read_dosages(record_type, cursor)?;
        }
        match cursor.rest() {
            [] => Ok(&self.genotypes),
            _ => Err(cursor.fault("the record is longer than its contents")),
        }
    }

    fn read_calls(&mut self, record_type: u8, cursor: &mut Cursor) -> Result<(), Fault> {
        let calls = &mut self.genotypes.calls;
        if refers_back(record_type) {
            let lacking = cursor.fault("the record refers to an earlier one, and there is none");
            calls.copy_from_slice(self.base.as_ref().ok_or(lacking)?);
            return calls::read(record_type, cursor, calls);
        }
        calls::read(record_type, cursor, calls)?;
        self.base.get_or_insert_default().clone_from(calls);
        Ok(())
    }

    /// First among the calls with one ALT allele, then among those with two.
    fn read_rarer_alleles(&mut self, alts: usize, cursor: &mut Cursor) -> Result<(), Fault> {
        const UNLISTED: &str = "it has an ALT allele that the list of variants lacks";
        if alts < 2 {
            return Err(cursor.fault(UNLISTED));
        }
        let forms = cursor.byte()?;

        self.choose_among(1, forms & 15, cursor)?;
        let alleles = cursor.packed(self.chosen.len(), bits_for(alts - 1))?;
        let pairs = alleles.map(|allele| [0, allele + 2]);
        self.genotypes.rarer.extend(self.chosen.iter().copied().zip(pairs));

        self.choose_among(2, forms >> 4, cursor)?;
        let (chosen, rarer) = (self.chosen.iter().copied(), &mut self.genotypes.rarer);
        if alts == 2 {
            rarer.extend(chosen.zip(cursor.packed(self.chosen.len(), 1)?.map(|bit| [1 + bit, 2])));
        } else {
            let mut alleles = cursor.packed(2 * self.chosen.len(), bits_for(alts))?;
            let pairs = std::iter::from_fn(|| Some([alleles.next()? + 1, alleles.next()? + 1]));
            rarer.extend(chosen.zip(pairs));
        }
        rarer.sort_unstable();
        match rarer.iter().flat_map(|(_, alleles)| alleles).all(|&allele| allele <= alts) {
            true => Ok(()),
            false => Err(cursor.fault(UNLISTED)),
        }
    }

    /// Reads which of the samples with this call are meant.
    fn choose_among(&mut self, call: u8, form: u8, cursor: &mut Cursor) -> Result<(), Fault> {
        let (calls, chosen) = (&self.genotypes.calls, &mut self.chosen);
        chosen.clear();
        match form {
            0 => {
                chosen.extend((0..self.samples).filter(|&sample| calls[sample] == call));
                let mut bits = cursor.packed(chosen.len(), 1)?;
                chosen.retain(|_| bits.next() == Some(1));
            }
            1 => {
                cursor.samples(chosen)?;
                if chosen.iter().any(|&sample| calls[sample] != call) {
                    return Err(cursor.fault("a sample's alleles contradict its call"));
                }
            }
            15 => {}
            _ => return Err(cursor.fault("the alleles are stored in an unknown form")),
        }
        Ok(())
    }

    /// A first bit tells whether the bits for the heterozygous calls are their phases, or say
    /// which of them have one.
    fn skip_phase(&self, cursor: &mut Cursor) -> Result<(), Fault> {
        let bits = cursor.bits(1 + self.genotypes.count_heterozygous())?;
        if bits[0] & 1 == 1 {
            cursor.take((count_ones(bits) - 1).div_ceil(8))?;
        }
        Ok(())
    }

    fn read_dosages(&mut self, record_type: u8, cursor: &mut Cursor) -> Result<(), Fault> {
        let (form, chosen) = (record_type & DOSAGE_FORM, &mut self.chosen);
        chosen.clear();
        match form {
            LISTED => cursor.samples(chosen)?,
            FOR_ALL => chosen.extend(0..self.samples),
            _ => {
                let bits = cursor.packed(self.samples, 1)?.enumerate();
                chosen.extend(bits.filter_map(|(sample, bit)| (bit == 1).then_some(sample)));
            }
        }
        let start = cursor.fault("a dosage is above 2");
        let stored = cursor.take(2 * chosen.len())?.as_chunks().0;
        let dosages = &mut self.genotypes.dosages;
        dosages.resize(self.samples, NO_DOSAGE);
        for (index, (&sample, &dosage)) in chosen.iter().zip(stored).enumerate() {
            dosages[sample] = match u16::from_le_bytes(dosage) {
                NO_DOSAGE if form == FOR_ALL => NO_DOSAGE,
                dosage if dosage <= 2 * ONE_COPY => dosage,
                _ => return Err(Fault { byte: start.byte + 2 * index, ..start }),
            };
        }
        if record_type & HAS_PHASED_DOSAGES != 0 {
            let phased = match form {
                FOR_ALL => chosen.len(),
                _ => count_ones(cursor.bits(chosen.len())?),
            };
            cursor.take(2 * phased)?;
        }
        Ok(())
    }
}

fn count_ones(bits: &[u8]) -> usize {
    bits.iter().map(|byte| byte.count_ones() as usize).sum()
}

/// The width of a number that has so many possible values.
fn bits_for(choices: usize) -> usize {
    [0, 1, 2, 4, 8, 16].into_iter().find(|bits| choices <= 1 << bits).unwrap_or(24)
}
