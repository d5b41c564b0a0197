//! `--workers N` leaves no process behind.
//!
//! Its workers share the parent's standard error, so `Process::exits_with`, which reads that to
//! its end, returns only when every one of them has ended.

use rustix::process::{Pid, Signal, kill_process};

use crate::job::Job;
use crate::process::Process;
use crate::support::assert_mentions;

/// The next worker to join.
fn worker_of(fit: &mut Process) -> Pid {
    let line = fit.wait_for("a worker joined");
    let (_host, pid) = line["worker"].as_str().unwrap().rsplit_once(':').unwrap();
    Pid::from_raw(pid.parse().unwrap()).unwrap()
}

#[test]
fn none_is_left_after_success_or_wrong_input() {
    let job = Job::new();
    job.fit("out", "--workers 3").exits_with(0);
    job.assert_undisturbed("out");
    job.fit("out", "--workers 3").exits_with(0);
    job.sandbox.write("y.tsv", "");
    job.fit("other", "--workers 3").fails_with(2);
}

#[test]
fn none_is_left_after_any_signal_even_if_it_is_stopped() {
    let job = Job::new();
    let _unblock = job.block_results("out");
    for (signal, code) in
        [(Signal::INT, Some(130)), (Signal::TERM, Some(143)), (Signal::KILL, None)]
    {
        let mut fit = job.fit("out", "--workers 3");
        let workers = [(); 3].map(|()| worker_of(&mut fit));
        kill_process(workers[0], Signal::STOP).unwrap();
        fit.signal(signal);
        fit.exits_with(code);
    }
}

#[test]
fn the_job_survives_all_but_the_loss_of_every_worker() {
    let job = Job::new();
    let mut fit = job.fit("out", "--workers 2 --stability 1000");
    let workers = [(); 2].map(|()| worker_of(&mut fit));
    kill_process(workers[0], Signal::KILL).unwrap();
    fit.wait_for("a worker left");
    while fit.wait_for("half-sample")["workers"] != 1 {}
    kill_process(workers[1], Signal::KILL).unwrap();
    assert_mentions(&fit.fails_with(1), &["every worker process has ended", "same command"]);
}
