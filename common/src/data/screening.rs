//! Picks the variables that vary most.

use ndarray::{ArrayView1, ArrayView2};

use super::Status;
use crate::order::median;
use crate::packed::StoredView;

/// The `count` rows with the largest median absolute deviation, in their own order.
///
/// Genotypes mostly tie in that, so ties go to the larger mean absolute deviation, and then to
/// the earlier row. Rows that are not [`Status::Used`] come last.
pub fn most_variable(values: ArrayView2<f64>, statuses: &[Status], count: usize) -> Vec<usize> {
    most_variable_stored(values.into(), statuses, count)
}

pub fn most_variable_stored(values: StoredView, statuses: &[Status], count: usize) -> Vec<usize> {
    let mut ranked: Vec<_> = (values.rows().zip(statuses))
        .map(
            |(values, &status)| {
                if status == Status::Used { deviations(values.view()) } else { [-1.0; 2] }
            },
        )
        .enumerate()
        .collect();
    ranked.sort_by(|(_, a), (_, b)| b[0].total_cmp(&a[0]).then(b[1].total_cmp(&a[1])));
    let mut rows: Vec<_> = ranked.into_iter().take(count).map(|(row, _)| row).collect();
    rows.sort_unstable();
    rows
}

/// The median and the mean of the distances from the median.
fn deviations(values: ArrayView1<f64>) -> [f64; 2] {
    let mut observed: Vec<f64> = values.iter().copied().filter(|value| !value.is_nan()).collect();
    if observed.is_empty() {
        return [0.0; 2];
    }
    let centre = median(&mut observed);
    observed.iter_mut().for_each(|value| *value = (*value - centre).abs());
    [median(&mut observed), observed.iter().sum::<f64>() / observed.len() as f64]
}

#[cfg(test)]
mod tests {
    use ndarray::array;

    use super::*;

    #[test]
    fn an_outlier_only_breaks_ties_and_set_aside_rows_come_last() {
        let values = array![
            [0., 0., 0., 0., 0., 1.],
            [0., 0., 0., 0., 0., 1e6],
            [1., 2., 3., 4., f64::NAN, 5.],
            [10., 20., 30., 40., 50., 60.],
            [0., 1., 2., 3., 4., 5.],
        ];
        let mut statuses = [Status::Used; 5];
        statuses[3] = Status::Rare;
        let top = |count| most_variable(values.view(), &statuses, count);
        assert_eq!([top(1), top(2), top(3)], [vec![4], vec![2, 4], vec![1, 2, 4]]);
        assert_eq!(top(9), [0, 1, 2, 3, 4]);
    }
}
