//! How near an estimate of Ω is to the truth.

use std::collections::BTreeMap;

use ndarray::{Array2, s};

use crate::score::Named;

/// The loss takes two q × q matrices, and time of order q³.
const MOST_RESPONSES: usize = 2_000;

/// The non-zeros (s, k) of a symmetric matrix, with s ≤ k.
pub(crate) type Triangle = BTreeMap<(usize, usize), f64>;

/// Why there is no loss.
#[derive(Debug, PartialEq, thiserror::Error)]
pub(crate) enum NoLoss {
    #[error("it is computed for at most {MOST_RESPONSES} responses")]
    TooLarge,
    #[error("the precision matrix has only {0} of the {1} responses")]
    Incomplete(usize, usize),
    #[error("the {0} precision matrix is not positive definite")]
    NotDefinite(&'static str),
}

/// The scores of an estimate for q responses, and the reason if its loss is NaN.
pub(crate) fn precision_scores(
    estimate: &Triangle,
    truth: &Triangle,
    q: usize,
) -> (Named<f64>, Option<NoLoss>) {
    let estimated = estimate.keys().filter(|(s, k)| s == k).count();
    let loss = match q {
        _ if q > MOST_RESPONSES => Err(NoLoss::TooLarge),
        _ if estimated < q => Err(NoLoss::Incomplete(estimated, q)),
        _ => kullback_leibler(estimate, truth, q),
    };
    let scores = vec![
        ("kl_loss", *loss.as_ref().unwrap_or(&f64::NAN)),
        ("estimated_share", estimated as f64 / q as f64),
    ];
    (scores, loss.err())
}

/// ½ [tr(Ω⁻¹Ω̂) − log|Ω⁻¹Ω̂| − q]. With Ω = LLᵀ and Ω̂ = MMᵀ, the trace is the sum of the squares
/// of the triangle L⁻¹M, and the determinant is the product of those on its diagonal.
fn kullback_leibler(estimate: &Triangle, truth: &Triangle, q: usize) -> Result<f64, NoLoss> {
    let l = cholesky(truth, q).ok_or(NoLoss::NotDefinite("true"))?;
    let m = cholesky(estimate, q).ok_or(NoLoss::NotDefinite("estimated"))?;
    let mut sum = 0.0;
    for k in 0..q {
        let mut column = m.column(k).to_owned();
        for i in k..q {
            column[i] = (column[i] - l.slice(s![i, k..i]).dot(&column.slice(s![k..i]))) / l[[i, i]];
        }
        sum += column.dot(&column) - 2.0 * column[k].ln() - 1.0;
    }
    Ok(sum / 2.0)
}

/// The lower factor. `None` unless the matrix is positive definite.
fn cholesky(matrix: &Triangle, q: usize) -> Option<Array2<f64>> {
    let mut lower = Array2::zeros((q, q));
    matrix.iter().for_each(|(&(s, k), &value)| lower[[k, s]] = value);
    for k in 0..q {
        for j in 0..=k {
            let rest: f64 = lower[[k, j]] - lower.slice(s![k, ..j]).dot(&lower.slice(s![j, ..j]));
            lower[[k, j]] =
                if j < k { rest / lower[[j, j]] } else { (rest > 0.0).then(|| rest.sqrt())? };
        }
    }
    Some(lower)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn pair(diagonal: f64, edge: f64) -> Triangle {
        Triangle::from([((0, 0), diagonal), ((0, 1), edge), ((1, 1), diagonal)])
    }

    #[test]
    fn the_loss_is_the_divergence_of_the_estimate_from_the_truth() {
        let (joined, apart) = (pair(2.0, 1.0), pair(1.0, 0.0));
        for (estimate, truth, expected) in [
            (&joined, &joined, 0.0),
            (&joined, &apart, (4.0 - 3_f64.ln() - 2.0) / 2.0),
            (&apart, &joined, (4.0 / 3.0 + 3_f64.ln() - 2.0) / 2.0),
            (&pair(2.0, -1.0), &joined, (10.0 / 3.0 - 2.0) / 2.0),
        ] {
            assert!((kullback_leibler(estimate, truth, 2).unwrap() - expected).abs() < 1e-12);
        }
    }

    #[test]
    fn a_loss_that_is_left_out_has_its_reason() {
        for (edge, q, share, reason) in [
            (1.0, 2, 1.0, NoLoss::NotDefinite("estimated")),
            (0.5, 4, 0.5, NoLoss::Incomplete(2, 4)),
            (0.5, 2_000_000, 1e-6, NoLoss::TooLarge),
        ] {
            let (scores, found) = precision_scores(&pair(1.0, edge), &pair(1.0, 0.0), q);
            assert!(scores[0].1.is_nan());
            assert_eq!((scores[1].1, found), (share, Some(reason)));
        }
    }
}
