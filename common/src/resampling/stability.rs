//! How often half of the samples select what all of them do.

use super::parts::{Skipped, by_family, shuffled};
use crate::data::{Input, Prepared, Status};
use crate::estimate::{Effect, Fit};
use crate::network::{Network, Rule};

#[derive(Clone, Copy, Debug)]
pub struct HalfSamples {
    pub count: usize,
    pub seed: u64,
}

impl HalfSamples {
    /// They come in pairs that share no sample, which makes the shares less noisy.
    fn draw(self, number: usize, input: &Input) -> Vec<usize> {
        let (samples, stream) = (input.sample_count(), 1 + number as u64 / 2);
        if let Some(families) = input.families() {
            let half_of = by_family(&families, 2, self.seed, stream);
            return (0..samples).filter(|&sample| half_of[sample] == number % 2).collect();
        }
        let order = shuffled(samples, self.seed, stream);
        let mut half = order[number % 2 * (samples / 2)..][..samples / 2].to_vec();
        half.sort_unstable();
        half
    }
}

/// Gives each effect and edge its stability. `fit_half` does the whole fit on the half-sample with
/// that number, from 1.
///
/// A half in which nothing varies selects nothing. One with too few samples says nothing and is not
/// counted, so if all are like that, the stabilities are `None`.
pub fn stability<E>(
    input: &Input,
    whole: (&mut Fit, &mut Network, Rule),
    halves: HalfSamples,
    fit_half: impl FnMut(usize, &Input, &Prepared) -> Result<Fit, E>,
) -> Result<(), E> {
    stability_with_skips(input, whole, halves, fit_half).map(drop)
}

pub fn half_sample_name(number: usize) -> String {
    format!("half-sample {number}")
}

/// As [`stability`], with the halves that could not be fitted.
pub fn stability_with_skips<E>(
    input: &Input,
    (fit, network, rule): (&mut Fit, &mut Network, Rule),
    halves: HalfSamples,
    mut fit_half: impl FnMut(usize, &Input, &Prepared) -> Result<Fit, E>,
) -> Result<Vec<Skipped>, E> {
    let count = |stability: &mut Option<f64>, selected: bool| {
        *stability.get_or_insert(0.0) += f64::from(selected);
    };
    let has = |effects: &[Effect], column| {
        effects.binary_search_by_key(&column, |effect| effect.column).is_ok()
    };
    let (mut skipped, mut counted) = (Vec::new(), halves.count);
    for number in 0..halves.count {
        let half = input.of_samples(&halves.draw(number, input));
        let prepared = match Prepared::of(&half) {
            Ok(prepared) => prepared,
            Err(cause) => {
                let half = skipped.push_mut(Skipped { part: half_sample_name(number + 1), cause });
                counted -= usize::from(half.is_too_small());
                continue;
            }
        };
        let theirs = fit_half(number + 1, &half, &prepared)?.responses;

        for (ours, theirs) in fit.responses.iter_mut().zip(&theirs) {
            ours.unconverged |= theirs.unconverged;
            for effect in &mut ours.covariates {
                count(&mut effect.stability, selects(&prepared, &theirs.covariates, effect.column));
            }
            for effect in &mut ours.neighbours {
                count(&mut effect.stability, has(&theirs.neighbours, effect.column));
            }
        }
        let theirs = Network::symmetrise(&theirs, rule).edges;
        for edge in &mut network.edges {
            let found = theirs.binary_search_by_key(&(edge.source, edge.target), |edge| {
                (edge.source, edge.target)
            });
            count(&mut edge.stability, found.is_ok());
        }
    }

    let effects = (fit.responses.iter_mut())
        .flat_map(|response| response.covariates.iter_mut().chain(&mut response.neighbours))
        .map(|effect| &mut effect.stability);
    for stability in effects.chain(network.edges.iter_mut().map(|edge| &mut edge.stability)) {
        *stability = (counted > 0).then(|| stability.unwrap_or(0.0) / counted as f64);
    }
    Ok(skipped)
}

/// Whether a half's effects on one response have that column of X. Linked markers may be identical in
/// a half, where they are selected as one.
pub(crate) fn selects(half: &Prepared, effects: &[Effect], column: usize) -> bool {
    let original = |column: usize| match half.covariate_statuses()[column] {
        Status::SameAs(original) => original,
        _ => column,
    };
    effects.iter().any(|effect| original(effect.column) == original(column))
}
