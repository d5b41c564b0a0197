//! The true Ω.

use rand_chacha::ChaCha8Rng;

use super::sparse_signed;

/// A sparse symmetric matrix.
pub struct Precision {
    /// Row k is `entries[starts[k]..starts[k + 1]]`.
    starts: Vec<usize>,
    entries: Vec<(usize, f64)>,
}

impl Precision {
    /// I + (A + Aᵀ)/2, where the sizes in each row of a random sparse A sum to 2/3.
    pub(super) fn random_graph(rng: &mut ChaCha8Rng, q: usize, picks: f64) -> Self {
        let mut terms = Vec::new();
        for k in 0..q {
            let mut row = sparse_signed(rng, q, picks, 0.5);
            row.retain(|&(s, _)| s != k);
            let divisor = 3.0 * row.iter().map(|(_, value)| value.abs()).sum::<f64>();
            terms.push((k, k, 1.0));
            terms.extend(row.iter().map(|&(s, value)| (s, k, value / divisor)));
        }
        Self::sum_of(q, terms)
    }

    /// The inverse of the matrix with entries `correlation`^|s − k|.
    pub(super) fn chain(q: usize, correlation: f64) -> Self {
        let innovation = 1.0 - correlation * correlation;
        let links = (1..q).flat_map(|k| {
            [(k, k, 1.0), (k - 1, k, -correlation), (k - 1, k - 1, correlation * correlation)]
        });
        let links = links.map(|(s, k, value)| (s, k, value / innovation));
        Self::sum_of(q, links.chain([(0, 0, 1.0)]).collect())
    }

    /// Each term is added to its entry and to that entry's mirror image.
    pub(super) fn sum_of(q: usize, mut terms: Vec<(usize, usize, f64)>) -> Self {
        let mirrored = terms.iter().filter(|(s, k, _)| s != k).map(|&(s, k, value)| (k, s, value));
        terms.extend(mirrored.collect::<Vec<_>>());
        terms.sort_by_key(|&(row, column, _)| (row, column));
        let (mut starts, mut entries) = (vec![0; q + 1], Vec::new());
        for same in terms.chunk_by(|a, b| (a.0, a.1) == (b.0, b.1)) {
            let sum: f64 = same.iter().map(|term| term.2).sum();
            // Two responses that pick only each other, with opposite signs, cancel.
            if sum.abs() > 1e-12 {
                entries.push((same[0].1, sum));
                starts[same[0].0 + 1] = entries.len();
            }
        }
        Self { starts, entries }
    }

    pub(super) fn q(&self) -> usize {
        self.starts.len() - 1
    }

    #[inline]
    pub(super) fn row(&self, k: usize) -> &[(usize, f64)] {
        &self.entries[self.starts[k]..self.starts[k + 1]]
    }

    /// The non-zeros (s, k, ω) with s ≤ k, in order.
    pub fn upper_triangle(&self) -> impl Iterator<Item = (usize, usize, f64)> {
        (0..self.q())
            .flat_map(|s| self.row(s).iter().map(move |&(k, value)| (s, k, value)))
            .filter(|(s, k, _)| s <= k)
    }

    pub(super) fn smallest_entry(&self) -> f64 {
        self.entries.iter().map(|(_, value)| value.abs()).fold(f64::INFINITY, f64::min)
    }
}
