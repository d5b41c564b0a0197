//! Unit vectors in 7 bits, for a first look at columns of which very few matter.

use pulp::{Simd, with_simd};

use super::rounded::{Rounding, nearest};
use super::{Rows, arch};

/// The instructions take one factor without a sign, so each value has this added.
pub(super) const OFFSET: u8 = 64;
const LARGEST: f64 = (OFFSET - 1) as f64;
/// Products are summed over so many samples in two sums of 16 bits, which take pairs in turn.
pub(super) const RUN: usize = 128;
/// The samples of no such sum are longer than this in quanta, so that its square fits.
const LONGEST_HALF: f64 = 181.0;

pub(crate) struct Bytes {
    /// Of whole runs.
    rows: Rows<u8>,
    roundings: Vec<Rounding>,
    mean_margin: f32,
}

impl Bytes {
    pub(crate) fn new<'a>(samples: usize, units: impl ExactSizeIterator<Item = &'a [f64]>) -> Self {
        let mut rows = Rows::zeros(units.len(), samples.next_multiple_of(RUN));
        let roundings: Vec<Rounding> =
            units.enumerate().map(|(j, unit)| round(unit, &mut rows[j])).collect();
        let margins = roundings.iter().map(|rounding| rounding.margin);
        Self { rows, mean_margin: margins.sum::<f32>() / roundings.len() as f32, roundings }
    }

    #[inline(always)]
    pub(super) fn vector(&self, j: usize) -> (&[u8], Rounding) {
        (&self.rows[j], self.roundings[j])
    }

    pub(crate) fn mean_margin(&self) -> f32 {
        self.mean_margin
    }
}

#[with_simd(round = arch())]
#[inline(always)]
fn round_with<'a, S: Simd>(_simd: S, unit: &'a [f64], bytes: &'a mut [u8]) -> Rounding {
    let (mut peaks, mut longest) = ([f64::EPSILON; 4], 0.0_f64);
    for run in unit.chunks(RUN) {
        let mut squares = [0.0; 4];
        for quad in run.as_chunks::<4>().0 {
            for i in 0..4 {
                squares[i] += quad[i] * quad[i];
                peaks[i] = if quad[i].abs() > peaks[i] { quad[i].abs() } else { peaks[i] };
            }
        }
        longest = longest.max(squares[0] + squares[1]).max(squares[2] + squares[3]);
    }
    // Rounding adds at most half a quantum in each sample.
    let before_rounding = LONGEST_HALF - 0.5 * ((RUN / 2) as f64).sqrt() - 0.01;
    let peak = peaks.into_iter().fold(0.0, f64::max);
    let quantum = (peak / LARGEST).max(longest.sqrt() / before_rounding) as f32;

    let (per_quantum, mut squares) = (f64::from(quantum).recip(), [0.0; 8]);
    bytes.fill(OFFSET);
    for (bytes, exact) in bytes.as_chunks_mut::<8>().0.iter_mut().zip(unit.as_chunks::<8>().0) {
        for i in 0..8 {
            let whole = nearest(exact[i] * per_quantum);
            squares[i] += (exact[i] * per_quantum - f64::from(whole)).powi(2);
            bytes[i] = (whole + i16::from(OFFSET)) as u8;
        }
    }
    let moved = squares.iter().sum::<f64>().sqrt() as f32 * quantum;
    Rounding { quantum, margin: moved + moved * moved + 16.0 * f32::EPSILON, norm: 1.0 }
}
