//! A small job, with the results of an undisturbed run to compare with.

use std::fs;
use std::io::ErrorKind;
use std::net::Ipv4Addr;
use std::process::Command;

use amcr_proto::Key;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use serde_json::Value;
use tokio::net::TcpSocket;

use crate::peer::Peer;
use crate::process::Process;
use crate::support::Sandbox;

/// In each step.
pub(crate) const SHARDS: usize = 5;
const SAMPLES: usize = 60;
const COVARIATES: usize = 20;
/// The last shard is a short one.
const RESPONSES: usize = 70;

pub(crate) struct Job {
    pub(crate) sandbox: Sandbox,
    model: String,
    /// Their names, in order.
    pub(crate) steps: Vec<String>,
}

impl Job {
    pub(crate) fn new() -> Self {
        Self::with(0, "")
    }

    /// `model` is flags of `fit`.
    pub(crate) fn with(seed: u64, model: &str) -> Self {
        let mut job = Self { sandbox: Sandbox::new(), model: model.to_owned(), steps: Vec::new() };
        write_inputs(&job.sandbox, seed);
        job.sandbox.succeed("keygen job.key");
        let log = job.fit("undisturbed", "--threads 1").exits_with(0);
        job.steps = steps_in(&log);
        assert!(job.steps.len() >= 3, "{log:?}");
        job
    }

    pub(crate) fn arguments(&self, out: &str, flags: &str) -> String {
        format!("fit --x x.tsv --y y.tsv --out {out} {} {flags}", self.model)
    }

    pub(crate) fn fit(&self, out: &str, flags: &str) -> Process {
        Process::start(self.sandbox.command(&self.arguments(out, flags)))
    }

    /// A coordinator, and its address. That is reserved, so a worker that outlives the coordinator
    /// never meets another test's, and the next coordinator can have it.
    pub(crate) fn listen(&self, out: &str, flags: &str) -> (Process, String) {
        self.listen_on(&reserved_address(), out, flags)
    }

    pub(crate) fn listen_on(&self, address: &str, out: &str, flags: &str) -> (Process, String) {
        let linger = if flags.contains("--linger") { "" } else { "--linger 0" };
        let mut fit = self.fit(out, &format!("--listen {address} --key job.key {linger} {flags}"));
        let address = fit.wait_for("listening")["address"].as_str().unwrap().to_owned();
        (fit, address)
    }

    pub(crate) fn start_worker(&self, address: &str, flags: &str) -> Process {
        Process::start(self.sandbox.command(&format!("worker --connect {address} {flags}")))
    }

    /// One that has joined.
    pub(crate) fn worker(&self, address: &str) -> Process {
        let mut worker = self.start_worker(address, "--key job.key --threads 1");
        worker.wait_for("joined the job");
        worker
    }

    pub(crate) fn key(&self) -> Key {
        Key::parse(&self.sandbox.read("job.key")).unwrap()
    }

    /// A peer that has solved the steps before this one, and holds all of its shards. It must be
    /// the only worker.
    pub(crate) fn hold_at(&self, step: usize, address: &str) -> Peer {
        let mut peer = Peer::join(address, &self.key(), SHARDS);
        (0..step * SHARDS).for_each(|_| peer.solve_next());
        (0..SHARDS).for_each(|_| _ = peer.next_assignment());
        peer
    }

    /// Keeps a run from ever finishing, with a pipe where it will write a table. Returns the way
    /// to undo that.
    pub(crate) fn block_results(&self, out: &str) -> impl FnOnce() {
        let pipe = self.sandbox.path(&format!("{out}/.amcr-unfinished/coefficients.tsv"));
        fs::create_dir_all(pipe.parent().unwrap()).unwrap();
        assert!(Command::new("mkfifo").arg(&pipe).status().unwrap().success());
        move || fs::remove_file(pipe).unwrap()
    }

    /// The tables are those of the undisturbed run, and each shard counted once. Returns how many
    /// were resumed.
    #[track_caller]
    pub(crate) fn assert_undisturbed(&self, out: &str) -> usize {
        self.sandbox.assert_same_tables("undisturbed", out);
        assert!(!self.sandbox.path(&format!("{out}/.amcr-unfinished")).exists());
        let summary = self.sandbox.summary(out);
        let count = |value: &Value| value.as_u64().unwrap() as usize;
        let workers = summary["workers"].as_object().unwrap().values();
        let solved: usize = workers.map(|worker| count(&worker["shards"])).sum();
        let resumed = count(&summary["resumed_shards"]);
        assert_eq!(solved + resumed, self.steps.len() * SHARDS);
        resumed
    }
}

fn steps_in(log: &[Value]) -> Vec<String> {
    let progress = log.iter().filter(|line| line.get("shards_done").is_some());
    let mut steps: Vec<_> = progress.map(|line| line["message"].as_str().unwrap().into()).collect();
    steps.dedup();
    steps
}

/// An address on which nothing listens, and which stays the caller's until the tests end.
///
/// Linux gives the port of a bound socket to no one who asks for any free port. A coordinator that
/// names the port can still have it, because both sockets allow reuse and this one never listens.
pub(crate) fn reserved_address() -> String {
    let socket = TcpSocket::new_v4().unwrap();
    socket.set_reuseaddr(true).unwrap();
    socket.bind((Ipv4Addr::LOCALHOST, 0).into()).unwrap();
    let address = socket.local_addr().unwrap();
    std::mem::forget(socket);
    address.to_string()
}

#[test]
fn a_reserved_address_stays_taken_after_its_coordinator_has_died() {
    let (job, address) = (Job::new(), reserved_address());
    job.listen_on(&address, "out", "").0.kill();
    let refusal = TcpSocket::new_v4().unwrap().bind(address.parse().unwrap()).unwrap_err();
    assert_eq!(refusal.kind(), ErrorKind::AddrInUse);
}

/// Each response follows one covariate, and its noise that of the response before it. A response
/// lies where its covariate does.
fn write_inputs(sandbox: &Sandbox, seed: u64) {
    let mut random = ChaCha8Rng::seed_from_u64(seed);
    let header = |prefix: &str, count: usize| {
        (0..count).fold("id".to_owned(), |line, j| format!("{line}\t{prefix}{j}"))
    };
    let (mut x, mut y) = (header("snp", COVARIATES), header("gene", RESPONSES));
    for sample in 0..SAMPLES {
        let covariates: [f64; COVARIATES] = std::array::from_fn(|_| random.random_range(-1.0..1.0));
        x += &format!("\ns{sample}");
        y += &format!("\ns{sample}");
        covariates.iter().for_each(|value| x += &format!("\t{value:.4}"));
        let mut noise = 0.0;
        for k in 0..RESPONSES {
            noise = 0.6 * noise + random.random_range(-0.5..0.5);
            y += &format!("\t{:.4}", covariates[k % COVARIATES] + noise);
        }
    }
    sandbox.write("x.tsv", x + "\n");
    sandbox.write("y.tsv", y + "\n");
    let places = |prefix: &str, count: usize| {
        let line = |j| format!("{prefix}{j}\t1\t{}\n", 1 + j % COVARIATES * 600_000);
        "id\tchr\tpos\n".to_owned() + &(0..count).map(line).collect::<String>()
    };
    sandbox.write("snps.tsv", places("snp", COVARIATES));
    sandbox.write("genes.tsv", places("gene", RESPONSES));
}
