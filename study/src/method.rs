//! The estimators that can be compared.

use amcr_common::{
    DataError, Estimator, Fit, Folds, Input, Penalties, Prepared, Serial, cross_validate,
};

use crate::alt::{self, AltError};

#[derive(Clone, Copy, Debug)]
pub enum Method {
    /// With the folds of cross-validation, if it is asked for.
    Preset(Estimator, Option<Folds>),
    /// Tuned, unless penalties are given.
    Alt(Option<Penalties>),
}

#[derive(Debug, thiserror::Error)]
pub enum FitError {
    #[error(transparent)]
    Data(#[from] DataError),
    #[error(transparent)]
    Alt(#[from] AltError),
}

impl Method {
    /// On the calling thread. `prepared` is that of `input`.
    pub(crate) fn fit(self, input: &Input, prepared: &Prepared) -> Result<Fit, AltError> {
        let Ok(fit) = match self {
            Self::Alt(penalties) => return alt::fit(prepared, penalties),
            Self::Preset(estimator, None) => amcr_common::fit(prepared, estimator, &mut Serial),
            Self::Preset(estimator, Some(folds)) => {
                cross_validate(input, prepared, estimator, folds, &mut Serial)
            }
        };
        Ok(fit)
    }
}
