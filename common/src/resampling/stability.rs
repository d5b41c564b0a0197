//! How often half of the samples select what all of them do.

use serde::{Deserialize, Serialize};

use super::parts::{Skipped, by_family, shuffled};
use crate::data::{Input, Prepared, Status};
use crate::estimate::{Effect, Fit};
use crate::network::{Edge, Network, Rule};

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
    mut fit_half: impl FnMut(usize, &Input, &Prepared) -> Result<Fit, E>,
) -> Result<(), E> {
    let vote = |number, half: &Input, prepared: &Prepared, whole: Whole| {
        Ok(Ballot::of(whole, prepared, &fit_half(number, half, prepared)?))
    };
    count_ballots(input, whole, halves, vote).map(drop)
}

pub fn half_sample_name(number: usize) -> String {
    format!("half-sample {number}")
}

/// The fit of all the samples, its network, and the rule that made that.
pub type Whole<'a> = (&'a Fit, &'a Network, Rule);

/// All that is kept of a half-sample's fit.
#[derive(Serialize, Deserialize)]
pub struct Ballot {
    /// For each of the whole's effects and then each of its edges, whether the half has it too.
    selected: Vec<bool>,
    unconverged: Vec<usize>,
}

impl Ballot {
    pub fn of((fit, network, rule): Whole, half: &Prepared, theirs: &Fit) -> Self {
        let (theirs, mut selected) = (&theirs.responses, Vec::new());
        for (ours, theirs) in fit.responses.iter().zip(theirs) {
            let as_covariate = |effect: &Effect| selects(half, &theirs.covariates, effect.column);
            let as_neighbour = |effect: &Effect| {
                theirs.neighbours.binary_search_by_key(&effect.column, |own| own.column).is_ok()
            };
            selected.extend(ours.covariates.iter().map(as_covariate));
            selected.extend(ours.neighbours.iter().map(as_neighbour));
        }
        let (edges, ends) =
            (Network::symmetrise(theirs, rule).edges, |edge: &Edge| (edge.source, edge.target));
        let is_found = |edge| edges.binary_search_by_key(&ends(edge), ends).is_ok();
        selected.extend(network.edges.iter().map(is_found));
        let unconverged = (0..theirs.len()).filter(|&k| theirs[k].unconverged).collect();
        Self { selected, unconverged }
    }
}

/// As [`stability`], from each half's ballot. Returns the halves that could not be fitted.
pub fn count_ballots<E>(
    input: &Input,
    (fit, network, rule): (&mut Fit, &mut Network, Rule),
    halves: HalfSamples,
    mut vote: impl FnMut(usize, &Input, &Prepared, Whole) -> Result<Ballot, E>,
) -> Result<Vec<Skipped>, E> {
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
        let ballot = vote(number + 1, &half, &prepared, (fit, network, rule))?;
        ballot.unconverged.iter().for_each(|&k| fit.responses[k].unconverged = true);
        for (stability, selected) in stabilities(fit, network).zip(ballot.selected) {
            *stability.get_or_insert(0.0) += f64::from(selected);
        }
    }
    for stability in stabilities(fit, network) {
        *stability = (counted > 0).then(|| stability.unwrap_or(0.0) / counted as f64);
    }
    Ok(skipped)
}

/// In the order of a ballot.
fn stabilities<'a>(
    fit: &'a mut Fit,
    network: &'a mut Network,
) -> impl Iterator<Item = &'a mut Option<f64>> {
    let effects = (fit.responses.iter_mut())
        .flat_map(|response| response.covariates.iter_mut().chain(&mut response.neighbours))
        .map(|effect| &mut effect.stability);
    effects.chain(network.edges.iter_mut().map(|edge| &mut edge.stability))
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
