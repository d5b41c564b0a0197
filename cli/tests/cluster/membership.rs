//! Workers and coordinators that come and go.

use amcr_proto::Order;
use rustix::process::Signal;

use crate::job::{Job, SHARDS, reserved_address};
use crate::peer::Peer;
use crate::support::assert_mentions;

#[test]
fn a_worker_may_start_before_the_coordinator_and_its_key() {
    let (job, address) = (Job::new(), reserved_address());
    std::fs::remove_file(job.sandbox.path("job.key")).unwrap();
    let mut worker = job.start_worker(&address, "--key job.key");
    worker.wait_for("waiting for the key");
    let (fit, _) = job.listen_on(&address, "out", "");
    worker.exits_with(0);
    fit.exits_with(0);
    job.assert_undisturbed("out");
    let workers = job.sandbox.summary("out")["workers"].as_object().unwrap().clone();
    assert!(workers.len() == 1 && workers.values().all(|worker| worker["seconds"].is_f64()));
}

#[test]
fn a_coordinator_on_port_zero_says_which_port_it_was_given() {
    let job = Job::new();
    let (fit, address) = job.listen_on("127.0.0.1:0", "out", "");
    job.worker(&address).exits_with(0);
    fit.exits_with(0);
}

#[test]
fn a_worker_gives_up_without_a_coordinator_or_a_key() {
    let (job, address) = (Job::new(), reserved_address());
    let [alone, keyless] = ["job.key", "absent.key"]
        .map(|key| job.start_worker(&address, &format!("--key {key} --wait 1")));
    assert_mentions(&alone.fails_with(1), &[&address, "no coordinator answered for 1 s", "--wait"]);
    assert_mentions(&keyless.fails_with(2), &["absent.key", "keygen"]);
}

#[test]
fn a_worker_that_waits_can_be_stopped() {
    let job = Job::new();
    for key in ["job.key", "absent.key"] {
        let mut worker = job.start_worker(&reserved_address(), &format!("--key {key}"));
        worker.wait_for("waiting for the");
        worker.signal(Signal::TERM);
        worker.exits_with(143);
    }
}

#[test]
fn a_coordinator_without_workers_says_so_and_gives_up_if_told_to() {
    let job = Job::new();
    let (mut fit, _) = job.listen("out", "--wait 2");
    fit.wait_for("no workers are connected");
    assert_mentions(&fit.fails_with(1), &["no worker was connected for 2 s"]);
}

#[test]
fn a_worker_that_is_told_to_stop_says_so() {
    let job = Job::new();
    let (mut fit, address) = job.listen("out", "");
    let _peer = job.hold_at(0, &address);
    let worker = job.worker(&address);
    worker.signal(Signal::TERM);
    worker.exits_with(143);
    assert_eq!(fit.wait_for("a worker left")["cause"], "it was told to stop");
}

#[test]
fn waiting_and_late_workers_hear_that_a_finished_job_is_done() {
    let (job, address) = (Job::new(), reserved_address());
    let mut early = job.start_worker(&address, "--key job.key");
    early.wait_for("waiting for the coordinator");
    let (mut fit, _) = job.listen_on(&address, "undisturbed", "--linger 3600");
    fit.wait_for("the job is over");
    early.exits_with(0);
    job.worker(&address).exits_with(0);
    fit.signal(Signal::INT);
    fit.exits_with(0);
}

#[test]
fn a_suspended_coordinator_takes_no_shards_from_live_workers() {
    let job = Job::new();
    let (fit, address) = job.listen("out", "--lease 3");
    let peer = job.hold_at(1, &address);
    fit.signal(Signal::STOP);
    // It takes this worker more than a lease to give up.
    job.start_worker(&address, "--key job.key --wait 4").fails_with(1);
    fit.signal(Signal::CONT);
    let worker = job.worker(&address);
    peer.leave();
    worker.exits_with(0);
    assert!(fit.exits_with(0).iter().all(|line| line["cause"] != "it fell silent"));
    job.assert_undisturbed("out");
}

#[test]
fn over_a_hundred_workers_share_a_job_and_all_hear_of_its_end() {
    let job = Job::new();
    let (fit, address) = job.listen("out", "");
    let (first, key) = (job.hold_at(0, &address), job.key());
    let peers: Vec<_> = (0..120).map(|_| Peer::join(&address, &key, 1)).collect();
    std::thread::scope(|scope| {
        for mut peer in peers {
            scope.spawn(move || {
                let mut order = peer.next_order();
                while let Some(Order::Solve(assignment)) = order {
                    let solved = peer.solve(assignment);
                    peer.answer(solved);
                    order = peer.next_order();
                }
                assert_eq!(order, Some(Order::Finished));
            });
        }
        first.leave();
    });
    let log = fit.exits_with(0);
    assert!(log.iter().any(|line| line["workers"] == 120 && line["shards"] == SHARDS));
    job.assert_undisturbed("out");
}

#[test]
fn a_job_of_many_steps_does_not_announce_each_to_a_person() {
    let job = Job::with(0, "--stability 8");
    let text = job.sandbox.exit_with(0, &job.arguments("out", "")).stderr;
    let lines = String::from_utf8(text).unwrap().lines().count();
    assert!(lines > 10 && lines < job.steps.len() / 2, "{lines} of {}", job.steps.len());
}
