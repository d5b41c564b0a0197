//! From the input flags to what is fitted.

use std::num::NonZeroUsize;

use amcr_common::{Input, most_variable};
use amcr_formats::input::{Matrix, Request, Samples, read_samples};
use ndarray::Axis;
use serde_json::json;
use tracing::{info, warn};

use crate::args::{InputFlags, TopFlags};
use crate::failure::Failure;
use crate::spelling::in_flags;

/// Reads the files, shows their warnings, and keeps only the variables that `top` asks for.
pub(crate) fn load(files: &InputFlags, top: &TopFlags) -> Result<Samples, Failure> {
    let [most_covariates, most_responses] =
        [top.top_x, top.top_y].map(|count| count.map(NonZeroUsize::get));
    let mut samples =
        read_samples(&Request { most_covariates, most_responses, ..files.request() })?;
    samples.warnings.iter_mut().for_each(|warning| *warning = in_flags(warning));
    samples.warnings.iter().for_each(|warning| warn!("{warning}"));
    for (flag, matrix, count) in
        [("x", &mut samples.x, most_covariates), ("y", &mut samples.y, most_responses)]
    {
        let all = matrix.names.len();
        let Some(count) = count.filter(|&count| count < all) else {
            continue;
        };
        keep(matrix, &most_variable(matrix.values.view(), &matrix.statuses, count));
        info!("kept the {count} of {all} variables of --{flag} that vary most");
        let reading = samples.readings.entry(flag).or_insert_with(|| json!({}));
        reading["variables_left_out_by_top"] = json!(all - count);
    }
    Ok(samples)
}

fn keep(matrix: &mut Matrix, rows: &[usize]) {
    fn select<T: Clone>(all: &mut Vec<T>, rows: &[usize]) {
        *all = rows.iter().map(|&row| all[row].clone()).collect();
    }
    matrix.values = matrix.values.select(Axis(0), rows);
    select(&mut matrix.names, rows);
    select(&mut matrix.statuses, rows);
    if let Some(alleles) = &mut matrix.alleles {
        select(alleles, rows);
    }
}

pub(crate) fn input_of(samples: &Samples) -> Input<'_> {
    let Samples { x, y, adjust, .. } = samples;
    let input =
        Input::new(x.values.view(), y.values.view()).with_statuses(&x.statuses, &y.statuses);
    match adjust {
        Some(adjust) => input.adjusted_for(adjust.values.view()),
        None => input,
    }
}
