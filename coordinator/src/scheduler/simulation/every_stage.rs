//! The tasks of real jobs, whose joined answers must be the same bytes under every schedule.

use std::collections::BTreeSet;
use std::convert::Infallible;
use std::num::NonZeroUsize;

use amcr_common::inference::{Questions, beta_of, infer};
use amcr_common::loci::{self, Genome, Placement, Position};
use amcr_common::sharding::{Collector, OpaqueTask, Solved, Stage, Task, encode};
use amcr_common::stages::catalogue;
use amcr_common::{
    Estimator, Executor, Folds, Input, Network, Prepared, Rule, Serial, cross_validate, fit,
};
use amcr_proto::Chunk;
use ndarray::Array2;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::cluster::{Simulation, Work};

/// Five blocks, of which the last is short.
const RESPONSES: usize = 66;
const COVARIATES: usize = 22;
const SAMPLES: usize = 40;
const FAULTS: [f64; 7] = [0.0, 0.003, 0.01, 0.03, 0.1, 0.3, 0.6];

/// One task under one schedule. A block's answer is pure, so it is solved only once for them all.
struct Disturbed<'a, S: Stage> {
    task: &'a Task<'a, S>,
    answers: &'a [Vec<u8>],
    collector: Collector<'a, S>,
    /// How many more reports may be malformed, which is too few to get a shard blamed.
    malformed: usize,
}

impl<S: Stage> Work for Disturbed<'_, S> {
    fn take_answer(&mut self, block: usize, random: &mut ChaCha8Rng) -> bool {
        let mut answer = &self.answers[block][..];
        if self.malformed > 0 && random.random_bool(0.2) {
            self.malformed -= 1;
            answer = &answer[..random.random_range(0..answer.len())];
        }
        self.collector.take_answer(block, answer)
    }

    fn uses_damaged_chunk(&mut self, random: &mut ChaCha8Rng) -> bool {
        let values = self.task.broadcast.data().responses.unit(random.random_range(0..RESPONSES));
        let mut bytes = encode(&values);
        let chunk = Chunk { digest: blake3::hash(&bytes).into(), most_bytes: bytes.len() };
        let at = random.random_range(0..bytes.len());
        match random.random_range(0..9) {
            8 => bytes.truncate(at),
            bit => bytes[at] ^= 1 << bit,
        }
        chunk.verify(bytes).is_ok()
    }

    fn resume(&mut self, journal: &[usize]) {
        self.collector = Collector::new(self.task);
        for &block in journal {
            assert!(self.collector.take_answer(block, &self.answers[block]));
        }
    }
}

/// Runs the first task of each stage under schedules of its own.
#[derive(Default)]
struct Schedules {
    for_each_stage: u64,
    so_far: u64,
    stages: BTreeSet<&'static str>,
    cancellations: usize,
    damaged_chunks: usize,
}

impl Executor for Schedules {
    type Error = Infallible;

    fn run<S: Stage>(&mut self, task: &Task<S>) -> Result<Solved<S::Answer>, Infallible> {
        let undisturbed = Serial.run(task)?;
        if !self.stages.insert(S::NAME) {
            return Ok(undisturbed);
        }
        let (expected, blocks) = (encode(&undisturbed), task.block_count());
        let solve = |block| catalogue().solve(&Collector::new(task).shard(block), task.broadcast);
        let answers = &(0..blocks).map(|block| solve(block).unwrap()).collect::<Vec<_>>();
        for seed in self.so_far..self.so_far + self.for_each_stage {
            let workers = [1, 2, 3, 5, 10][seed as usize % 5];
            let mut cluster = Simulation::new(seed, workers, FAULTS[seed as usize % 7]);
            (cluster.cancelling, cluster.damage) = ([0.0, 0.1, 0.3][seed as usize % 3], 0.03);
            let collector = Collector::new(task);
            let mut work = Disturbed { task, answers, collector, malformed: seed as usize % 2 };
            assert_eq!(cluster.run_task_of(blocks, &mut work), Ok(()), "seed {seed}");
            assert!(encode(&work.collector.into_joined()) == expected, "seed {seed}");
            self.cancellations += cluster.cancellations;
            self.damaged_chunks += cluster.damaged_chunks;
        }
        self.so_far += self.for_each_stage;
        Ok(undisturbed)
    }
}

fn run_schedules(count: u64) {
    let mut random = ChaCha8Rng::seed_from_u64(1);
    let x =
        Array2::from_shape_simple_fn((COVARIATES, SAMPLES), || random.random_range(0..3).into());
    let y = Array2::from_shape_fn((RESPONSES, SAMPLES), |(k, i)| {
        x[[k / 3, i]] + random.random_range(-1.0..1.0)
    });
    let at = |place: usize| Some(Position { chromosome: 0, base: 1 + 100 * place as u64 });
    let genome = Genome {
        chromosomes: vec!["1".to_owned()],
        variants: (0..COVARIATES).map(at).collect(),
        genes: (0..RESPONSES).map(|k| at(k / 3)).collect(),
    };
    let placement = Placement { genome: &genome, window: 200, cis_only: false };
    let input = Input::new(x.view(), y.view()).with_placement(Some(placement));
    let prepared = &Prepared::of(&input).unwrap();

    let stages: BTreeSet<_> = catalogue().names().collect();
    let for_each_stage = count.div_ceil(stages.len() as u64);
    let schedules = &mut Schedules { for_each_stage, ..Schedules::default() };
    let default = Estimator::Default { penalties: None, rounds: NonZeroUsize::MIN };
    let Ok(mut fitted) = fit(prepared, default, schedules);
    let Ok(_) = fit(prepared, Estimator::Separate { initial_penalties: None }, schedules);
    let Ok(_) = cross_validate(&input, prepared, default, Folds { count: 2, seed: 1 }, schedules);
    let (network, beta) =
        (Network::symmetrise(&fitted.responses, Rule::Both), beta_of(&fitted, prepared));
    let questions = Questions { level: Some(0.05), ..Questions::default() };
    let Ok(_) = infer(prepared, (&mut fitted, &network, &beta), questions, schedules);
    let Ok(_) = loci::map((prepared, placement), (&fitted, &network), 0.05, schedules);

    assert_eq!(schedules.stages, stages);
    let least = count as usize / 10;
    assert!(
        schedules.cancellations > least && schedules.damaged_chunks > least,
        "they are too kind"
    );
}

/// `AMCR_SCHEDULES` asks for more than a thousand.
#[test]
fn every_stage_gives_the_same_bytes_through_faults_cancellations_and_damaged_chunks() {
    run_schedules(std::env::var("AMCR_SCHEDULES").map_or(1000, |count| count.parse().unwrap()));
}
