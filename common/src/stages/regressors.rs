//! The two parts of Z = [X, E].

use std::ops::Range;

use serde::{Deserialize, Serialize};

use crate::data::{Broadcast, Columns, Dataset};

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

    pub(super) fn columns(self, broadcast: &Broadcast) -> &dyn Columns {
        match self {
            Self::Covariates => &*broadcast.data().covariates,
            Self::Neighbours => broadcast.residuals(),
        }
    }
}
