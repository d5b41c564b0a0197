//! From one variant's probabilities to the expected copies of its alleles.

use super::copies::{MISSING, Rows};
use super::ploidy::Ploidy;
use crate::input::readers::binary::{little_endian, packed_number};

/// The numbers of samples and alleles, and the least and greatest ploidy.
pub(super) const START: usize = 8;
/// In a sample's byte.
const PLOIDY: u8 = 0x3f;
const IS_MISSING: u8 = 0x80;

const OTHER_LENGTH: &str = "its probabilities are too many or too few for its samples";
const ABOVE_ONE: &str = "a sample's probabilities add up to more than 1";

/// Those of layout 2. Each set of them adds up to 1, so its last is not stored.
pub(super) struct Probabilities<'a> {
    /// A byte a sample.
    samples: &'a [u8],
    alleles: usize,
    /// Then there is a set for each haplotype, and otherwise one for the genotypes.
    is_phased: bool,
    bits: usize,
    packed: &'a [u8],
    /// How many a sample has, by its ploidy.
    counts: [usize; PLOIDY as usize + 1],
    is_diploid: bool,
}

/// Judges by its first [`START`] bytes whether a variant can have this length, before the rest is
/// inflated.
pub(super) fn check_length(
    start: &[u8],
    samples: usize,
    alleles: usize,
    length: u64,
) -> Result<(), &'static str> {
    let start = start.get(..START).ok_or(OTHER_LENGTH)?;
    if little_endian(&start[..4]) != samples as u64 {
        return Err("it has another number of samples than the header");
    }
    if little_endian(&start[4..6]) != alleles as u64 {
        return Err("it has probabilities for another number of alleles");
    }
    // There are never fewer for genotypes than for haplotypes.
    let most = count(alleles, false, start[7].min(PLOIDY).into()).saturating_mul(samples);
    let least = START + samples + 2;
    match (least..=most.saturating_mul(4).saturating_add(least)).contains(&(length as usize)) {
        true => Ok(()),
        false => Err(OTHER_LENGTH),
    }
}

/// How many a sample of this ploidy stores. If no file could hold them, `usize::MAX`.
fn count(alleles: usize, is_phased: bool, ploidy: usize) -> usize {
    if is_phased {
        return ploidy * (alleles - 1);
    }
    let with_one_more =
        |fewer: usize, copies| Some(fewer.checked_mul(alleles - 1 + copies)? / copies);
    (1..=ploidy).try_fold(1, with_one_more).map_or(usize::MAX, |genotypes| genotypes - 1)
}

impl<'a> Probabilities<'a> {
    /// There is at least one allele.
    pub(super) fn new(bytes: &'a [u8], n: usize, alleles: usize) -> Result<Self, &'static str> {
        check_length(bytes, n, alleles, bytes.len() as u64)?;
        let (samples, rest) = bytes[START..].split_at(n);
        let [phased @ (0 | 1), bits @ 1..=32, ref packed @ ..] = *rest else {
            return Err("its probabilities are stored in an unknown form");
        };
        let (is_phased, bits) = (phased == 1, usize::from(bits));
        let ploidies = || samples.iter().map(|sample| sample & PLOIDY);
        let (least, most) = (bytes[6], bytes[7].min(PLOIDY));
        if ploidies().any(|ploidy| ploidy < least || ploidy > most) {
            return Err("a sample's ploidy is outside the variant's range");
        }
        let mut counts = [0; _];
        for ploidy in least..=most {
            counts[usize::from(ploidy)] = count(alleles, is_phased, ploidy.into());
        }
        let total = match least == most {
            true => counts[usize::from(most)].saturating_mul(n),
            false => {
                ploidies().map(|ploidy| counts[usize::from(ploidy)]).fold(0, usize::saturating_add)
            }
        };
        if total.saturating_mul(bits).div_ceil(8) != packed.len() {
            return Err(OTHER_LENGTH);
        }
        let is_diploid = (least, most) == (2, 2);
        Ok(Self { samples, alleles, is_phased, bits, packed, counts, is_diploid })
    }

    pub(super) fn ploidy(&self) -> Ploidy {
        if self.is_diploid { Ploidy::diploid() } else { Ploidy::of(self.ploidies()) }
    }

    /// One a sample, and 0 for one that is missing.
    fn ploidies(&self) -> impl Iterator<Item = usize> {
        let ploidy = |&sample: &u8| if sample & IS_MISSING == 0 { sample & PLOIDY } else { 0 };
        self.samples.iter().map(ploidy).map(usize::from)
    }

    pub(super) fn write_copies(&self, rows: &mut Rows) -> Result<(), &'static str> {
        rows.steps_per_copy = (1 << self.bits) - 1;
        if !self.is_diploid || self.alleles > 2 {
            return self.write_any(rows);
        }
        // Nearly every variant of nearly every file.
        if self.bits == 8 {
            let pairs = self.packed.as_chunks().0.iter();
            return self.write_pairs(pairs.map(|&[a, b]| [a.into(), b.into()]), rows);
        }
        let stored = |index| packed_number(self.packed, index, self.bits);
        let pairs = (0..self.samples.len()).map(|i| [stored(2 * i), stored(2 * i + 1)]);
        self.write_pairs(pairs, rows)
    }

    /// With two alleles and two copies, each sample stores two probabilities.
    fn write_pairs(
        &self,
        pairs: impl Iterator<Item = [u64; 2]>,
        rows: &mut Rows,
    ) -> Result<(), &'static str> {
        let one = rows.steps_per_copy;
        for ((steps, sample), [a, b]) in rows.steps.iter_mut().zip(self.samples).zip(pairs) {
            *steps = match self.is_phased {
                _ if sample & IS_MISSING != 0 => MISSING,
                true => 2 * one - a - b,
                false => b + 2 * remainder(one, a + b)?,
            };
        }
        Ok(())
    }

    fn write_any(&self, rows: &mut Rows) -> Result<(), &'static str> {
        let (n, one) = (self.samples.len(), rows.steps_per_copy);
        let (mut copies, mut first) = (vec![0; self.alleles], 0);
        for (sample, ploidy) in self.ploidies().enumerate() {
            let count = self.counts[usize::from(self.samples[sample] & PLOIDY)];
            let stored = |index| packed_number(self.packed, first + index, self.bits);
            copies.fill(0);
            match self.is_phased {
                _ if ploidy == 0 => {}
                true => add_haplotypes(stored, ploidy, one, &mut copies)?,
                false => add_genotypes(stored, count, ploidy, one, &mut copies)?,
            }
            for (steps, &copies) in rows.steps[sample..].iter_mut().step_by(n).zip(&copies[1..]) {
                *steps = if ploidy == 0 { MISSING } else { copies.min(ploidy as u64 * one) };
            }
            first += count;
        }
        Ok(())
    }
}

/// The probability that is not stored. Some writers round the others one by one, and so overshoot.
#[inline]
fn remainder(one: u64, sum: u64) -> Result<u64, &'static str> {
    if sum > one + one / 128 { Err(ABOVE_ONE) } else { Ok(one.saturating_sub(sum)) }
}

fn add_haplotypes(
    stored: impl Fn(usize) -> u64,
    ploidy: usize,
    one: u64,
    copies: &mut [u64],
) -> Result<(), &'static str> {
    let last = copies.len() - 1;
    for haplotype in 0..ploidy {
        let mut sum = 0;
        for (allele, copies) in copies[..last].iter_mut().enumerate() {
            let probability = stored(haplotype * last + allele);
            *copies += probability;
            sum += probability;
        }
        copies[last] += remainder(one, sum)?;
    }
    Ok(())
}

/// The genotypes are in VCF's order: 0/0, 0/1, 1/1, 0/2, 1/2, 2/2 and so on.
fn add_genotypes(
    stored: impl Fn(usize) -> u64,
    count: usize,
    ploidy: usize,
    one: u64,
    copies: &mut [u64],
) -> Result<(), &'static str> {
    let (genotype, mut sum) = (&mut [0u16; PLOIDY as usize][..ploidy], 0);
    for probability in (0..count).map(stored) {
        genotype.iter().for_each(|&allele| copies[usize::from(allele)] += probability);
        sum += probability;
        remainder(one, sum)?;
        let raised = genotype.windows(2).position(|pair| pair[0] < pair[1]).unwrap_or(ploidy - 1);
        genotype[raised] += 1;
        genotype[..raised].fill(0);
    }
    copies[copies.len() - 1] += ploidy as u64 * remainder(one, sum)?;
    Ok(())
}

/// Layout 1 stores all three probabilities, and they need not add up to 1.
pub(super) fn write_copies_of_layout_one(
    bytes: &[u8],
    rows: &mut Rows,
) -> Result<(), &'static str> {
    const ONE: u64 = 1 << 15;
    rows.steps_per_copy = ONE;
    for (steps, three) in rows.steps.iter_mut().zip(bytes.as_chunks::<6>().0) {
        let [none, single, double] = [0, 1, 2].map(|index| packed_number(three, index, 16));
        *steps = match none + single + double {
            0 => MISSING,
            sum if sum > ONE + ONE / 10 => return Err(ABOVE_ONE),
            sum => ((single + 2 * double) * ONE + sum / 2) / sum,
        };
    }
    Ok(())
}
