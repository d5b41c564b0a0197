//! Who is related to whom: the matrix K, and the families that resampling keeps together.

use std::sync::{Arc, OnceLock};

use faer::Mat;
use ndarray::ArrayView2;

use crate::cancellation::checkpoint;
use crate::components::{Components, eigen};

/// Half-siblings have 0.25, and cousins 0.125.
const CLOSE_KIN: f64 = 0.2;
/// A pedigree can join everyone. Families are then cut at their weakest ties, to leave this many.
const FEWEST_FAMILIES: usize = 10;

/// Over all the samples of the matrices.
pub struct Relatives {
    /// One number a sample.
    families: Vec<usize>,
    /// Without it, K is 1 within a family and 0 elsewhere.
    matrix: Option<Mat<f64>>,
    whole_spectrum: OnceLock<Arc<Components>>,
    /// It was estimated from so few variants that it cannot be relied on.
    pub is_rough: bool,
}

impl Relatives {
    /// From a number for each sample's donor or family.
    pub fn of_groups(groups: Vec<usize>) -> Self {
        Self { families: groups, matrix: None, whole_spectrum: OnceLock::new(), is_rough: false }
    }

    /// From a symmetric matrix of finite numbers, on any scale.
    pub fn of_kinship(kinship: ArrayView2<f64>) -> Self {
        Self::of_matrix(Mat::from_fn(kinship.nrows(), kinship.ncols(), |i, j| kinship[[j, i]]))
    }

    pub(super) fn of_matrix(matrix: Mat<f64>) -> Self {
        let mut relatives = Self::of_groups((0..matrix.nrows()).collect());
        relatives.matrix = Some(matrix);
        relatives.families = relatives.closest_families();
        relatives
    }

    /// The most that a matrix for so many samples takes, with its eigenvectors and their workspace.
    pub fn bytes_for_matrix(samples: usize) -> u64 {
        (samples as u64).saturating_pow(2).saturating_mul(6 * size_of::<f64>() as u64)
    }

    pub(crate) fn has_matrix(&self) -> bool {
        self.matrix.is_some()
    }

    /// An entry of K.
    pub fn kinship(&self, i: usize, j: usize) -> f64 {
        match &self.matrix {
            Some(matrix) => matrix[(i, j)],
            None => f64::from(self.families[i] == self.families[j]),
        }
    }

    /// As a correlation: 1 for a repeat, and about 0.5 for siblings.
    pub(crate) fn relatedness(&self, i: usize, j: usize) -> f64 {
        self.kinship(i, j) / (self.kinship(i, i) * self.kinship(j, j)).max(f64::MIN_POSITIVE).sqrt()
    }

    pub fn family_count(&self) -> usize {
        self.families(&(0..self.families.len()).collect::<Vec<_>>()).len()
    }

    /// Positions among `samples`, one list a family, in order of their first members.
    pub(crate) fn families(&self, samples: &[usize]) -> Vec<Vec<usize>> {
        let family = |at: &usize| self.families[samples[*at]];
        let mut positions: Vec<_> = (0..samples.len()).collect();
        positions.sort_by_key(family);
        let families = positions.chunk_by(|a, b| family(a) == family(b));
        let mut families: Vec<_> = families.map(<[usize]>::to_vec).collect();
        families.sort_unstable();
        families
    }

    /// Of the matrix among these samples, if there is a matrix. That of all of them is kept, since
    /// each round of remedies needs it again.
    pub(super) fn spectrum(&self, samples: &[usize]) -> Option<Arc<Components>> {
        let matrix = self.matrix.as_ref()?;
        if samples.iter().copied().eq(0..matrix.nrows()) {
            return Some(self.whole_spectrum.get_or_init(|| eigen(matrix.as_ref()).into()).clone());
        }
        let part =
            Mat::from_fn(samples.len(), samples.len(), |i, j| matrix[(samples[i], samples[j])]);
        Some(eigen(part.as_ref()).into())
    }

    /// Joins the closest pairs first.
    fn closest_families(&self) -> Vec<usize> {
        let n = self.families.len();
        let mut pairs = Vec::new();
        for j in 0..n {
            checkpoint();
            let with_later = (j + 1..n).map(|i| (self.relatedness(i, j), i as u32, j as u32));
            pairs.extend(with_later.filter(|pair| pair.0 > CLOSE_KIN));
        }
        pairs.sort_by(|a, b| b.0.total_cmp(&a.0));
        let mut family: Vec<_> = (0..n).collect();
        let mut members: Vec<_> = (0..n).map(|i| vec![i]).collect();
        for (_, i, j) in pairs {
            let (a, b) = (family[i as usize], family[j as usize]);
            if a != b && members[a].len() + members[b].len() <= n / FEWEST_FAMILIES {
                let moved = std::mem::take(&mut members[b]);
                moved.iter().for_each(|&sample| family[sample] = a);
                members[a].extend(moved);
            }
        }
        family
    }
}
