//! A hash of variables, by which a job knows its inputs again.

use std::ops::Range;

use amcr_common::parallel::{batches, each_in_order};
use ndarray::ArrayView1;

#[derive(Default)]
pub(super) struct Digest {
    hasher: blake3::Hasher,
    pending: Spelt,
}

/// Variables, as the bytes that are hashed.
#[derive(Default)]
pub(super) struct Spelt(Vec<u8>);

impl Digest {
    /// Of the variables that `spell` adds. It is the same on any number of threads.
    pub(super) fn of_variables(
        variables: Range<usize>,
        samples: usize,
        threads: usize,
        spell: impl Fn(usize, &mut Spelt) + Sync,
    ) -> String {
        let spell_all = |batch: Range<usize>| {
            let mut spelt = Spelt(Vec::with_capacity(batch.len() * (8 * samples + 128)));
            batch.for_each(|variable| spell(variable, &mut spelt));
            spelt
        };
        let mut digest = Self::default();
        let hash = |spelt: Spelt| _ = digest.hasher.update(&spelt.0);
        each_in_order(threads, batches(variables, samples), spell_all, hash);
        digest.finish()
    }

    pub(super) fn add(&mut self, labels: &[&str], values: ArrayView1<f64>) {
        self.pending.add(labels, values);
        // BLAKE3 is several times faster on large pieces.
        if self.pending.0.len() >= 1 << 17 {
            self.hasher.update(&self.pending.0);
            self.pending.0.clear();
        }
    }

    pub(super) fn finish(mut self) -> String {
        self.hasher.update(&self.pending.0).finalize().to_hex().to_string()
    }
}

impl Spelt {
    pub(super) fn add(&mut self, labels: &[&str], values: ArrayView1<f64>) {
        for label in labels {
            self.0.extend((label.len() as u64).to_le_bytes());
            self.0.extend(label.bytes());
        }
        self.0.extend((values.len() as u64).to_le_bytes());
        // Adding zero turns −0 into 0; NaN has many forms too.
        let bytes = |&value: &f64| match value.is_nan() {
            true => [0xff; 8],
            false => (value + 0.0).to_le_bytes(),
        };
        match values.as_slice() {
            // This one runs on vectors.
            Some(values) => self.0.extend(values.iter().flat_map(bytes)),
            None => self.0.extend(values.iter().flat_map(bytes)),
        }
    }
}

#[cfg(test)]
mod tests {
    use ndarray::{Array2, ShapeBuilder};

    use super::*;

    #[test]
    fn threads_batches_and_the_layout_in_memory_change_no_digest() {
        let value = |(j, i): (usize, usize)| [0.0, -0.0, f64::NAN, j as f64][(i + j) % 4];
        let shape = (1200, 500);
        let rows = Array2::from_shape_fn(shape, value);
        let mut one_by_one = Digest::default();
        rows.outer_iter().for_each(|row| one_by_one.add(&["name"], row));
        let expected = one_by_one.finish();
        for (values, threads) in
            [(&rows, 1), (&rows, 3), (&Array2::from_shape_fn(shape.f(), value), 2)]
        {
            let spell = |j, spelt: &mut Spelt| spelt.add(&["name"], values.row(j));
            assert_eq!(Digest::of_variables(0..shape.0, shape.1, threads, spell), expected);
        }
    }
}
