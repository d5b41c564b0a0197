//! How many copies one variant's samples have.

use crate::input::variant::SampleSet;

pub(super) struct Ploidy {
    pub(super) haploid: SampleSet,
    /// These two are of the other samples that have a value.
    pub(super) mean: f64,
    pub(super) is_uniform: bool,
}

impl Ploidy {
    pub(super) fn diploid() -> Self {
        Self { haploid: SampleSet::default(), mean: 2.0, is_uniform: true }
    }

    /// A missing sample's is 0.
    pub(super) fn of(ploidies: impl Iterator<Item = usize>) -> Self {
        let (mut haploid, mut count, mut sum, mut most) = (SampleSet::default(), 0, 0, 0);
        for (sample, ploidy) in ploidies.enumerate() {
            match ploidy {
                0 => {}
                1 => haploid.insert(sample),
                _ => (count, sum, most) = (count + 1, sum + ploidy, most.max(ploidy)),
            }
        }
        let mean = if count == 0 { 2.0 } else { sum as f64 / count as f64 };
        Self { haploid, mean, is_uniform: sum == count * most }
    }
}
