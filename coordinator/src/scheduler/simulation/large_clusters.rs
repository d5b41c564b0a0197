//! Up to a thousand workers, on shards that hold nothing.

use rand::RngExt;

use super::cluster::Simulation;

/// Each seed has its own size of cluster, rate of faults and size of task.
fn schedule(seed: u64, faults: &[f64]) -> (Simulation, usize) {
    let workers = match seed % 50 {
        0 => 1000,
        1 | 2 => 100,
        other => [1, 2, 3, 5, 10, 20][other as usize % 6],
    };
    let mut simulation = Simulation::new(seed, workers, faults[seed as usize / 50 % faults.len()]);
    let blocks = simulation.random.random_range(2..40 + 2 * workers);
    (simulation, blocks)
}

#[test]
fn every_shard_counts_exactly_once_and_none_is_blamed_for_pre_emption() {
    let (mut replacements, mut spare) = (0, 0);
    for seed in 0..1050 {
        let (mut simulation, blocks) = schedule(seed, &[0.0, 0.003, 0.01, 0.03, 0.1, 0.3, 0.6]);
        for blocks in [blocks, 1, blocks / 2] {
            assert_eq!(simulation.run_task(blocks), Ok(()), "seed {seed}");
        }
        replacements += simulation.workers_so_far - simulation.alive_count() as u64;
        spare += simulation.spare;
    }
    assert!(replacements > 10_000 && spare > 10_000, "the schedules are too kind");
}

#[test]
fn the_shard_that_kills_workers_is_found_with_or_without_pre_emption() {
    for seed in 0..150 {
        let (mut simulation, blocks) = schedule(seed, &[0.0, 0.003, 0.03]);
        let poison = simulation.random.random_range(0..blocks as u32);
        simulation.poison = Some(poison);
        let culprit = simulation.run_task(blocks).unwrap_err();
        assert_eq!(culprit.block, poison, "seed {seed}");
        let expected = if simulation.faults == 0.0 { 5..6 } else { 5..u32::MAX };
        assert!(expected.contains(&culprit.tries), "seed {seed}: {culprit:?}");
    }
}
