//! The regression of a response on one variant.

use super::results::Association;
use crate::association::{TTest, correlations};
use crate::data::{Prepared, Variant};

/// Works out the tests of a window when they are asked for, since all of them would not fit in memory.
pub struct Nominal<'a> {
    prepared: &'a Prepared,
    pub(super) test: TTest,
}

impl<'a> Nominal<'a> {
    pub fn new(prepared: &'a Prepared) -> Self {
        Self { prepared, test: TTest::new(prepared.data.n) }
    }

    /// Each variant in the window of that column of Y, in order of position.
    pub fn of(&self, response: usize) -> Vec<Association> {
        let (data, responses) = (&self.prepared.data, &self.prepared.responses.columns);
        let Some((windows, k)) = data.windows.as_ref().zip(responses.binary_search(&response).ok())
        else {
            return Vec::new();
        };
        let covariates = windows.of(k).covariates;
        let found = correlations(&*data.covariates, &[(&covariates, data.responses.unit(k))]);
        let association = |&column: &usize| {
            let variant = self.prepared.variant(column)?;
            let at = covariates.binary_search(&(variant.covariate as u32)).ok()?;
            Some(self.association(k, variant, found[0][at]))
        };
        self.prepared.columns_in_window(k).iter().filter_map(association).collect()
    }

    /// `correlation` is that of the dataset's response k with the variant's covariate.
    pub(super) fn association(&self, k: usize, variant: Variant, correlation: f64) -> Association {
        let data = &self.prepared.data;
        let per_copy = data.responses.lengths()[k]
            / (data.covariates.lengths()[variant.covariate] * variant.scale);
        Association {
            covariate: variant.column,
            beta: correlation * per_copy,
            std_error: self.test.std_error(correlation) * per_copy.abs(),
            p_value: self.test.p_value(correlation),
        }
    }
}
