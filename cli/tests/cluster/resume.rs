//! A job that is stopped goes on from its journal.

use std::fs;
use std::process::Command;

use rustix::process::Signal;

use crate::job::{Job, SHARDS, reserved_address};
use crate::process::Process;
use crate::support::assert_mentions;

const JOURNAL: &str = "out/.amcr-unfinished/journal";

/// Leaves `out` with this many finished steps.
fn kill_after(job: &Job, steps: usize) {
    let (fit, address) = job.listen("out", "");
    let _peer = job.hold_at(steps, &address);
    fit.kill();
}

/// A fit that can write no file beyond so many blocks of 512 bytes, as if the disk were full.
fn with_room_for(blocks: usize, job: &Job, flags: &str) -> Process {
    let mut command = Command::new("sh");
    command.args(["-c", &format!("ulimit -f {blocks}; exec \"$@\""), "sh"]);
    command.arg(env!("CARGO_BIN_EXE_amcr")).args(job.arguments("out", flags).split_whitespace());
    command.current_dir(job.sandbox.path("."));
    Process::start(command)
}

#[test]
fn after_any_signal_the_coordinator_goes_on_and_its_workers_return() {
    let job = Job::new();
    for (signal, code) in
        [(Signal::KILL, None), (Signal::INT, Some(130)), (Signal::TERM, Some(143))]
    {
        let out = &format!("after{}", signal.as_raw());
        let (fit, address) = job.listen(out, "");
        let peer = job.hold_at(3, &address);
        let mut worker = job.worker(&address);
        fit.signal(signal);
        fit.exits_with(code);
        drop(peer);
        worker.wait_for("lost the coordinator");

        let (fit, _) = job.listen_on(&address, out, "");
        worker.exits_with(0);
        fit.exits_with(0);
        assert_eq!(job.assert_undisturbed(out), 3 * SHARDS);
    }
}

#[test]
fn the_embedded_worker_resumes_too_even_among_folds_and_half_samples() {
    let job = Job::with(4, "--tune cv --folds 2 --stability 2");
    let unblock = job.block_results("out");
    let last = job.steps.len() - 1;
    for step in [2, last / 2, last] {
        let mut fit = job.fit("out", "");
        fit.wait_for(&job.steps[step]);
        fit.kill();
    }
    unblock();
    job.fit("out", "").exits_with(0);
    assert!(job.assert_undisturbed("out") >= last * SHARDS);
}

#[test]
fn a_job_with_every_inference_resumes_to_the_same_bytes_from_each_stage() {
    let flags = "--fix --fdr 0.05 --modules --loci --x-positions snps.tsv --y-positions genes.tsv";
    let job = Job::with(2, flags);
    assert_mentions(&job.steps.join("\n"), &["pair", "cis tests", "credible sets", "trans"]);
    let files = fs::read_dir(job.sandbox.path("undisturbed")).unwrap();
    let files: Vec<_> =
        files.map(|file| file.unwrap().file_name().into_string().unwrap()).collect();
    let tables: Vec<_> = files.iter().filter(|name| name.ends_with(".tsv")).collect();
    assert_eq!(tables.len(), 14);
    for step in 0..job.steps.len() {
        let out = &format!("from{step}");
        let (fit, address) = job.listen(out, "");
        let _peer = job.hold_at(step, &address);
        fit.kill();
        job.fit(out, "").exits_with(0);
        assert_eq!(job.assert_undisturbed(out), step * SHARDS);
        for table in &tables {
            let [ours, theirs] =
                [out, "undisturbed"].map(|of| job.sandbox.read(&format!("{of}/{table}")));
            assert!(ours == theirs, "{table} differs after {}", job.steps[step]);
        }
    }
}

#[test]
fn the_journal_keeps_little_of_each_half_sample() {
    let [plain, resampled] = ["", "--stability 20"].map(|flags| {
        let job = Job::with(3, flags);
        // A folder in a table's place fails the run only when every shard is in the journal.
        let obstacle = job.sandbox.path("out/.amcr-unfinished/edges.tsv");
        fs::create_dir_all(&obstacle).unwrap();
        job.fit("out", "").fails_with(1);
        let length = fs::metadata(job.sandbox.path(JOURNAL)).unwrap().len();
        fs::remove_dir(obstacle).unwrap();
        job.fit("out", "").exits_with(0);
        assert_eq!(job.assert_undisturbed("out"), job.steps.len() * SHARDS);
        length
    });
    assert!(resampled < plain / 2, "{resampled} bytes after 21 fits, and {plain} within one");
}

/// As NFS keeps the lock of a node that has died, until its lease runs out.
#[test]
fn a_lock_from_elsewhere_is_waited_for() {
    let job = Job::new();
    kill_after(&job, 2);
    let lock = fs::File::open(job.sandbox.path("out/.amcr-unfinished/lock")).unwrap();
    lock.lock().unwrap();
    let mut fit = job.fit("out", "");
    fit.wait_for("is locked");
    drop(lock);
    fit.exits_with(0);
    assert_eq!(job.assert_undisturbed("out"), 2 * SHARDS);
}

/// The journal's own tests try every byte.
#[test]
fn a_journal_that_is_cut_or_damaged_loses_only_what_follows() {
    let job = Job::new();
    kill_after(&job, 4);
    let whole = fs::read(job.sandbox.path(JOURNAL)).unwrap();
    let mut resumed = Vec::new();
    for at in [0, 30].into_iter().chain((1..=8).map(|eighth| whole.len() * eighth / 8 - 1)) {
        let mut damaged = whole.clone();
        damaged[at] ^= 1;
        for journal in [&whole[..at], &damaged] {
            fs::remove_dir_all(job.sandbox.path("out")).unwrap();
            fs::create_dir_all(job.sandbox.path(JOURNAL).parent().unwrap()).unwrap();
            job.sandbox.write(JOURNAL, journal);
            job.fit("out", "").exits_with(0);
            resumed.push(job.assert_undisturbed("out"));
        }
    }
    assert!(resumed.is_sorted() && resumed[0] == 0, "{resumed:?}");
    assert_eq!(resumed.last(), Some(&(4 * SHARDS - 1)));
}

#[test]
fn a_journal_from_another_version_is_set_aside_with_a_warning() {
    let job = Job::new();
    kill_after(&job, 2);
    let mut journal = fs::read(job.sandbox.path(JOURNAL)).unwrap();
    let version = env!("CARGO_PKG_VERSION").as_bytes();
    let at = journal.windows(version.len()).position(|bytes| bytes == version).unwrap();
    journal.insert(at, b'9');
    job.sandbox.write(JOURNAL, journal);
    let mut fit = job.fit("out", "");
    fit.wait_for("another version of amcr");
    fit.exits_with(0);
    assert_eq!(job.assert_undisturbed("out"), 0);
}

#[test]
fn another_job_is_refused_without_force_and_takes_nothing_with_it() {
    let (job, other) = (Job::new(), Job::with(9, ""));
    kill_after(&job, 2);
    let journal = fs::read(job.sandbox.path(JOURNAL)).unwrap();
    assert_mentions(&job.fit("out", "--rounds 1").fails_with(2), &["other settings", "--force"]);
    job.sandbox.write("y.tsv", other.sandbox.read("y.tsv"));
    job.sandbox.write("x.tsv", other.sandbox.read("x.tsv"));
    assert_mentions(&job.fit("out", "").fails_with(2), &["other inputs", "--force"]);
    assert!(fs::read(job.sandbox.path(JOURNAL)).unwrap() == journal);

    job.fit("out", "--force").exits_with(0);
    other.sandbox.link("forced", job.sandbox.path("out"));
    assert_eq!(other.assert_undisturbed("forced"), 0);
}

#[test]
fn force_does_not_keep_the_same_job_from_resuming() {
    let job = Job::new();
    kill_after(&job, 2);
    job.fit("out", "--force").exits_with(0);
    assert_eq!(job.assert_undisturbed("out"), 2 * SHARDS);
}

#[test]
#[cfg(target_os = "linux")]
fn a_folder_in_use_on_this_machine_is_refused_even_with_force() {
    let job = Job::new();
    let (fit, address) = job.listen("out", "");
    let peer = job.hold_at(1, &address);
    for flags in ["", "--force --rounds 1"] {
        assert_mentions(&job.fit("out", flags).fails_with(2), &["another run of amcr is using"]);
    }
    peer.leave();
    job.worker(&address).exits_with(0);
    fit.exits_with(0);
    job.assert_undisturbed("out");
}

#[test]
fn a_full_disk_or_a_mistaken_command_costs_neither_shards_nor_workers() {
    let job = Job::new();
    assert_mentions(&with_room_for(0, &job, "").fails_with(1), &["make room"]);
    let address = reserved_address();
    let mut fit = with_room_for(8, &job, &format!("--listen {address} --key job.key"));
    fit.wait_for("listening");
    let worker = job.worker(&address);
    assert_mentions(&fit.fails_with(1), &[JOURNAL, "make room", "same command"]);
    job.listen_on(&address, "out", "--rounds 1 --linger 3600").0.fails_with(2);

    job.listen_on(&address, "out", "").0.exits_with(0);
    worker.exits_with(0);
    assert!(job.assert_undisturbed("out") > 0);
}

#[test]
fn a_disk_that_fills_as_the_results_are_written_costs_no_shard() {
    let job = Job::new();
    // A folder in a table's place fails the run only when every shard is in the journal.
    let obstacle = job.sandbox.path("out/.amcr-unfinished/edges.tsv");
    fs::create_dir_all(&obstacle).unwrap();
    job.fit("out", "").fails_with(1);
    fs::remove_dir(obstacle).unwrap();

    assert_mentions(
        &with_room_for(2, &job, "").fails_with(1),
        &["cannot write the results", "make room"],
    );
    assert_eq!(fs::read_dir(job.sandbox.path("out")).unwrap().count(), 1);
    job.fit("out", "").exits_with(0);
    assert_eq!(job.assert_undisturbed("out"), job.steps.len() * SHARDS);
}
