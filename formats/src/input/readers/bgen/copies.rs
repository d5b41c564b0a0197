//! The expected copies of one variant's alleles. They are whole numbers of steps, so that a certain
//! call is known for one and goes into the store as one.

use std::path::Path;

use amcr_common::packed::{MISSING_CALL, Packed};

use crate::FileError;
use crate::input::limits::Memory;
use crate::input::store::BATCH_VALUES;
use crate::input::variant::SampleSet;

pub(super) const MISSING: u64 = u64::MAX;

#[derive(Default)]
pub(super) struct Rows {
    /// One row for each allele after the first, with a number for each sample.
    pub(super) steps: Vec<u64>,
    pub(super) steps_per_copy: u64,
}

/// One serves for variant after variant.
pub(super) struct Copies {
    samples: usize,
    rows: Rows,
    calls: Vec<u8>,
    dosages: Vec<f64>,
}

impl Copies {
    pub(super) fn new(samples: usize) -> Self {
        Self { samples, rows: Rows::default(), calls: Vec::new(), dosages: Vec::new() }
    }

    /// So many, for the caller to fill.
    pub(super) fn rows(&mut self, path: &Path, count: usize) -> Result<&mut Rows, FileError> {
        let length = count * self.samples;
        // A single variant may have thousands of alleles.
        if length > BATCH_VALUES.max(self.rows.steps.capacity()) {
            Memory::new(path).claim(16 * length as u64)?;
        }
        self.rows.steps.resize(length, 0);
        Ok(&mut self.rows)
    }

    /// None of these samples is missing.
    pub(super) fn double(&mut self, samples: &SampleSet) {
        for row in self.rows.steps.chunks_exact_mut(self.samples) {
            samples.iter().for_each(|sample| row[sample] *= 2);
        }
    }

    pub(super) fn push(&mut self, packed: &mut Packed) {
        let one = self.rows.steps_per_copy;
        // Without branches, since calls follow no pattern.
        let is_call =
            |&steps: &u64| (steps == 0) | (steps == one) | (steps == 2 * one) | (steps == MISSING);
        let call = |&steps: &u64| match steps {
            MISSING => MISSING_CALL,
            _ => u8::from(steps > 0) + u8::from(steps > one),
        };
        let dosage = |&steps: &u64| match steps {
            MISSING => f64::NAN,
            _ => steps as f64 / one as f64,
        };
        for row in self.rows.steps.chunks_exact(self.samples) {
            if row.chunks(32).all(|some| some.iter().fold(true, |all, steps| all & is_call(steps)))
            {
                self.calls.clear();
                self.calls.extend(row.iter().map(call));
                packed.push_calls(&self.calls);
            } else {
                self.dosages.clear();
                self.dosages.extend(row.iter().map(dosage));
                packed.push(&self.dosages);
            }
        }
    }
}
