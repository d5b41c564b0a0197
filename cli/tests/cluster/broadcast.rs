//! What the coordinator sends, with a shared folder and without.

use std::fs;

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::job::Job;
use crate::support::Sandbox;

/// The bytes of the broadcast, those written to the folder, and those sent to workers.
fn traffic(sandbox: &Sandbox, out: &str) -> [u64; 3] {
    let bytes = &sandbox.summary(out)["broadcast_bytes"];
    ["size", "to_folder", "to_workers"].map(|name| bytes[name].as_u64().unwrap())
}

#[test]
fn with_a_shared_folder_the_data_is_sent_once_and_leaves_no_files() {
    let job = Job::new();
    job.fit("out", "--workers 3 --shared-folder chunks").exits_with(0);
    job.assert_undisturbed("out");
    let [size, to_folder, to_workers] = traffic(&job.sandbox, "out");
    assert!(size > 0 && to_folder < 2 * size && to_workers == 0);
    assert_eq!(fs::read_dir(job.sandbox.path("chunks")).unwrap().count(), 0);
}

#[test]
fn damaged_chunks_are_fetched_from_the_coordinator() {
    let job = Job::new();
    let (mut fit, address) = job.listen("out", "--shared-folder chunks");
    fit.wait_for(&job.steps[0]);
    for file in fs::read_dir(job.sandbox.path("chunks")).unwrap().map(|file| file.unwrap().path()) {
        let mut bytes = fs::read(&file).unwrap();
        *bytes.last_mut().unwrap() ^= 1;
        fs::write(file, bytes).unwrap();
    }
    let mut worker = job.start_worker(&address, "--key job.key --shared-folder chunks");
    assert_eq!(worker.wait_for("of no use")["cause"], "it does not match its digest");
    worker.exits_with(0);
    fit.exits_with(0);
    job.assert_undisturbed("out");
}

#[test]
fn a_shared_folder_that_cannot_be_written_or_has_no_cluster_is_refused() {
    let job = Job::new();
    let refusal = job.fit("out", "--workers 1 --shared-folder x.tsv/chunks").fails_with(2);
    assert!(refusal.contains("x.tsv/chunks") && refusal.contains("--shared-folder"), "{refusal}");
    let refusal = job.fit("out", "--shared-folder chunks").fails_with(2);
    assert!(refusal.contains("--workers"), "{refusal}");
}

#[test]
fn genotypes_reach_a_worker_packed_and_once_and_give_the_tables_of_threads() {
    let (sandbox, mut random, (n, p)) =
        (Sandbox::new(), ChaCha8Rng::seed_from_u64(0), (1024, 4200));
    // Every pair of bits is a call, and one of the four is a missing one.
    let mut byte = || random.random::<u8>() & (random.random::<u8>() | 0xaa);
    let calls: Vec<u8> = (0..n / 4 * p).map(|_| byte()).collect();
    sandbox.write("x.bed", [&[0x6c, 0x1b, 1], &calls[..]].concat());
    sandbox.write("x.bim", (0..p).map(|j| format!("1 v{j} 0 {} A G\n", j + 1)).collect::<String>());
    sandbox.write("x.fam", (0..n).map(|i| format!("s{i} s{i} 0 0 0 -9\n")).collect::<String>());
    let row = |i: usize| {
        let effect = |j: usize| f64::from(calls[j * n / 4 + i / 4] >> (i % 4 * 2 + 1) & 1);
        let values = (0..4).map(|k| format!("\t{:.4}", effect(9 * k) + random.random::<f64>()));
        format!("s{i}{}\n", values.collect::<String>())
    };
    sandbox.write("y.tsv", "id\ta\tb\tc\td\n".to_owned() + &(0..n).map(row).collect::<String>());

    let fit = "fit --x x.bed --y y.tsv --stability 4 --fdr 0.1";
    sandbox.succeed(&format!("{fit} --out threads --threads 2"));
    sandbox.succeed(&format!("{fit} --out worker --workers 1"));
    sandbox.assert_same_tables("threads", "worker");
    assert!(sandbox.read("worker/coefficients.tsv").contains("v27\td"));
    let [.., to_workers] = traffic(&sandbox, "worker");
    assert!((1..2).contains(&(to_workers / calls.len() as u64)), "{to_workers}");
}
