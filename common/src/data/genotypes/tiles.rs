//! Unpacks a few variants at a time for the screens, and chooses a screen for each residual.

use super::layout::{Genotypes, centred_product};
use crate::kernels::{
    CallSource, Calls, Digits, MOST_SAMPLES_FOR_CALLS, Residual, RoundedVector, Rounding, Rows,
    Screened, Shortlist, TILE, Tiles, bound_calls, nearest, screen, screen_calls,
};
use crate::packed::{CHUNK, find_missing_calls, unpack_calls, without_gaps};

/// In standard errors of a correlation. With a wider margin, so many columns need the second digit
/// that 16 bits are faster.
const WIDEST_COARSE_MARGIN: f32 = 1.2;
/// What a bound in f32 adds to a correlation that was worked out in f64.
const EXACT_MARGIN: f32 = 4.0 * f32::EPSILON;

impl Genotypes {
    fn pulled_back<'a>(&self, residual: &'a Residual) -> &'a Residual {
        residual.pulled_back(|unit| self.layout.transform.pull_back(unit))
    }

    pub(super) fn exact_correlation(&self, j: usize, residual: &Residual) -> f64 {
        let ((row, summary, length), pulled) = (self.variant(j), self.pulled_back(residual));
        centred_product(row, self.store.samples(), summary.mean, pulled.unit()) * pulled.length()
            / length
    }

    pub(super) fn exact_bound(&self, j: usize, residual: &Residual) -> f32 {
        self.exact_correlation(j, residual).abs() as f32 + EXACT_MARGIN
    }

    pub(super) fn bounds(&self, columns: &[u32], residual: &Residual) -> Vec<f32> {
        match self.in_digits(residual) {
            Some(digits) => bound_calls(&Unpacker::new(self, &[residual]), columns, digits),
            None => columns.iter().map(|&j| self.exact_bound(j as usize, residual)).collect(),
        }
    }

    /// The residual in 8 bits, if those will do. That depends on no other residual.
    fn in_digits<'a>(&self, residual: &'a Residual) -> Option<(&'a Digits, f32)> {
        let (pulled, n) = (self.pulled_back(residual), self.layout.transform.fitted.len() as f32);
        let is_fine_enough = |&(digits, length): &(&Digits, f32)| {
            digits.coarse.margin * length * self.typical_inflation * n.sqrt()
                <= WIDEST_COARSE_MARGIN
        };
        (self.are_all_calls && self.store.samples() <= MOST_SAMPLES_FOR_CALLS)
            .then(|| (pulled.digits(), pulled.length() as f32))
            .filter(is_fine_enough)
    }

    fn fine<'a>(&self, residual: &'a Residual) -> RoundedVector<'a> {
        let pulled = self.pulled_back(residual);
        pulled.rounded().times(pulled.length() as f32)
    }

    pub(super) fn widest_excess(&self, residual: &Residual) -> f32 {
        let (column, residual) = match self.in_digits(residual) {
            Some((digits, length)) => (Rounding::exact(1.0), digits.fine.times(length)),
            None => (Rounding::in_16_bits(1.0, self.store.samples()), self.fine(residual).rounding),
        };
        2.0 * (column.times(self.tolerated_inflation()).error_with(residual) + EXACT_MARGIN)
    }

    pub(super) fn screen_packed(
        &self,
        scales: &[f32],
        residuals: &[&Residual],
        shortlists: &mut [&mut Shortlist],
    ) {
        let digits: Vec<_> = residuals.iter().map(|residual| self.in_digits(residual)).collect();
        let [mut in_8_bits, mut in_16_bits]: [(Vec<_>, Vec<_>); 2] = Default::default();
        for ((&residual, shortlist), digits) in residuals.iter().zip(shortlists).zip(&digits) {
            let group = if digits.is_some() { &mut in_8_bits } else { &mut in_16_bits };
            group.extend([(residual, &mut **shortlist)]);
        }

        let (residuals, mut shortlists) = in_8_bits;
        let digits: Vec<_> = digits.into_iter().flatten().collect();
        screen_calls(&Unpacker::new(self, &residuals), scales, &digits, &mut shortlists);

        let (residuals, mut shortlists) = in_16_bits;
        let fine: Vec<_> = residuals.iter().map(|residual| self.fine(residual)).collect();
        screen(&Unpacker::new(self, &residuals), scales, &fine, &mut shortlists);
    }
}

struct Unpacker<'a> {
    genotypes: &'a Genotypes,
    residuals: &'a [&'a Residual],
    tolerated_inflation: f32,
}

impl<'a> Unpacker<'a> {
    fn new(genotypes: &'a Genotypes, residuals: &'a [&'a Residual]) -> Self {
        Self { genotypes, residuals, tolerated_inflation: genotypes.tolerated_inflation() }
    }

    /// A sample that is not fitted may overflow, which does no harm: every residual is zero there.
    #[inline(always)]
    fn round(&self, column: usize, values: &mut [i16]) -> Rounding {
        let (row, summary, length) = self.genotypes.variant(column);
        let rounding = Rounding::in_16_bits(summary.reach, self.samples()).times(summary.inflation);
        let (per_step, per_quantum) =
            (row.steps().recip(), (f64::from(rounding.quantum) * length).recip());
        let rounded = |steps: f64| nearest((steps * per_step - summary.mean) * per_quantum);
        let Some(chunks) = row.calls() else {
            row.write(0, &mut values[..self.samples()], 0, rounded);
            return rounding;
        };
        let [none, one, two] = [0.0, 1.0, 2.0].map(rounded);
        for (values, &chunk) in values.as_chunks_mut::<CHUNK>().0.iter_mut().zip(chunks) {
            for (value, &call) in values.iter_mut().zip(&unpack_calls(chunk)) {
                let of = |own: i16, code: i16| if i16::from(call) == code { own } else { 0 };
                *value = of(none, 0) | of(one, 1) | of(two, 2);
            }
        }
        rounding
    }
}

impl Screened for Unpacker<'_> {
    #[inline(always)]
    fn samples(&self) -> usize {
        self.genotypes.store.samples()
    }

    /// Otherwise one variant that the adjustment nearly explains would loosen every bound.
    #[inline(always)]
    fn tightened(&self, column: usize, residual: usize) -> Option<f32> {
        (self.genotypes.layout.variants[column].inflation > self.tolerated_inflation)
            .then(|| self.genotypes.exact_bound(column, self.residuals[residual]))
    }
}

impl Tiles for Unpacker<'_> {
    fn room(&self) -> Rows<i16> {
        Rows::zeros(TILE, self.samples().next_multiple_of(CHUNK))
    }

    #[inline(always)]
    fn tile<'a>(
        &'a self,
        columns: [usize; TILE],
        room: &'a mut Rows<i16>,
    ) -> [RoundedVector<'a>; TILE] {
        let mut roundings = [Rounding::default(); TILE];
        for (i, rounding) in roundings.iter_mut().enumerate() {
            *rounding = self.round(columns[i], &mut room[i]);
        }
        let room = &*room;
        std::array::from_fn(|i| RoundedVector { values: &room[i], rounding: roundings[i] })
    }
}

impl CallSource for Unpacker<'_> {
    #[inline(always)]
    fn unpack(&self, column: usize, calls: &mut Calls) {
        let (row, summary, length) = self.genotypes.variant(column);
        let chunks = row.calls().expect("only calls are screened in 8 bits");
        calls.copies.reshape(1, chunks.len() * CHUNK);
        calls.gaps.clear();
        let mut has_gaps = false;
        for (copies, &chunk) in calls.copies[0].as_chunks_mut().0.iter_mut().zip(chunks) {
            let (called, had_gaps) = without_gaps(chunk);
            *copies = unpack_calls(called);
            has_gaps |= had_gaps;
            // Otherwise the compiler puts eight chunks in a vector, and is several times slower.
            std::hint::black_box(());
        }
        if has_gaps {
            find_missing_calls(chunks, self.samples(), &mut calls.gaps);
        }
        calls.mean = summary.mean as f32;
        let quantum = length.recip() as f32;
        calls.rounding = Rounding { quantum, ..Rounding::exact(summary.inflation) };
    }
}
