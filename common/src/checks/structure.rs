//! Axes of ancestry that move the responses.
//!
//! Linkage makes axes too, but only a few variants follow those. So the axes are taken from half of
//! the variants, and one stands out if the typical variant of the other half follows it as well.

use super::chance::{FALSE_ALARMS, share_by_chance};
use super::sketch::{Sketch, components, loadings};
use crate::data::Prepared;

const FEWEST_VARIANTS: usize = 24;
const FEWEST_AMONG_LINKED: usize = 60;
/// In standard deviations of the count of variants that follow an axis more than the median would.
const STANDS_OUT: f64 = 5.0;
/// Too few variants can never reach that. It is then enough that half of them follow the axis at this
/// level, if it moves a tenth of the responses, as no one locus is likely to.
const CLEARLY: f64 = 0.01;
const FEWEST_MOVED: usize = 5;

pub struct Structure {
    /// So many leading axes hold all that are at fault.
    pub axes: usize,
    pub responses: Vec<usize>,
    /// The most that one axis explains of one response.
    pub largest_share: f64,
}

/// `None` if no axis stands out. Ancestry that moves no response gives one with no `axes`.
pub(super) fn examine(prepared: &Prepared, variants: &Sketch, y: &Sketch) -> Option<Structure> {
    // Of a few large blocks, the one that lies in both halves could be most of either.
    if variants.count()
        < if variants.linked_share > 0.5 { FEWEST_AMONG_LINKED } else { FEWEST_VARIANTS }
    {
        return None;
    }
    let (first, second) = variants.values.split_at_col(variants.count() / 2);
    let axes = components(first).axes;
    let (by_variant, by_response) =
        (loadings(second, axes.as_ref()), loadings(y.values.as_ref(), axes.as_ref()));
    let dimensions = prepared.data.n - 1;
    let [median, clear] = [0.5, CLEARLY].map(|level| share_by_chance(level, 1, dimensions));
    let explains = share_by_chance(FALSE_ALARMS / y.count() as f64, 1, dimensions);

    let mut found = Structure { axes: 0, responses: Vec::new(), largest_share: 0.0 };
    let mut any_stands_out = false;
    for axis in 0..axes.ncols() {
        let square = |loading: &f32| f64::from(*loading).powi(2);
        let following =
            |least: f64| by_variant.col(axis).iter().filter(|one| square(one) > least).count();
        let shares = y.variables.iter().zip(by_response.col(axis).iter().map(square));
        let moved: Vec<_> = shares.filter(|(_, share)| *share > explains).collect();
        let tried = second.ncols() as f64;
        let stands_out = (2.0 * following(median) as f64 - tried) / tried.sqrt() >= STANDS_OUT
            || 2 * following(clear) >= second.ncols()
                && moved.len() >= FEWEST_MOVED.max(y.count() / 10);
        any_stands_out |= stands_out;
        for (&k, share) in moved.into_iter().filter(|_| stands_out) {
            found.axes = axis + 1;
            found.responses.push(prepared.responses.columns[k]);
            found.largest_share = found.largest_share.max(share);
        }
    }
    found.responses.sort_unstable();
    found.responses.dedup();
    any_stands_out.then_some(found)
}
