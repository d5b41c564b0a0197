//! What one record says of its samples.

use amcr_common::packed::MISSING_CALL;

pub(super) const ONE_COPY: u16 = 1 << 14;
pub(super) const NO_DOSAGE: u16 = u16::MAX;

pub(super) struct Genotypes {
    /// One a sample. These take every ALT allele for the first.
    pub(super) calls: Vec<u8>,
    /// By sample, both alleles of those that have a later ALT allele. REF is 0.
    pub(super) rarer: Vec<(usize, [usize; 2])>,
    /// One a sample, or else none at all. A sample with [`NO_DOSAGE`] has its call.
    pub(super) dosages: Vec<u16>,
}

impl Genotypes {
    /// Every sample's copies of an ALT allele. The first is allele 1.
    pub(super) fn write_calls(&self, allele: usize, row: &mut Vec<u8>) {
        row.clone_from(&self.calls);
        if allele > 1 {
            row.iter_mut().for_each(|call| *call *= u8::from(*call == MISSING_CALL));
        }
        for &(sample, [a, b]) in &self.rarer {
            row[sample] = u8::from(a == allele) + u8::from(b == allele);
        }
    }

    /// Every sample's copies of the only ALT allele, or NaN.
    pub(super) fn write_dosages(&self, row: &mut Vec<f64>) {
        row.clear();
        row.extend(self.calls.iter().zip(&self.dosages).map(|pair| match pair {
            (&MISSING_CALL, &NO_DOSAGE) => f64::NAN,
            (&call, &NO_DOSAGE) => f64::from(call),
            (_, &dosage) => f64::from(dosage) / f64::from(ONE_COPY),
        }));
    }

    pub(super) fn has_dosages(&self) -> bool {
        !self.dosages.is_empty()
    }

    /// Of any ALT allele.
    pub(super) fn has_carriers(&self) -> bool {
        self.calls.iter().any(|call| matches!(call, 1 | 2))
            || self.dosages.iter().any(|&dosage| dosage != 0 && dosage != NO_DOSAGE)
    }

    pub(super) fn is_missing(&self, sample: usize) -> bool {
        self.calls[sample] == MISSING_CALL
            && self.dosages.get(sample).is_none_or(|&dosage| dosage == NO_DOSAGE)
    }

    pub(super) fn is_heterozygous(&self, sample: usize) -> bool {
        match self.rarer.binary_search_by_key(&sample, |&(sample, _)| sample) {
            Ok(place) => matches!(self.rarer[place], (_, [a, b]) if a != b),
            Err(_) => self.calls[sample] == 1,
        }
    }

    pub(super) fn count_heterozygous(&self) -> usize {
        let with_two_alts = self.rarer.iter().filter(|&&(_, [a, b])| a != 0 && a != b);
        self.calls.iter().filter(|&&call| call == 1).count() + with_two_alts.count()
    }
}
