//! Packed variables, in slabs that threads can fill and a broadcast can send one at a time.

use super::calls::{self, CHUNK};
use super::row::{self, Row};
use crate::parallel::each_in_order;

/// A slab takes no further variable once it has this many bytes.
const SLAB_BYTES: usize = 1 << 19;

/// Variables with the same samples. Each comes back exactly as it went in, with NaN for missing.
#[derive(Clone, Default)]
pub struct Packed {
    samples: usize,
    /// Each holds whole variables, end to end.
    slabs: Vec<Vec<u8>>,
    /// For each variable, its slab and where it starts in that.
    places: Vec<(u32, u32)>,
}

impl Packed {
    pub fn new(samples: usize) -> Self {
        Self { samples, ..Self::default() }
    }

    pub fn samples(&self) -> usize {
        self.samples
    }

    pub fn count(&self) -> usize {
        self.places.len()
    }

    /// Of memory.
    pub fn bytes(&self) -> usize {
        self.slabs.iter().map(Vec::len).sum::<usize>() + size_of_val(&self.places[..])
    }

    /// Appends a variable.
    pub fn push(&mut self, values: &[f64]) {
        assert_eq!(values.len(), self.samples);
        row::encode(values, self.start_variable());
    }

    /// Appends a variable of 0, 1, 2 and [`super::MISSING_CALL`].
    pub fn push_calls(&mut self, calls: &[u8]) {
        assert_eq!(calls.len(), self.samples);
        row::encode_calls(calls, self.start_variable());
    }

    fn start_variable(&mut self) -> &mut Vec<u8> {
        if self.slabs.last().is_none_or(|slab| slab.len() >= SLAB_BYTES) {
            self.slabs.last_mut().into_iter().for_each(Vec::shrink_to_fit);
            self.slabs.push(Vec::new());
        }
        let last = self.slabs.len() - 1;
        self.places.push((last as u32, self.slabs[last].len() as u32));
        &mut self.slabs[last]
    }

    /// Puts the other's variables after these, with no copy of their values.
    pub fn append(&mut self, mut other: Self) {
        assert_eq!(other.samples, self.samples);
        let first = self.slabs.len() as u32;
        other.slabs.last_mut().into_iter().for_each(Vec::shrink_to_fit);
        self.slabs.append(&mut other.slabs);
        self.places.extend(other.places.iter().map(|&(slab, start)| (first + slab, start)));
    }

    #[inline(always)]
    pub(crate) fn row(&self, variable: usize) -> Row<'_> {
        let (slab, start) = self.places[variable];
        Row::first_of(&self.slabs[slab as usize][start as usize..], self.samples)
            .expect("a slab holds whole variables")
    }

    pub fn value(&self, variable: usize, sample: usize) -> f64 {
        self.row(variable).value(sample)
    }

    pub fn values(&self, variable: usize) -> Vec<f64> {
        let mut values = vec![0.0; self.samples];
        row::decode(self.row(variable), &mut values);
        values
    }

    /// Whether it takes less than a double a value.
    pub fn is_narrow(&self, variable: usize) -> bool {
        self.row(variable).is_narrow()
    }

    /// False only where that is known without a look at the values.
    pub fn may_be_negative(&self, variable: usize) -> bool {
        self.row(variable).has_signs()
    }

    /// Whether all its values are 0, 1, 2 or missing.
    pub fn are_calls(&self, variable: usize) -> bool {
        self.row(variable).calls().is_some()
    }

    /// With each variable as `change` leaves it. Each slab is freed as soon as it has been copied.
    pub fn changed(self, mut change: impl FnMut(&mut [f64])) -> Self {
        let (mut changed, mut values) = (Self::new(self.samples), vec![0.0; self.samples]);
        for slab in self.slabs {
            let mut rest = &slab[..];
            while let Some(row) = Row::first_of(rest, self.samples) {
                row::decode(row, &mut values);
                change(&mut values);
                changed.push(&values);
                rest = &rest[row.bytes()..];
            }
        }
        changed
    }

    /// Only these variables, which are in ascending order, and these samples, in any order. Each
    /// slab is freed as soon as it has been copied.
    pub fn select(self, variables: &[usize], samples: &[usize], threads: usize) -> Self {
        if variables.len() == self.count() && samples.iter().copied().eq(0..self.samples) {
            return self;
        }
        let Self { samples: width, mut slabs, places } = self;
        let by_slab = variables.chunk_by(|&a, &b| places[a].0 == places[b].0);
        let parts = by_slab.map(|own| (std::mem::take(&mut slabs[places[own[0]].0 as usize]), own));
        let copy = |(slab, own): (Vec<u8>, &[usize])| {
            let rows = own.iter().map(|&j| Row::first_of(&slab[places[j].1 as usize..], width));
            Self::of_samples(rows.flatten(), width, samples)
        };
        let mut selected = Self::new(samples.len());
        each_in_order(threads, parts, copy, |part| selected.append(part));
        selected
    }

    /// `width` is how many samples the rows have.
    fn of_samples<'a>(
        rows: impl Iterator<Item = Row<'a>>,
        width: usize,
        samples: &[usize],
    ) -> Self {
        fn pick<T: Copy>(all: &[T], samples: &[usize], picked: &mut Vec<T>) {
            picked.clear();
            picked.extend(samples.iter().map(|&i| all[i]));
        }
        let mut part = Self::new(samples.len());
        let (mut calls, mut values) = (vec![[0; CHUNK]; width.div_ceil(CHUNK)], vec![0.0; width]);
        let (mut picked_calls, mut picked_values) = (Vec::new(), Vec::new());
        for row in rows {
            if let Some(chunks) = row.calls() {
                chunks
                    .iter()
                    .zip(&mut calls)
                    .for_each(|(&bytes, calls)| *calls = calls::unpack(bytes));
                pick(calls.as_flattened(), samples, &mut picked_calls);
                part.push_calls(&picked_calls);
            } else {
                row::decode(row, &mut values);
                pick(&values, samples, &mut picked_values);
                part.push(&picked_values);
            }
        }
        part
    }

    pub fn slabs(&self) -> &[Vec<u8>] {
        &self.slabs
    }

    /// Appends a slab of another process. `None` unless it holds whole variables of these samples.
    pub fn push_slab(&mut self, slab: Vec<u8>) -> Option<()> {
        let (mut starts, mut at) = (Vec::new(), 0);
        while at < slab.len() {
            starts.push((self.slabs.len() as u32, u32::try_from(at).ok()?));
            at += Row::first_of(&slab[at..], self.samples)?.bytes();
        }
        self.places.append(&mut starts);
        self.slabs.push(slab);
        Some(())
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use rand::seq::SliceRandom;
    use rand::{RngExt, SeedableRng};
    use rand_chacha::ChaCha8Rng;

    use super::*;
    use crate::kernels::on_each_instruction_set;
    use crate::testing::seeded;

    /// How many steps make 1, the most steps, and the bytes that 128 samples take.
    const KINDS: [(f64, u32, usize); 11] = [
        (1.0, 2, 32),
        (1.0, 6, 128),
        (100.0, 200, 128),
        (255.0, 510, 256),
        (1000.0, 2000, 256),
        (10_000.0, 20_000, 256),
        (16384.0, 32768, 256),
        (65535.0, 131_070, 512),
        (1e5, 200_000, 512),
        (-1.0, 127, 128),
        (-7.0, 14, 1024),
    ];

    fn variable(random: &mut ChaCha8Rng, samples: usize, kind: usize) -> Vec<f64> {
        let (steps, most, _) = KINDS[kind];
        let mut value = || f64::from(random.random_range(0..=most)) / steps + 0.0;
        let mut values: Vec<_> = (0..samples).map(|_| value()).collect();
        values[random.random_range(0..samples)] = f64::NAN;
        values
    }

    fn bits(values: impl IntoIterator<Item = f64>) -> Vec<Option<u64>> {
        values.into_iter().map(|value| (!value.is_nan()).then(|| value.to_bits())).collect()
    }

    #[test]
    fn calls_take_two_bits_and_dosages_as_little_as_their_digits_allow() {
        let mut random = ChaCha8Rng::seed_from_u64(0);
        for (kind, &(.., bytes)) in KINDS.iter().enumerate() {
            let mut packed = Packed::new(128);
            packed.push(&variable(&mut random, 128, kind));
            assert_eq!(packed.slabs()[0].len(), 1 + bytes, "{kind}");
        }
    }

    #[test]
    fn a_value_that_would_be_the_code_for_missing_stays_a_value() {
        for value in [3.0, -128.0, 2.55, 255.0, 65.535, 257.0, 2147.483647, 1e100, 5e-324] {
            let mut packed = Packed::new(2);
            packed.push(&[value, 0.0]);
            assert_eq!(packed.values(0), [value, 0.0]);
        }
    }

    #[test]
    fn a_slab_that_ends_within_a_variable_or_names_no_coding_is_refused() {
        let mut packed = Packed::new(3);
        packed.push(&[0.5, 1.0, 2.0]);
        let slab = packed.slabs()[0].clone();
        assert_eq!(packed.push_slab(slab[..3].to_vec()), None);
        assert_eq!(packed.push_slab(vec![200; 25]), None);
        assert_eq!(packed.push_slab(slab.repeat(2)), Some(()));
        assert_eq!((packed.count(), packed.value(2, 0)), (3, 0.5));
    }

    proptest! {
        #![proptest_config(seeded(12))]

        #[test]
        fn every_value_comes_back_exactly_also_from_a_selection(
            seed: u64, samples in prop_oneof![1..300_usize, Just(9000)], threads in 1..4_usize,
        ) {
            let mut random = ChaCha8Rng::seed_from_u64(seed);
            let all: Vec<_> = (0..60).map(|j| variable(&mut random, samples, j % KINDS.len())).collect();
            let variables: Vec<_> = (0..all.len()).filter(|_| random.random_bool(0.7)).collect();
            let mut kept: Vec<_> = (0..samples).filter(|_| random.random_bool(0.9)).collect();
            kept.shuffle(&mut random);
            on_each_instruction_set(|| {
                let mut packed = Packed::new(samples);
                all.iter().for_each(|values| packed.push(values));
                for (j, values) in all.iter().enumerate() {
                    assert_eq!(bits(packed.values(j)), bits(values.iter().copied()));
                    assert_eq!(bits((0..samples).map(|i| packed.value(j, i))), bits(values.iter().copied()));
                }
                let selected = packed.select(&variables, &kept, threads);
                assert_eq!(selected.count(), variables.len());
                for (at, &j) in variables.iter().enumerate() {
                    assert_eq!(bits(selected.values(at)), bits(kept.iter().map(|&i| all[j][i])));
                }
            });
        }
    }
}
