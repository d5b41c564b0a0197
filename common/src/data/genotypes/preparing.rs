//! One pass over the store, which finds each variant's mean and adjusted length, and the duplicates.

use std::ops::Range;
use std::sync::Arc;

use faer::{Mat, MatRef};
use pulp::{Simd, with_simd};

use super::layout::{Genotypes, Layout, Summary, write_centred};
use super::transform::Transform;
use crate::components::{BLOCK, product};
use crate::data::adjustment::{Adjustment, IN_SPAN};
use crate::data::centring::{Centre, Split};
use crate::data::columns::Columns;
use crate::data::duplicates::{Duplicates, are_same};
use crate::data::origin::{Loadings, Moments, Origin};
use crate::data::remedies::Whitening;
use crate::data::status::Status;
use crate::kernels::{Rows, STRETCH, arch, dot, dot_with, padded};
use crate::packed::{Packed, Row};
use crate::parallel::each_in_order;

/// A thread takes about so many values at a time.
const BATCH_VALUES: usize = 1 << 21;
/// So many variants meet the axes in one product.
const AT_ONCE: usize = 48;
/// Where the adjustment leaves less of the sum of squares, a difference of squares loses digits.
const LEAST_SHARE_BY_DIFFERENCE: f64 = 0.01;

struct Measured {
    centre: Centre,
    /// The length before the adjustment and after it.
    whole: f64,
    length: f64,
    reach: f32,
    /// Of its direction, on the axes that tell duplicates.
    projections: [f64; 2],
}

struct Survey<'a> {
    store: &'a Packed,
    transform: &'a Transform,
    /// For each stored sample: 0 if it is fitted, and NaN if not.
    mask: Vec<f64>,
    /// Over the stored samples: those for duplicates, and then the adjustment's.
    axes: Mat<f64>,
}

impl Genotypes {
    /// `statuses` has one for each variable of the store, or none if all are to be used.
    pub(in crate::data) fn prepare(
        (store, statuses): (&Arc<Packed>, &[Status]),
        split: Split,
        adjustment: &Adjustment,
        threads: usize,
    ) -> (Self, Origin) {
        let (count, transform) =
            (store.count(), Transform::new(store.samples(), split, adjustment));
        let mut duplicates = Duplicates::new(split.fitted.len());
        let survey = Survey::new(store, &transform, &duplicates);
        let mut origin = Origin::with_capacity(count, Loadings::of_store(store, split.fitted));
        let (mut variants, mut lengths) = (Vec::<Summary>::new(), Vec::new());
        let degrees = (split.fitted.len() - 1 - adjustment.rank()) as f64;

        let mut take = |Measured { centre, whole, length, reach, projections }| {
            let column = origin.moments.len();
            let mut status = statuses.get(column).copied().unwrap_or(Status::Used);
            let (mut deviation, mut is_mirrored) = (0.0, false);
            if status == Status::Used && centre.is_constant() {
                status = Status::Constant;
            } else if status == Status::Used {
                deviation = length / degrees.sqrt();
                let inflation = (whole / length) as f32;
                let own = Summary { mean: centre.mean, row: column as u32, inflation, reach };
                let with = |earlier: usize| survey.correlation(own, variants[earlier]);
                if length < IN_SPAN * whole {
                    status = Status::AdjustedAway;
                } else if let Some(original) =
                    duplicates.original(projections, |j| are_same(with(j)))
                {
                    status = Status::SameAs(origin.columns[original]);
                    is_mirrored = with(original) < 0.0;
                } else {
                    origin.columns.push(column);
                    variants.push(own);
                    lengths.push(length);
                }
            }
            origin.push(status, Moments { mean: centre.mean, deviation }, is_mirrored);
        };
        let size = (BATCH_VALUES / store.samples()).max(1).next_multiple_of(AT_ONCE);
        let batches = (0..count).step_by(size).map(|first| first..count.min(first + size));
        let measure = |rows| survey.measure(rows);
        each_in_order(threads, batches, measure, |batch| batch.into_iter().for_each(&mut take));
        (Self::new(Arc::clone(store), Layout { transform, variants, lengths }), origin)
    }

    pub(in crate::data) fn whitened(mut self, whitening: Whitening, threads: usize) -> Self {
        self.layout.transform.whitening = Some(whitening);
        let factors_from = |first: usize| {
            let columns = (first..self.count().min(first + BLOCK)).map(|j| self.unadjusted(j));
            let whitened = self.layout.transform.apply(columns);
            whitened.iter().map(|values| dot(values, values).sqrt()).collect::<Vec<_>>()
        };
        let (firsts, mut factors) = ((0..self.count()).step_by(BLOCK), Vec::new());
        each_in_order(threads, firsts, factors_from, |some| factors.extend(some));
        let Self { store, mut layout, .. } = self;
        for (j, factor) in factors.into_iter().enumerate() {
            layout.lengths[j] *= factor;
            layout.variants[j].inflation /= factor as f32;
        }
        Self::new(store, layout)
    }
}

impl<'a> Survey<'a> {
    fn new(store: &'a Packed, transform: &'a Transform, duplicates: &Duplicates) -> Self {
        let mut mask = vec![f64::NAN; padded(store.samples())];
        transform.fitted.iter().for_each(|&sample| mask[sample] = 0.0);
        let for_duplicates = duplicates.axes().map(|axis| transform.pull_back(axis));
        let of_adjustment = transform.axes().map(|axis| transform.as_stored(axis));
        let axes: Vec<_> = for_duplicates.into_iter().chain(of_adjustment).collect();
        let axes = Mat::from_fn(axes.len(), mask.len(), |axis, i| axes[axis][i]);
        Self { store, transform, mask, axes }
    }

    fn measure(&self, rows: Range<usize>) -> Vec<Measured> {
        let (width, mut measured) = (self.mask.len(), Vec::with_capacity(rows.len()));
        let mut block = Rows::zeros(AT_ONCE, width);
        for first in rows.clone().step_by(AT_ONCE) {
            let (count, done) = (AT_ONCE.min(rows.end - first), measured.len());
            for at in 0..count {
                let row = self.store.row(first + at);
                measured.push(centre(row, self.store.samples(), &self.mask, &mut block[at]));
            }
            let columns =
                MatRef::from_column_major_slice(&block.flat()[..count * width], width, count);
            let along_axes = product(self.axes.as_ref(), columns);
            for (at, own) in measured[done..].iter_mut().enumerate() {
                let (projections, loadings) = along_axes.col_as_slice(at).split_at(2);
                let squares = own.whole.powi(2) - loadings.iter().map(|l| l * l).sum::<f64>();
                own.length = if squares >= LEAST_SHARE_BY_DIFFERENCE * own.whole.powi(2) {
                    squares.sqrt()
                } else {
                    let rest = self.transform.adjusted(&block[at]);
                    dot(&rest, &rest).sqrt()
                };
                own.projections = [0, 1].map(|axis| projections[axis] / own.length);
            }
        }
        measured
    }

    /// After the adjustment.
    fn correlation(&self, a: Summary, b: Summary) -> f64 {
        let row = |variant: Summary| self.store.row(variant.row as usize);
        // Most duplicates are stored alike.
        if row(a) == row(b) {
            return 1.0;
        }
        let [a, b] = [a, b].map(|variant| {
            let mut centred = vec![0.0; self.mask.len()];
            write_centred(row(variant), variant.mean, 1.0, &mut centred[..self.store.samples()]);
            self.transform.adjusted(&centred)
        });
        dot(&a, &b) / dot(&a, &a).sqrt() / dot(&b, &b).sqrt()
    }
}

/// Leaves in `values` the fitted samples' distances from their mean, and zeros.
#[with_simd(centre = arch())]
#[inline(always)]
fn centre_with<'a, S: Simd>(
    simd: S,
    row: Row<'a>,
    samples: usize,
    mask: &'a [f64],
    values: &'a mut [f64],
) -> Measured {
    let per_step = row.steps().recip();
    row.write(0, &mut values[..samples], f64::NAN, |steps| steps * per_step);
    values.iter_mut().zip(mask).for_each(|(value, mask)| *value += mask);

    let first = values.iter().copied().find(|value| !value.is_nan()).unwrap_or(0.0);
    let [mut counts, mut sums, mut spreads] = [[0.0_f64; 8]; 3];
    for eight in values.as_chunks::<8>().0 {
        for (lane, value) in eight.iter().enumerate() {
            let distance = if value.is_nan() { 0.0 } else { value - first };
            counts[lane] += if value.is_nan() { 0.0 } else { 1.0 };
            sums[lane] += distance;
            spreads[lane] =
                if distance.abs() > spreads[lane] { distance.abs() } else { spreads[lane] };
        }
    }
    let mean = first + sums.iter().sum::<f64>() / counts.iter().sum::<f64>().max(1.0);
    let centre = Centre { mean, spread: spreads.into_iter().fold(0.0, f64::max) };
    values.iter_mut().for_each(|value| *value = if value.is_nan() { 0.0 } else { *value - mean });

    let (mut squares, mut longest) = (0.0, 0.0_f64);
    for stretch in values.chunks(STRETCH) {
        let own = dot_with(simd, stretch, stretch);
        (squares, longest) = (squares + own, longest.max(own));
    }
    let (whole, reach) = (squares.sqrt(), (longest / squares).sqrt() as f32);
    Measured { centre, whole, length: whole, reach, projections: [0.0; 2] }
}
