//! How well an estimate fits with the residuals of its own B, and not those that it was fitted on.

use serde::{Deserialize, Serialize};

use crate::kernels::{Rows, add_scaled, dot};
use crate::sharding::{Block, Solved, Stage};
use crate::sparse::{self, Column};

/// With more neighbours a response, it is quicker for each worker to hold all the residuals.
const MOST_NEIGHBOURS_APART: usize = 3;

/// Takes the coefficients, whose B is the broadcast's.
#[derive(Serialize, Deserialize)]
pub struct OwnResiduals;

#[derive(Clone, Copy, Serialize, Deserialize)]
pub struct Unexplained {
    /// The length of y − Xβ.
    pub(crate) by_covariates: f64,
    /// The share of the sum of squares that is left after the neighbours too.
    pub(crate) by_both: f64,
}

impl Stage for OwnResiduals {
    const NAME: &'static str = "own residuals";
    type Input = Column;
    type Answer = Vec<Unexplained>;

    fn can_solve(&self, block: &Block<Column>) -> bool {
        block.fits_z(block.inputs)
    }

    fn solve(&self, block: &Block<Column>) -> Solved<Vec<Unexplained>> {
        let (data, p) = (block.data(), block.data().p());
        let neighbours = block.inputs.iter().flat_map(|column| sparse::split(column, p).1);
        let mut needed: Vec<_> = neighbours
            .map(|entry| entry.index as usize - p)
            .chain(block.responses.clone())
            .collect();
        needed.sort_unstable();
        needed.dedup();
        let apart = (needed.len() <= (1 + MOST_NEIGHBOURS_APART) * block.responses.len())
            .then(|| block.broadcast.residuals_of(needed.iter().copied()));
        let residual = |k: usize| {
            let (residuals, at) = match &apart {
                Some(residuals) => (residuals, needed.partition_point(|&other| other < k)),
                None => (block.broadcast.residuals(), k),
            };
            (residuals.unit(at), residuals.lengths()[at])
        };

        let mut rest = Rows::zeros(1, data.responses.samples());
        let unexplained = |(k, column): (usize, &Column)| {
            let (length, (own, by_covariates)) = (data.responses.lengths()[k], residual(k));
            rest[0].fill(0.0);
            add_scaled(&mut rest[0], by_covariates / length, own);
            for entry in sparse::split(column, p).1 {
                let (neighbour, neighbour_length) = residual(entry.index as usize - p);
                add_scaled(&mut rest[0], -entry.value * neighbour_length / length, neighbour);
            }
            Unexplained { by_covariates, by_both: dot(&rest[0], &rest[0]) }
        };
        Solved::exactly(block.each_response().map(unexplained).collect())
    }

    fn accepts(&self, block: &Block<Column>, answer: &Vec<Unexplained>) -> bool {
        let mut sizes = answer.iter().flat_map(|own| [own.by_covariates, own.by_both]);
        answer.len() == block.responses.len() && sizes.all(|size| size.is_finite() && size >= 0.0)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::data::Broadcast;
    use crate::sparse::Entry;
    use crate::testing::Study;

    #[test]
    fn what_is_left_is_that_of_the_plain_formula_with_few_neighbours_or_many() {
        let (study, p, q) = (Study::linked(1, 60, 5, 20), 5, 20);
        let centred = |row: ndarray::ArrayView1<f64>| &row - row.mean().unwrap();
        let prepared = study.prepared();
        for neighbours in [0, 2, 9] {
            let column = |k: usize| {
                let indices = [k % p].into_iter().chain((1..=neighbours).map(|s| p + (k + s) % q));
                sparse::sorted(indices.map(|j| Entry { index: j as u32, value: 0.1 * j as f64 }))
            };
            let columns: Vec<_> = (0..q).map(column).collect();
            let broadcast = &*Broadcast::with_beta_of(&prepared.data, &columns);
            let block = Block { broadcast, responses: 17..18, inputs: &columns[17..18] };
            let found = OwnResiduals.solve(&block).answer[0];

            let residual = |k: usize| {
                centred(study.y.row(k)) - columns[k][0].value * centred(study.x.row(k % p))
            };
            let (y, mut rest) = (centred(study.y.row(17)), residual(17));
            assert!((found.by_covariates / rest.dot(&rest).sqrt() - 1.0).abs() < 1e-12);
            columns[17][1..]
                .iter()
                .for_each(|e| rest.scaled_add(-e.value, &residual(e.index as usize - p)));
            assert!((found.by_both * y.dot(&y) / rest.dot(&rest) - 1.0).abs() < 1e-12);
        }
    }
}
