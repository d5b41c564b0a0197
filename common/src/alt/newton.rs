//! An exact step for a Lasso on which coordinate descent crawls.
//!
//! It crawls when the responses are nearly collinear, as they are once each sample has been
//! centred. While no sign changes, though, the objective is a quadratic, and one solve minimises it.

use super::dense::Matrix;

/// In multiplications, for a support of this size.
pub(super) fn cost(support: usize) -> f64 {
    let size = support as f64;
    size * size * (size / 6.0 + 10.0)
}

/// Moves the non-zero `values` to the minimum, dropping each one that reaches zero on the way.
/// `pull` is the negative gradient there, penalties included. Only the lower triangle of `hessian`
/// is read; if it is singular, nothing moves.
pub(super) fn step(hessian: Matrix, mut pull: Vec<f64>, values: &mut [f64]) {
    let Some(mut factor) = hessian.into_cholesky() else { return };
    loop {
        let direction = factor.solve(pull.clone());
        let to_zero = values.iter().zip(&direction).map(|(value, step)| -value / step).enumerate();
        // A dropped value and its step are both zero, and their NaN lies in no range.
        let first_zero = to_zero
            .filter(|(_, share)| (0.0..1.0).contains(share))
            .min_by(|a, b| a.1.total_cmp(&b.1));
        let share = first_zero.map_or(1.0, |(_, share)| share);
        values.iter_mut().zip(&direction).for_each(|(value, step)| *value += share * step);
        let Some((at, _)) = first_zero else { return };
        (values[at], pull[at]) = (0.0, 0.0);
        pull.iter_mut().for_each(|pull| *pull *= 1.0 - share);
        if factor.decouple(at).is_none() {
            return;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_value_that_would_change_sign_is_dropped_and_the_rest_are_minimised() {
        let mut hessian = Matrix::zeros(3, 3);
        for (k, row) in [[2.0, 1.0, 1.0], [1.0, 2.0, 1.0], [1.0, 1.0, 2.0]].iter().enumerate() {
            hessian[k].copy_from_slice(row);
        }
        // The quadratic is least at (3, −1, 3), and with the second held at zero, at (8/3, 0, 8/3).
        let mut values = [1.0; 3];
        step(hessian, vec![4.0, 0.0, 4.0], &mut values);
        assert!(values.iter().zip([8. / 3., 0., 8. / 3.]).all(|(a, b)| (a - b).abs() < 1e-12));
    }
}
