//! The two parts of Z = [X, E], and how much of one a response may select from.

use std::borrow::Cow;
use std::ops::Range;

use serde::{Deserialize, Serialize};

use crate::data::{Columns, Dataset};
use crate::kernels::{Residual, Shortlist, Suspect};
use crate::sharding::{Block, Join};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Regressors {
    /// X.
    Covariates,
    /// The residuals of the other responses.
    Neighbours,
}

impl Regressors {
    /// Their place in Z.
    pub(super) fn indices(self, data: &Dataset) -> Range<usize> {
        match self {
            Self::Covariates => 0..data.p(),
            Self::Neighbours => data.p()..data.p() + data.q(),
        }
    }

    /// Solves the block on all of these or, where a response's covariates are its window, one
    /// response at a time on that.
    pub(super) fn offer<Input, Answer: Join>(
        self,
        block: &Block<Input>,
        mut solve: impl FnMut(&Block<Input>, Offered) -> Answer,
    ) -> Answer {
        let data = block.data();
        let (all, windows): (&dyn Columns, _) = match self {
            Self::Covariates => (&*data.covariates, data.windows.as_ref()),
            Self::Neighbours => (block.broadcast.residuals(), None),
        };
        let Some(windows) = windows.filter(|windows| windows.cis_only) else {
            let first_index = self.indices(data).start as u32;
            return solve(block, Offered { columns: all, first_index, indices: None });
        };
        let mut answer = Answer::default();
        for (k, input) in block.each_response() {
            let indices = windows.of(k).covariates;
            let lengths = indices.iter().map(|&j| all.lengths()[j as usize]).collect();
            let columns = &Subset { all, indices: &indices, lengths };
            let alone =
                Block { responses: k..k + 1, inputs: std::slice::from_ref(input), ..*block };
            answer
                .join(solve(&alone, Offered { columns, first_index: 0, indices: Some(&indices) }));
        }
        answer
    }
}

/// The columns of Z that some responses may select from.
#[derive(Clone, Copy)]
pub(super) struct Offered<'a> {
    pub(super) columns: &'a dyn Columns,
    first_index: u32,
    /// Unless they are consecutive.
    indices: Option<&'a [u32]>,
}

impl Offered<'_> {
    pub(super) fn index_in_z(self, column: u32) -> u32 {
        self.indices.map_or(self.first_index + column, |indices| indices[column as usize])
    }
}

struct Subset<'a> {
    all: &'a dyn Columns,
    indices: &'a [u32],
    lengths: Vec<f64>,
}

impl Columns for Subset<'_> {
    fn samples(&self) -> usize {
        self.all.samples()
    }

    fn lengths(&self) -> &[f64] {
        &self.lengths
    }

    fn unit(&self, j: usize) -> Cow<'_, [f64]> {
        self.all.unit(self.indices[j] as usize)
    }

    fn some_units(&self, columns: &[usize]) -> Vec<Cow<'_, [f64]>> {
        self.all.units(columns.iter().map(|&j| self.indices[j] as usize)).collect()
    }

    fn held_out(&self, j: usize) -> Cow<'_, [f64]> {
        self.all.held_out(self.indices[j] as usize)
    }

    fn screen(&self, scales: &[f32], residuals: &[&Residual], shortlists: &mut [&mut Shortlist]) {
        for (residual, shortlist) in residuals.iter().zip(shortlists) {
            let bounds = self.all.correlation_bounds(&self.indices[..scales.len()], residual);
            for (column, (scale, bound)) in (0..).zip(scales.iter().zip(bounds)) {
                if scale * bound > shortlist.floor {
                    shortlist.push(Suspect { column, score: scale * bound });
                }
            }
        }
    }

    fn correlation(&self, j: usize, residual: &Residual) -> f64 {
        self.all.correlation(self.indices[j] as usize, residual)
    }

    fn correlation_bound(&self, j: usize, residual: &Residual) -> f32 {
        self.all.correlation_bound(self.indices[j] as usize, residual)
    }

    fn correlation_bounds(&self, columns: &[u32], residual: &Residual) -> Vec<f32> {
        let columns: Vec<_> = columns.iter().map(|&j| self.indices[j as usize]).collect();
        self.all.correlation_bounds(&columns, residual)
    }

    fn largest_excess(&self, residual: &Residual) -> f32 {
        self.all.largest_excess(residual)
    }
}
