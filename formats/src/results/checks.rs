//! What the checks said of the data, and what the remedies found in them.

use amcr_common::checks::Portrait;
use amcr_common::remedies::Learnt;
use serde::{Deserialize, Serialize};

/// A way in which the data break the model.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Check {
    /// Its name, such as `related_samples`.
    pub code: String,
    /// What was seen, what it would do to the results, and what cures it.
    pub message: String,
    /// The IDs of the samples concerned, if it is about some of them.
    #[serde(default)]
    pub samples: Vec<String>,
    /// Likewise the names of the variables.
    #[serde(default)]
    pub variables: Vec<String>,
}

impl Check {
    #[doc(hidden)]
    pub fn new(code: &str, message: String, samples: Vec<String>, variables: Vec<String>) -> Self {
        Self { code: code.to_owned(), message, samples, variables }
    }
}

#[derive(Default)]
pub struct Diagnosis {
    pub checks: Vec<Check>,
    /// Each as the user would ask for it.
    pub fixes: Vec<String>,
    pub portrait: Portrait,
    /// Each component has a value for every sample.
    pub ancestry: Vec<Vec<f64>>,
    pub learnt: Learnt,
}
