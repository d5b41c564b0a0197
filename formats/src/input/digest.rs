//! A hash of variables, by which a job knows its inputs again.

use ndarray::ArrayView1;

#[derive(Default)]
pub(super) struct Digest {
    hasher: blake3::Hasher,
    pending: Vec<u8>,
}

impl Digest {
    pub(super) fn add(&mut self, labels: &[&str], values: ArrayView1<f64>) {
        for label in labels {
            self.pending.extend((label.len() as u64).to_le_bytes());
            self.pending.extend(label.bytes());
        }
        self.pending.extend((values.len() as u64).to_le_bytes());
        let start = self.pending.len();
        self.pending.resize(start + 8 * values.len(), 0);
        for (bytes, &value) in self.pending[start..].as_chunks_mut().0.iter_mut().zip(&values) {
            // Adding zero turns −0 into 0; NaN has many forms too.
            *bytes = if value.is_nan() { [0xff; 8] } else { (value + 0.0).to_le_bytes() };
        }
        // BLAKE3 is several times faster on large pieces.
        if self.pending.len() >= 1 << 17 {
            self.hasher.update(&self.pending);
            self.pending.clear();
        }
    }

    pub(super) fn finish(mut self) -> String {
        self.hasher.update(&self.pending).finalize().to_hex().to_string()
    }
}
