//! What reading gives the engine, beyond the [`Samples`] that it has always given.

use ndarray::{Array1, Array2};

use super::digest::Digest;
use super::frequency::Coding;
use super::matrices::{Matrix, Samples};
use super::positions::Located;

pub struct Gathered<X = Matrix> {
    pub samples: Samples<X>,
    /// One a covariate; `None` for what is no genotype.
    pub codings: Vec<Option<Coding>>,
    pub relatedness: Option<Relatedness>,
    pub doubts: Vec<Doubt>,
    /// The IDs that a list of samples to exclude matched, sorted.
    pub excluded: Vec<String>,
    /// Where X and Y themselves put their variables.
    pub located: [Located; 2],
}

/// What the user says of who is related to whom, in the order of the samples.
pub enum Relatedness {
    /// Each sample's donor or family, numbered from 0 in order of first appearance.
    Groups(Vec<usize>),
    /// Symmetric, with no missing value.
    Kinship(Array2<f64>),
}

impl Relatedness {
    /// Of what was read, so it does not depend on how the file was saved.
    pub fn digest(&self) -> String {
        let mut digest = Digest::default();
        match self {
            Self::Groups(groups) => {
                let numbers: Array1<_> = groups.iter().map(|&group| group as f64).collect();
                digest.add(&["groups"], numbers.view());
            }
            Self::Kinship(kinship) => kinship.outer_iter().for_each(|row| digest.add(&[], row)),
        }
        digest.finish()
    }
}

/// Something in a file of genotypes that only its reader can see, and that no setting has settled.
#[derive(Clone, Debug)]
pub struct Doubt {
    pub kind: DoubtKind,
    /// Those concerned, among the ones that were kept.
    pub samples: Vec<String>,
    pub variables: Vec<String>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DoubtKind {
    /// These samples are haploid at variants where others are diploid.
    MixedPloidy,
    /// The dosages of these variants count the other allele than their calls do.
    DosageAgainstCalls,
}
