//! Workers that die, freeze or lie.

use amcr_common::Column;
use amcr_common::sharding::{Solved, decode, encode};
use amcr_proto::{Order, Report};
use rustix::process::Signal;

use crate::job::{Job, SHARDS};
use crate::peer::Peer;
use crate::process::Process;
use crate::support::assert_mentions;

/// Runs `test(job, step, folder)` for each step of both presets, side by side.
fn in_each_step(test: impl Fn(&Job, usize, &str) + Sync) {
    for job in [Job::with(1, "--rounds 1"), Job::with(2, "--preset paper")] {
        std::thread::scope(|scope| {
            for step in 0..job.steps.len() {
                let (job, test) = (&job, &test);
                scope.spawn(move || {
                    test(job, step, &format!("step{step}"));
                    job.assert_undisturbed(&format!("step{step}"));
                });
            }
        });
    }
}

/// Stopped workers that hold shards of the step, and are the job's only ones.
fn stopped_in<const N: usize>(
    job: &Job,
    step: usize,
    (fit, address): (&mut Process, &str),
) -> [Process; N] {
    let peer = job.hold_at(step, address);
    let workers = [(); N].map(|()| job.worker(address));
    workers.iter().for_each(|worker| worker.signal(Signal::STOP));
    peer.leave();
    fit.wait_for(&job.steps[step]);
    assert_eq!(fit.wait_for("a worker left")["worker"], "peer");
    workers
}

#[track_caller]
fn assert_shards_are_taken_back(fit: &mut Process, cause: &str) {
    let line = fit.wait_for("a worker left");
    assert!(line["cause"] == cause && line["shards"].as_u64() > Some(0), "{line}");
}

#[test]
fn a_worker_killed_in_any_step_changes_nothing() {
    in_each_step(|job, step, out| {
        let (mut fit, address) = job.listen(out, "");
        let [victim] = stopped_in(job, step, (&mut fit, &address));
        let survivor = job.worker(&address);
        victim.kill();
        assert_shards_are_taken_back(&mut fit, "its connection closed");
        survivor.exits_with(0);
        fit.exits_with(0);
    });
}

#[test]
fn a_worker_frozen_in_any_step_changes_nothing() {
    in_each_step(|job, step, out| {
        let (mut fit, address) = job.listen(out, "--lease 3");
        let [_frozen] = stopped_in(job, step, (&mut fit, &address));
        let survivor = job.worker(&address);
        assert_shards_are_taken_back(&mut fit, "it fell silent");
        survivor.exits_with(0);
        fit.exits_with(0);
    });
}

#[test]
fn a_worker_that_thaws_goes_on_and_its_late_results_count_once() {
    let job = Job::new();
    let (mut fit, address) = job.listen("out", "--lease 3");
    let [worker] = stopped_in(&job, 1, (&mut fit, &address));
    assert_shards_are_taken_back(&mut fit, "it fell silent");
    worker.signal(Signal::CONT);
    fit.wait_for("a silent worker is back");
    worker.exits_with(0);
    fit.exits_with(0);
    job.assert_undisturbed("out");
}

#[test]
fn a_worker_that_thaws_after_the_job_learns_that_it_is_done() {
    let job = Job::new();
    let (mut fit, address) = job.listen("out", "--lease 3");
    let [frozen] = stopped_in(&job, 1, (&mut fit, &address));
    job.worker(&address).exits_with(0);
    fit.exits_with(0);
    frozen.signal(Signal::CONT);
    frozen.exits_with(0);
    job.assert_undisturbed("out");
}

#[test]
fn all_workers_can_be_lost_and_replaced() {
    let job = Job::new();
    let (mut fit, address) = job.listen("out", "");
    let workers: [_; 3] = stopped_in(&job, 2, (&mut fit, &address));
    workers.into_iter().for_each(Process::kill);
    (0..3).for_each(|_| assert_shards_are_taken_back(&mut fit, "its connection closed"));
    fit.wait_for("no workers are connected");
    job.worker(&address).exits_with(0);
    fit.exits_with(0);
    job.assert_undisturbed("out");
}

#[test]
fn workers_killed_again_and_again_while_they_solve_change_nothing() {
    let job = Job::with(3, "--stability 6");
    let (mut fit, address) = job.listen("out", "--linger 3600");
    let mut workers = [job.worker(&address), job.worker(&address)];
    for (turn, step) in job.steps.iter().step_by(4).enumerate() {
        fit.wait_for(step);
        workers[turn % 2].signal(Signal::KILL);
        workers[turn % 2] = job.worker(&address);
    }
    fit.wait_for("the job is over");
    fit.signal(Signal::TERM);
    fit.exits_with(0);
    job.assert_undisturbed("out");
}

#[test]
fn a_slow_shard_on_a_live_worker_outlasts_the_lease() {
    let job = Job::new();
    let (mut fit, address) = job.listen("out", "--lease 3");
    let mut slow = Peer::join(&address, &job.key(), SHARDS);
    let held: Vec<_> = (0..SHARDS).map(|_| slow.next_assignment()).collect();
    // A whole lease has passed when this one loses its own.
    let frozen = job.worker(&address);
    frozen.signal(Signal::STOP);
    assert_ne!(fit.wait_for("a worker left")["worker"], "peer");
    drop(frozen);
    for assignment in held {
        let solved = slow.solve(assignment);
        slow.answer(solved);
    }
    while let Some(Order::Solve(assignment)) = slow.next_order() {
        assert!(assignment.ticket.task > 1, "a shard was given out twice");
        let solved = slow.solve(assignment);
        slow.answer(solved);
    }
    fit.exits_with(0);
    job.assert_undisturbed("out");
}

#[test]
fn a_live_worker_that_never_answers_does_not_hang_the_job() {
    let job = Job::new();
    let (mut fit, address) = job.listen("out", "--lease 3");
    let mut stuck = Peer::join(&address, &job.key(), 1);
    stuck.next_assignment();
    let worker = job.worker(&address);
    assert_eq!(fit.wait_for("a worker is slow")["worker"], "peer");
    worker.exits_with(0);
    drop(stuck);
    fit.exits_with(0);
    job.assert_undisturbed("out");
}

#[test]
fn a_shard_that_kills_five_workers_fails_the_job_and_names_its_responses() {
    let job = Job::new();
    let (mut fit, address) = job.listen("out", "--linger 3600");
    for _ in 0..5 {
        let mut peer = Peer::join(&address, &job.key(), 1);
        loop {
            let assignment = peer.next_assignment();
            if (assignment.ticket.task, assignment.ticket.block) == (2, 4) {
                break;
            }
            let solved = peer.solve(assignment);
            peer.answer(solved);
        }
        // Unlike a dropped connection, this cannot overtake its answers.
        peer.send(b"a dying breath".to_vec());
        fit.wait_for("a worker left");
    }
    fit.wait_for("the job is over");
    assert_mentions(&job.worker(&address).fails_with(1), &["the job failed", "5 tries"]);
    fit.signal(Signal::TERM);
    let error = fit.fails_with(1);
    assert_mentions(&error, &[&job.steps[1], "5 tries", "gene64", "gene69", "memory"]);
    assert!(!error.contains("gene63") && !job.sandbox.path("out/summary.json").exists());

    job.fit("out", "").exits_with(0);
    assert_eq!(job.assert_undisturbed("out"), 2 * SHARDS - 1);
}

#[test]
fn a_shard_that_fails_five_times_fails_the_job_with_the_workers_reason() {
    let job = Job::new();
    let (fit, address) = job.listen("out", "");
    let mut peer = Peer::join(&address, &job.key(), 1);
    while let Some(Order::Solve(assignment)) = peer.next_order() {
        peer.send(Report::Failed { ticket: assignment.ticket, reason: "bad luck".into() }.encode());
    }
    assert_mentions(&fit.fails_with(1), &["5 tries", "bad luck", "gene"]);
}

#[test]
fn malformed_results_are_rejected_and_solved_by_others() {
    let spoilers: [fn(&mut Solved<Vec<Column>>); SHARDS] = [
        |solved| solved.answer.clear(),
        |solved| solved.answer[0][0].value = f64::NAN,
        |solved| solved.answer[0][0].index = u32::MAX,
        |solved| solved.answer[0] = solved.answer[0].repeat(2),
        |solved| solved.unconverged.push(0),
    ];
    let job = Job::new();
    let (mut fit, address) = job.listen("out", "");
    let mut liar = Peer::join(&address, &job.key(), SHARDS);
    let held = spoilers.map(|spoil| (liar.next_assignment(), spoil));
    let honest = job.worker(&address);
    let lies = held.map(|(assignment, spoil)| {
        let (ticket, answer) = liar.solve(assignment);
        let mut solved = decode(&answer).unwrap();
        spoil(&mut solved);
        (ticket, encode(&solved))
    });
    for lie in lies {
        liar.answer(lie);
        assert_eq!(fit.wait_for("a shard failed")["cause"], "its result is malformed");
    }
    liar.send(vec![0xff; 100]);
    assert_mentions(fit.wait_for("a worker left")["cause"].as_str().unwrap(), &["malformed"]);
    honest.exits_with(0);
    fit.exits_with(0);
    job.assert_undisturbed("out");
    assert!(job.sandbox.summary("out")["workers"].get("peer").is_none());
}
