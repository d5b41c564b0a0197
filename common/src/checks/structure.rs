//! Axes of ancestry that move the responses.
//!
//! Linkage makes axes too, but only a few variants follow those. So the axes are taken from half of
//! the variants, and one stands out if the typical variant of the other half follows it as well.

use super::chance::{FALSE_ALARMS, share_by_chance};
use super::sketch::{Sketch, components, loadings};
use crate::data::Prepared;

const FEWEST_VARIANTS: usize = 40;
/// In standard deviations of the count of variants that follow an axis more than the median would.
const STANDS_OUT: f64 = 5.0;

pub struct Structure {
    /// So many leading axes hold all that are at fault.
    pub axes: usize,
    pub responses: Vec<usize>,
    /// The most that one axis explains of one response.
    pub largest_share: f64,
}

pub(super) fn examine(prepared: &Prepared, variants: &Sketch, y: &Sketch) -> Option<Structure> {
    if variants.count() < FEWEST_VARIANTS {
        return None;
    }
    let (first, second) = variants.values.split_at_col(variants.count() / 2);
    let axes = components(first).axes;
    let (by_variant, by_response) =
        (loadings(second, axes.as_ref()), loadings(y.values.as_ref(), axes.as_ref()));
    let dimensions = prepared.data.n - 1;
    let median = share_by_chance(0.5, 1, dimensions);
    let explains = share_by_chance(FALSE_ALARMS / y.count() as f64, 1, dimensions);

    let mut found = Structure { axes: 0, responses: Vec::new(), largest_share: 0.0 };
    for axis in 0..axes.ncols() {
        let square = |loading: &f32| f64::from(*loading).powi(2);
        let following = by_variant.col(axis).iter().filter(|loading| square(loading) > median);
        let tried = second.ncols() as f64;
        if (2.0 * following.count() as f64 - tried) / tried.sqrt() < STANDS_OUT {
            continue;
        }
        for (&k, share) in y.variables.iter().zip(by_response.col(axis).iter().map(square)) {
            if share > explains {
                found.axes = axis + 1;
                found.responses.push(prepared.responses.columns[k]);
                found.largest_share = found.largest_share.max(share);
            }
        }
    }
    found.responses.sort_unstable();
    found.responses.dedup();
    (found.axes > 0).then_some(found)
}
