//! Centres and adjusts variables that are to be held as doubles, and finds those that cannot be fitted.

use std::ops::Range;

use super::adjustment::{Adjustment, IN_SPAN};
use super::centring::{Centre, Split};
use super::duplicates::{Duplicates, are_same};
use super::input::Matrix;
use super::origin::{Loadings, Moments, Origin};
use super::remedies::Normaliser;
use super::status::Status;
use super::variables::Variables;
use crate::kernels::{Rows, dot};
use crate::packed::StoredView;
use crate::parallel::{batches, each_in_order};

#[derive(Clone, Copy)]
pub(super) enum Role<'a> {
    Covariates,
    Responses(Option<&'a Normaliser<'a>>),
}

/// All that is known of a variable without a look at the others.
struct Measured {
    status: Status,
    moments: Moments,
    loadings: Vec<f64>,
}

pub(super) fn prepare_dense(
    matrix: Matrix<StoredView>,
    role: Role,
    (split, adjustment): (Split, &Adjustment),
    threads: usize,
) -> (Variables, Origin) {
    let (samples, count) = (split.fitted.len(), matrix.values.nrows());
    let mut variables = Variables::with_capacity(samples, count).holding_out(split.held_out.len());
    let mut duplicates = Duplicates::new(samples);
    let mut origin = Origin::with_capacity(count, Loadings::Held(Vec::new()));
    let mut all_loadings = Vec::new();

    let take = |(measured, used): (Vec<Measured>, Variables)| {
        let mut places = 0..;
        for Measured { mut status, moments, loadings } in measured {
            let (column, mut is_mirrored) = (all_loadings.len(), false);
            if let Some(place) = (status == Status::Used).then(|| places.next()).flatten() {
                let unit = used.unit(place);
                let projections = duplicates.axes().map(|axis| dot(unit, axis));
                let with = |earlier: usize| dot(unit, variables.unit(earlier));
                if let Some(original) = duplicates.original(projections, |j| are_same(with(j))) {
                    status = Status::SameAs(origin.columns[original]);
                    is_mirrored = with(original) < 0.0;
                }
                // A repeated response is fitted like any other.
                if status == Status::Used || matches!(role, Role::Responses(_)) {
                    origin.columns.push(column);
                    variables.push_from(&used, place);
                    if status != Status::Used {
                        duplicates.skip();
                    }
                }
            }
            origin.push(status, moments, is_mirrored);
            all_loadings.push(loadings);
        }
    };
    let measure = |columns| measure(&matrix, columns, role, (split, adjustment));
    each_in_order(threads, batches(0..count, matrix.values.ncols()), measure, take);
    (variables, Origin { loadings: Loadings::Held(all_loadings), ..origin })
}

/// With those of them that are still to be used.
fn measure(
    matrix: &Matrix<StoredView>,
    columns: Range<usize>,
    role: Role,
    (split, adjustment): (Split, &Adjustment),
) -> (Vec<Measured>, Variables) {
    let (samples, mut held_out) = (split.fitted.len(), Rows::zeros(1, split.held_out.len()));
    let mut used =
        Variables::with_capacity(samples, columns.len()).holding_out(split.held_out.len());
    // A held-out response that is missing tests nothing, so it stays missing.
    let (mut normaliser, missing) = match role {
        Role::Covariates => (None, 0.0),
        Role::Responses(normaliser) => (normaliser.cloned(), f64::NAN),
    };
    let measure_one = |column: usize| {
        let values = matrix.values.row(column);
        let values = normaliser.as_mut().map_or(values.view(), |how| how.apply(values.view()));
        let centre = Centre::of(values, split.fitted);
        let mut status = matrix.statuses.get(column).copied().unwrap_or(Status::Used);
        let (mut loadings, mut deviation) = (Vec::new(), 0.0);
        if status == Status::Used && centre.is_constant() {
            status = Status::Constant;
        } else if status == Status::Used {
            let mut whole = 0.0;
            used.push(centre.spread, |fitted| {
                centre.write(values, split.fitted, 0.0, fitted);
                centre.write(values, split.held_out, missing, &mut held_out[0]);
                whole = centre.spread * dot(fitted, fitted).sqrt();
                loadings = adjustment.project_off(fitted, &mut held_out[0]);
            });
            loadings.iter_mut().for_each(|loading| *loading *= centre.spread);
            let length = used.lengths()[used.count() - 1];
            used.set_last_held_out(held_out[0].iter().map(|v| v * centre.spread / length));
            deviation = length / ((samples - 1 - adjustment.rank()) as f64).sqrt();
            if length < IN_SPAN * whole {
                status = Status::AdjustedAway;
                used.pop();
            }
        }
        Measured { status, moments: Moments { mean: centre.mean, deviation }, loadings }
    };
    (columns.map(measure_one).collect(), used)
}
