//! Each module's scores, its members' centralities, and the covariates that move it.

use std::collections::BTreeMap;

use statrs::function::factorial::ln_binomial;

use super::communities;
use super::discovery::q_values;
use super::results::{Driver, Member, Module};
use crate::components::Vectors;
use crate::data::Prepared;
use crate::sparse::Column;

const FEWEST_MEMBERS: usize = 3;
/// With more members and samples, the first component is found by iteration.
const LARGEST_EXACT: usize = 150;
const ROUNDS: usize = 25;
/// The false discovery rate among the covariates that are said to move a module.
const DRIVER_LEVEL: f64 = 0.05;

/// `gamma` is standardised.
pub(super) fn find(
    prepared: &Prepared,
    gamma: &[Column],
    beta: &[Column],
    resolution: f64,
    seed: u64,
) -> Vec<Module> {
    let mut communities = communities::of_positive(gamma, resolution, seed);
    communities.retain(|members| members.len() >= FEWEST_MEMBERS);
    communities.sort_by_key(|members| std::cmp::Reverse(members.len()));
    let mut modules: Vec<_> =
        communities.iter().map(|members| summarised(prepared, members)).collect();
    for (module, mut driver) in drivers(&communities, beta) {
        driver.covariate = prepared.covariates.columns[driver.covariate];
        modules[module].drivers.push(driver);
    }
    modules
}

fn summarised(prepared: &Prepared, members: &[usize]) -> Module {
    let y = &prepared.data.responses;
    let (samples, count) = (y.samples(), members.len());
    let fill = |at: usize, into: &mut [f64]| into.copy_from_slice(&y.unit(members[at])[..samples]);
    let vectors = Vectors { samples, count, fill };
    let found = match samples.min(count) {
        ..=LARGEST_EXACT => vectors.exact_components(|_| 1),
        _ => vectors.leading_components(4, ROUNDS),
    };
    let axis = found.axes.col_as_slice(0);
    let correlation = |&k: &usize| y.unit(k).iter().zip(axis).map(|(a, b)| a * b).sum::<f64>();
    let correlations: Vec<_> = members.iter().map(correlation).collect();
    let sign = 1_f64.copysign(correlations.iter().sum());

    let member = |(&k, correlation): (&usize, &f64)| Member {
        response: prepared.responses.columns[k],
        centrality: (sign * correlation).clamp(-1.0, 1.0),
    };
    let mut members: Vec<_> = members.iter().zip(&correlations).map(member).collect();
    members.sort_by(|a, b| b.centrality.total_cmp(&a.centrality));
    Module {
        members,
        scores: axis.iter().map(|value| sign * value * ((samples - 1) as f64).sqrt()).collect(),
        explained: correlations.iter().map(|r| r * r).sum::<f64>() / count as f64,
        drivers: Vec::new(),
    }
}

/// By a hypergeometric test of each selected covariate against each module, the clearest first.
fn drivers(modules: &[Vec<usize>], beta: &[Column]) -> Vec<(usize, Driver)> {
    let moved_by_each = |responses: &mut dyn Iterator<Item = &Column>| {
        let mut counts = BTreeMap::<usize, usize>::new();
        responses.flatten().for_each(|entry| *counts.entry(entry.index as usize).or_default() += 1);
        counts
    };
    let (reach, q) = (moved_by_each(&mut beta.iter()), beta.len());
    let mut found = Vec::new();
    for (module, members) in modules.iter().enumerate() {
        let moved = moved_by_each(&mut members.iter().map(|&k| &beta[k]));
        // One member is no evidence, however small the module.
        found.extend(moved.into_iter().filter(|&(_, moved)| moved > 1).map(
            |(covariate, moved)| {
                let expected = (reach[&covariate] * members.len()) as f64 / q as f64;
                let p_value = at_least(moved, [reach[&covariate], members.len(), q]);
                (module, Driver { covariate, members: moved, expected, p_value, q_value: 1.0 })
            },
        ));
    }
    found.sort_by(|a, b| a.1.p_value.total_cmp(&b.1.p_value));
    let p_values: Vec<_> = found.iter().map(|(_, driver)| driver.p_value).collect();
    let tests = reach.values().filter(|&&reach| reach > 1).count() * modules.len();
    found.iter_mut().zip(q_values(&p_values, tests as f64)).for_each(|(one, q)| one.1.q_value = q);
    found.retain(|(_, driver)| driver.q_value <= DRIVER_LEVEL);
    found
}

/// The chance that two random subsets of `all`, of these sizes, share so many.
fn at_least(shared: usize, sizes: [usize; 3]) -> f64 {
    let [first, second, all] = sizes.map(|size| size as u64);
    let exactly = |shared| {
        (ln_binomial(first, shared) + ln_binomial(all - first, second - shared)
            - ln_binomial(all, second))
        .exp()
    };
    (shared as u64..=first.min(second)).map(exactly).sum::<f64>().clamp(f64::MIN_POSITIVE, 1.0)
}
