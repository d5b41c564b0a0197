//! The penalties that a fit ended with, and what they were chosen from.

use serde::{Deserialize, Deserializer, Serialize};

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Tuning {
    /// Steps 1a and 1b of the `paper` preset.
    pub initial_penalties: Option<[f64; 2]>,
    /// Step 2.
    pub penalties: Option<[f64; 2]>,
    /// The round of the `default` preset that was kept, from 1.
    pub round: Option<usize>,
    /// What cross-validation chose.
    pub widening: Option<Widening>,
    /// One for each choice, in the order in which they were made.
    pub surfaces: Vec<Surface>,
}

/// A point of cross-validation's grid.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Widening {
    /// In standard errors of a coefficient. A response may depart from it.
    pub penalty: f64,
    /// How much of what the neighbours explain is taken off a response first.
    pub neighbour_share: f64,
    /// How much of the answer is the preset's own B.
    pub preset_share: f64,
    /// The held-out squared error there, as a share of a response's variance, on average.
    pub error: f64,
}

/// Under this name serde does not try to borrow it from the input.
type Label = &'static str;

/// A few words, once for each job that resumes.
fn leaked<'a, D: Deserializer<'a>>(from: D) -> Result<Label, D::Error> {
    Ok(String::deserialize(from)?.leak())
}

/// A criterion over a grid of one or two axes.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Surface {
    pub step: String,
    #[serde(deserialize_with = "leaked")]
    pub criterion: Label,
    pub axes: Vec<Axis>,
    /// The last axis changes fastest.
    pub values: Vec<f64>,
    /// The position among those.
    pub chosen: usize,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Axis {
    #[serde(deserialize_with = "leaked")]
    pub name: Label,
    /// Penalties fall, and may start at infinity.
    pub values: Vec<f64>,
}

impl Axis {
    pub(crate) const COVARIATE_PENALTY: &'static str = "penalty on covariates";
    pub(crate) const NEIGHBOUR_PENALTY: &'static str = "penalty on neighbours";
}

impl Surface {
    /// Whether a grid that went on might have had a better point.
    pub fn is_at_weakest_penalty(&self) -> bool {
        let mut position = self.chosen;
        self.axes.iter().rev().any(|axis| {
            let at = position % axis.values.len();
            position /= axis.values.len();
            at + 1 == axis.values.len()
                && [Axis::COVARIATE_PENALTY, Axis::NEIGHBOUR_PENALTY].contains(&axis.name)
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_the_end_of_a_penalty_axis_is_the_weakest_penalty() {
        let at_weakest = |second| {
            let axes = [(Axis::COVARIATE_PENALTY, 3), (second, 2)]
                .map(|(name, count)| Axis { name, values: vec![1.0; count] });
            let surface = |chosen| Surface {
                step: String::new(),
                criterion: "",
                axes: axes.to_vec(),
                values: Vec::new(),
                chosen,
            };
            (0..6).filter(|&chosen| surface(chosen).is_at_weakest_penalty()).collect::<Vec<_>>()
        };
        assert_eq!(at_weakest(Axis::NEIGHBOUR_PENALTY), [1, 3, 4, 5]);
        assert_eq!(at_weakest("a share"), [4, 5]);
    }
}
