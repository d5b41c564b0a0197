//! gRPC refuses a message above 4 MiB, and ours may be of any size.

use std::num::NonZeroU32;
use std::sync::Arc;

use amcr_common::sharding::{Solved, Stage, Task, encode};
use amcr_common::stages::{LeastSquares, Loss, TuneAdaptive};
use amcr_common::{Broadcast, Column, Dataset, Entry, Executor, Serial, Variables};
use amcr_coordinator::{Coordinator, Policy};

use crate::job::Job;
use crate::process::FOR_EVER;

const LIMIT: usize = 4 << 20;
const SAMPLES: usize = 20;

fn variables(count: usize, phase: f64) -> Variables {
    let mut variables = Variables::with_capacity(SAMPLES, count);
    for j in 0..count {
        let values = (0..SAMPLES).map(|i| (phase + (i * i * (j + 1)) as f64).sin());
        let length = values.clone().map(|value| value * value).sum::<f64>().sqrt();
        variables.push_unit(length, values.map(|value| value / length));
    }
    variables
}

/// Has a real worker solve the task, and returns its answer once that has proved right.
fn solve_remotely<S: Stage>(
    stage: &S,
    broadcast: &Arc<Broadcast>,
    inputs: &[S::Input],
) -> Solved<S::Answer> {
    let response_columns: &[_] = &Vec::from_iter(0..broadcast.data().q());
    let task = Task { name: "large".to_owned(), stage, broadcast, inputs, response_columns };
    let job = Job::new();
    let policy = Policy { lease: FOR_EVER, tries: NonZeroU32::MIN, patience: Some(FOR_EVER) };
    let mut coordinator = Coordinator::new(policy);
    let address = coordinator.listen("127.0.0.1:0", &job.key(), None).unwrap();
    let worker = job.worker(&address.to_string());
    let answer = coordinator.run(&task).unwrap();
    coordinator.close(true, || false);
    worker.exits_with(0);
    assert!(encode(&answer) == encode(&Serial.run(&task).unwrap()));
    answer
}

fn dataset(p: usize, q: usize) -> Arc<Dataset> {
    Arc::new(Dataset {
        covariates: Box::new(variables(p, 1.0)),
        responses: variables(q, 2.0),
        n: SAMPLES,
        windows: None,
    })
}

#[test]
fn large_data_and_a_large_b_reach_a_worker() {
    let q = 30_000;
    let entries = |k: usize| (0..16).map(move |index| Entry { index, value: 1.0 / (k + 9) as f64 });
    let beta: Vec<Column> = (0..q).map(|k| entries(k).collect()).collect();
    assert!(q * SAMPLES * size_of::<f64>() > LIMIT && q * 16 * 9 > LIMIT);
    // Each response on the next one's residual, which depends on both.
    let next = |k: usize| vec![Entry { index: (16 + (k + 1) % q) as u32, value: 1.0 }];
    let supports: Vec<_> = (0..q).map(next).collect();
    let broadcast = Broadcast::checked(dataset(16, q), beta).unwrap();
    assert_eq!(solve_remotely(&LeastSquares, &broadcast, &supports).answer.len(), q);
}

#[test]
fn a_large_answer_reaches_the_coordinator() {
    let grid = (1..=700).rev().map(|i| f64::from(i) / 100.0).collect();
    let weights = vec![vec![Entry { index: 0, value: 1.0 }]; 2];
    let stage = TuneAdaptive { grid, loss: Loss::Penalised };
    let answer = solve_remotely(&stage, &Broadcast::of_data(&dataset(2, 2)), &weights);
    assert!(encode(&answer).len() > LIMIT);
}
