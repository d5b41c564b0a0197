//! The calls of one line of a VCF.

use memchr::memchr;

use super::probabilities::{self, Scale};
use crate::input::instructions::{Haploid, VcfField};
use crate::input::variant::SampleSet;

/// No organism has more copies, so a larger dosage is some other quantity.
const LARGEST_DOSAGE: f64 = 1000.0;

/// The places of the fields that are read, among those of a call.
#[derive(Clone, Copy)]
pub(super) struct Keys {
    pub(super) genotype: Option<usize>,
    pub(super) dosage: Option<usize>,
    pub(super) probabilities: Option<(usize, Scale)>,
    /// Otherwise GT tells only the ploidy.
    takes_calls: bool,
}

impl Keys {
    pub(super) fn new(format: &[u8], only: Option<VcfField>) -> Self {
        let find =
            |name: &str| format.split(|&byte| byte == b':').position(|key| key == name.as_bytes());
        let allows = |field| only.is_none_or(|only| only == field);
        let allowed = |field: VcfField| find(field.name()).filter(|_| allows(field));
        let (genotype, dosage) = (find("GT"), allowed(VcfField::Dosages));
        let scaled = |scale: Scale| Some((find(scale.key())?, scale));
        // Callers leave the likelihoods beside a call that they have withdrawn as too poor.
        let likelihoods = || {
            let is_last_resort = only.is_none() && genotype.or(dosage).is_none();
            scaled(Scale::Phred).or_else(|| scaled(Scale::Log10)).filter(|_| is_last_resort)
        };
        let probabilities = allowed(VcfField::Probabilities).map(|key| (key, Scale::Probability));
        let probabilities = probabilities.or_else(likelihoods);
        Self { genotype, dosage, probabilities, takes_calls: allows(VcfField::Calls) }
    }

    pub(super) fn has_only_likelihoods(&self) -> bool {
        self.probabilities.is_some_and(|(_, scale)| scale != Scale::Probability)
    }

    pub(super) fn has_values(&self) -> bool {
        self.takes_calls && self.genotype.is_some()
            || self.dosage.is_some()
            || self.probabilities.is_some()
    }
}

pub(super) struct Record<'a> {
    keys: Keys,
    samples: usize,
    /// One ALT allele a row; zeros at first.
    values: &'a mut [f64],
    pub(super) haploid: SampleSet,
    /// Those with a dosage, and a lone `.` for GT. That may or may not mean haploid.
    perhaps_haploid: Vec<usize>,
    /// These three are of the calls that are not haploid.
    called: usize,
    copies: usize,
    most_copies: usize,
    /// How far the dosages lie from the calls' counts of ALT, and from their counts of REF.
    distances: [f64; 2],
    pub(super) took_probabilities: bool,
    weights: Vec<f64>,
}

impl<'a> Record<'a> {
    pub(super) fn new(keys: Keys, samples: usize, values: &'a mut [f64]) -> Self {
        Self {
            keys,
            samples,
            values,
            haploid: SampleSet::default(),
            perhaps_haploid: Vec::new(),
            called: 0,
            copies: 0,
            most_copies: 0,
            distances: [0.0; 2],
            took_probabilities: false,
            weights: Vec::new(),
        }
    }

    pub(super) fn ploidy(&self) -> f64 {
        if self.called == 0 { 2.0 } else { self.copies as f64 / self.called as f64 }
    }

    pub(super) fn has_one_ploidy(&self) -> bool {
        self.copies == self.called * self.most_copies
    }

    /// Poorly imputed dosages lie between the two counts, and one call may be a slip.
    pub(super) fn has_contrary_dosages(&self) -> bool {
        let [from_alt, from_ref] = self.distances;
        self.values.len() == self.samples && from_alt > 2.0 && 3.0 * from_ref < from_alt
    }

    /// Fails with the sample and its call.
    pub(super) fn read<'l>(&mut self, mut calls: &'l [u8]) -> Result<(), (usize, &'l [u8])> {
        let Keys { genotype, takes_calls, .. } = self.keys;
        let is_simple = genotype == Some(0) && takes_calls && self.values.len() == self.samples;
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
            if is_simple && let [allele @ (b'0' | b'1'), b'\t', rest @ ..] = calls {
                self.values[sample] = f64::from(allele - b'0');
                self.haploid.insert(sample);
                calls = rest;
                continue;
            }
            let end = memchr(b'\t', calls).unwrap_or(calls.len());
            self.read_call(sample, &calls[..end]).ok_or((sample, &calls[..end]))?;
            calls = calls.get(end + 1..).unwrap_or_default();
        }
        Ok(())
    }

    /// Puts the haploid calls on the scale that was asked for.
    pub(super) fn count_haploid(&mut self, wanted: Option<Haploid>) {
        if self.haploid.is_empty() {
            return;
        }
        // Some programs write a haploid sample's dosage from 0 to 2.
        let is_doubled = self.keys.dosage.is_some()
            && self.haploid.iter().any(|sample| self.total(sample) > 1.1);
        for sample in std::mem::take(&mut self.perhaps_haploid) {
            if !is_doubled && self.total(sample) <= 1.0 {
                self.haploid.insert(sample);
            }
        }
        let factor = match (wanted, is_doubled) {
            (Some(Haploid::Double), false) => 2.0,
            (Some(Haploid::Single), true) => 0.5,
            _ => 1.0,
        };
        for row in self.values.chunks_exact_mut(self.samples).filter(|_| factor != 1.0) {
            self.haploid.iter().for_each(|sample| row[sample] *= factor);
        }
        if wanted.map_or(is_doubled, |wanted| wanted == Haploid::Double) {
            self.haploid = SampleSet::default();
        }
    }

    fn total(&self, sample: usize) -> f64 {
        self.values[sample..].iter().step_by(self.samples).sum()
    }

    fn of_sample(&mut self, sample: usize) -> impl Iterator<Item = &mut f64> {
        self.values[sample..].iter_mut().step_by(self.samples)
    }

    fn read_call(&mut self, sample: usize, call: &[u8]) -> Option<()> {
        let field = |key: Option<usize>| call.split(|&byte| byte == b':').nth(key?);
        let genotype = field(self.keys.genotype);
        let mut copies = self.read_genotype(sample, genotype.unwrap_or(b"."))?;
        let called = self.values[sample];
        if copies.is_none() || !self.keys.takes_calls {
            self.of_sample(sample).for_each(|value| *value = f64::NAN);
        }
        if let Some(dosages) = field(self.keys.dosage)
            && self.read_dosages(sample, dosages)?
        {
            match copies {
                Some(copies) if self.keys.takes_calls => {
                    self.distances[0] += (self.values[sample] - called).abs();
                    self.distances[1] += (self.values[sample] - (copies as f64 - called)).abs();
                }
                None if genotype == Some(b".") => self.perhaps_haploid.push(sample),
                _ => {}
            }
        } else if let Some((key, scale)) = self.keys.probabilities
            && self.values[sample].is_nan()
            && let Some(text) = field(Some(key))
        {
            copies = self.read_probabilities(sample, (text, scale), copies)?;
        }
        match copies {
            Some(1) => self.haploid.insert(sample),
            Some(copies) => self.count_copies(copies),
            None => {}
        }
        Some(())
    }

    /// Gives the ploidy, if no allele is missing.
    fn read_genotype(&mut self, sample: usize, genotype: &[u8]) -> Option<Option<usize>> {
        if let [a @ (b'0' | b'1'), b'/' | b'|', b @ (b'0' | b'1')] = genotype {
            self.values[sample] = f64::from(a + b - 2 * b'0');
            return Some(Some(2));
        }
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
        Some(is_called.then_some(copies))
    }

    /// Whether there was any.
    fn read_dosages(&mut self, sample: usize, dosages: &[u8]) -> Option<bool> {
        let dosages = dosages.split(|&byte| byte == b',');
        match dosages.clone().count() {
            count if count * self.samples == self.values.len() => {}
            // One dosage for several alleles does not say which of them it counts.
            1 => return Some(false),
            _ => return None,
        }
        let mut has_any = false;
        for (allele, dosage) in dosages.enumerate() {
            if !probabilities::is_absent(dosage) {
                let dosage = fast_float2::parse::<f64, _>(dosage).ok();
                self.values[allele * self.samples + sample] =
                    dosage.filter(|dosage| (0.0..=LARGEST_DOSAGE).contains(dosage))?;
                has_any = true;
            }
        }
        Some(has_any)
    }

    /// Takes and gives the sample's ploidy, if it is known.
    fn read_probabilities(
        &mut self,
        sample: usize,
        (text, scale): (&[u8], Scale),
        called: Option<usize>,
    ) -> Option<Option<usize>> {
        if !probabilities::parse(text, scale, &mut self.weights)? {
            return Some(called);
        }
        let alts = self.values.len() / self.samples;
        let ploidy = probabilities::ploidy(self.weights.len(), alts)?;
        // A haploid sample may be given the probabilities of the two homozygotes.
        let copies = called.filter(|&copies| copies == 1).unwrap_or(ploidy);
        for allele in 0..alts {
            let expected = probabilities::expected_copies(&self.weights, allele + 1, alts, ploidy);
            self.values[allele * self.samples + sample] = expected * copies as f64 / ploidy as f64;
        }
        self.took_probabilities = true;
        Some(Some(copies))
    }

    fn count_copies(&mut self, copies: usize) {
        self.called += 1;
        self.copies += copies;
        self.most_copies = self.most_copies.max(copies);
    }
}
