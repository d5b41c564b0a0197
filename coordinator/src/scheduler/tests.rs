use super::*;

const A: WorkerId = WorkerId(0);
const B: WorkerId = WorkerId(1);
const LEASE: Duration = Duration::from_secs(20);

pub(super) fn policy() -> Policy {
    Policy { lease: LEASE, tries: NonZeroU32::new(5).unwrap(), patience: None }
}

/// With workers of one thread.
fn started(blocks: usize, workers: &[WorkerId]) -> Scheduler {
    let mut scheduler = Scheduler::new(policy());
    scheduler.begin_task(vec![false; blocks]);
    workers.iter().for_each(|&id| scheduler.joined(id, 1, Some(Duration::ZERO)));
    scheduler
}

fn assign_all(scheduler: &mut Scheduler) -> Vec<(WorkerId, u32)> {
    std::iter::from_fn(|| scheduler.assign()).map(|(id, ticket)| (id, ticket.block)).collect()
}

fn ticket(block: u32) -> Ticket {
    Ticket { task: 1, block }
}

/// One worker at a time, each replaced when `dies(block, solved by it so far)` says so. Returns
/// the deaths by the time the task ends or fails.
fn relay(
    scheduler: &mut Scheduler,
    departure: Departure,
    mut dies: impl FnMut(u32, usize) -> bool,
) -> u64 {
    for deaths in 0..10_000 {
        let (id, mut held) = (WorkerId(deaths), VecDeque::new());
        scheduler.joined(id, 1, None);
        for solved in 0.. {
            if scheduler.remaining() == 0 || scheduler.culprit().is_some() {
                return deaths;
            }
            held.extend(assign_all(scheduler));
            let (_, block) = held.pop_front().expect("the only worker is idle");
            if dies(block, solved) {
                break;
            }
            scheduler.solved(id, ticket(block));
        }
        scheduler.left(id, departure);
    }
    panic!("the task does not end");
}

#[test]
fn blocks_from_the_journal_are_not_solved_again() {
    let mut scheduler = Scheduler::new(policy());
    scheduler.begin_task(vec![true, false, true, false]);
    scheduler.joined(A, 8, None);
    assert_eq!(assign_all(&mut scheduler), [(A, 1), (A, 3)]);
}

#[test]
fn shards_are_spread_before_any_worker_queues_one() {
    assert_eq!(assign_all(&mut started(3, &[A, B])), [(A, 0), (B, 1)]);
    assert_eq!(assign_all(&mut started(9, &[A, B])), [(A, 0), (B, 1), (A, 2), (B, 3)]);
}

#[test]
fn a_slow_shard_stays_with_a_worker_that_is_heard_from() {
    let mut scheduler = started(2, &[A, B]);
    scheduler.joined(WorkerId(2), 1, None);
    assign_all(&mut scheduler);
    scheduler.heard(A, 100 * LEASE);
    assert_eq!(scheduler.silent(101 * LEASE), [B]);
    assert_eq!(assign_all(&mut scheduler), []);
}

#[test]
fn a_live_worker_that_gets_nowhere_holds_up_one_task_for_two_leases() {
    let mut scheduler = started(3, &[A, B]);
    assert_eq!(assign_all(&mut scheduler), [(A, 0), (B, 1)]);
    scheduler.solved(B, ticket(1));
    assert_eq!(assign_all(&mut scheduler), [(B, 2)]);
    scheduler.solved(B, ticket(2));
    let relieved = [0, 2, 3].map(|leases| scheduler.relieve_stragglers(leases * LEASE));
    assert_eq!(relieved, [vec![], vec![], vec![A]]);
    assert_eq!(assign_all(&mut scheduler), [(B, 0)]);
    assert!(scheduler.solved(B, ticket(0)));

    scheduler.begin_task(vec![false; 2]);
    assert_eq!(assign_all(&mut scheduler), [(B, 0)]);
    assert!(!scheduler.solved(A, ticket(0)));
    assert_eq!(assign_all(&mut scheduler), [(A, 1)]);
}

#[test]
fn a_slow_shard_is_not_copied_while_no_worker_is_idle() {
    let mut scheduler = started(2, &[A, B]);
    assign_all(&mut scheduler);
    assert!((0..100).all(|leases| scheduler.relieve_stragglers(leases * LEASE).is_empty()));
}

#[test]
fn late_result_from_expired_lease_is_counted_once() {
    let mut scheduler = started(1, &[A, B]);
    assert_eq!(assign_all(&mut scheduler), [(A, 0)]);
    assert_eq!(scheduler.left(A, Departure::Unexplained), 1);
    assert_eq!(assign_all(&mut scheduler), [(B, 0)]);
    assert_eq!([A, B, A].map(|id| scheduler.solved(id, ticket(0))), [true, false, false]);
    assert_eq!(scheduler.remaining(), 0);
}

#[test]
fn a_result_for_an_earlier_task_or_no_block_does_not_count() {
    let mut scheduler = started(1, &[A]);
    scheduler.begin_task(vec![false]);
    assign_all(&mut scheduler);
    assert!(!scheduler.solved(A, ticket(0)));
    assert!(!scheduler.solved(A, Ticket { task: 2, block: 1 }));
    assert_eq!(scheduler.remaining(), 1);
}

#[test]
fn a_shard_that_kills_workers_fails_the_job_on_its_fifth_try() {
    for blocks in [2, 3, 16, 200] {
        for poison in [0, blocks / 2, blocks - 1] {
            let mut scheduler = started(blocks as usize, &[]);
            let deaths = relay(&mut scheduler, Departure::Unexplained, |block, _| block == poison);
            assert_eq!(scheduler.culprit(), Some(Culprit { block: poison, tries: 5 }));
            assert_eq!(deaths, 5);
        }
    }
}

#[test]
fn several_such_shards_do_not_shield_each_other() {
    let mut scheduler = started(40, &[]);
    relay(&mut scheduler, Departure::Unexplained, |block, _| block % 10 == 3);
    assert_eq!(scheduler.culprit().unwrap().block % 10, 3);
}

#[test]
fn workers_that_are_told_to_stop_blame_nothing() {
    let (mut scheduler, mut stops) = (started(8, &[]), 0..100);
    relay(&mut scheduler, Departure::Announced, |block, _| block == 3 && stops.next().is_some());
    assert_eq!((scheduler.culprit(), scheduler.remaining()), (None, 0));
}

#[test]
fn workers_that_die_before_they_solve_anything_blame_nothing() {
    let (mut scheduler, mut attempts) = (started(80, &[]), 0);
    let deaths = relay(&mut scheduler, Departure::Unexplained, |_, _| {
        attempts += 1;
        (70..170).contains(&attempts)
    });
    assert_eq!((deaths, scheduler.culprit(), scheduler.remaining()), (100, None, 0));
}

#[test]
fn workers_with_any_fixed_lifetime_blame_nothing() {
    for lifetime in 1..80 {
        let mut scheduler = started(300, &[]);
        relay(&mut scheduler, Departure::Unexplained, |_, solved| solved == lifetime);
        assert_eq!((scheduler.culprit(), scheduler.remaining()), (None, 0), "{lifetime}");
    }
}

#[test]
fn a_shard_that_fails_everywhere_fails_the_job() {
    let mut scheduler = started(1, &[A, B]);
    for expected in [A, B, A, B, A] {
        assert_eq!(scheduler.culprit(), None);
        assert_eq!(assign_all(&mut scheduler), [(expected, 0)]);
        scheduler.failed(expected, ticket(0));
    }
    assert_eq!(scheduler.culprit(), Some(Culprit { block: 0, tries: 5 }));
}

#[test]
fn a_worker_that_fails_everything_cannot_fail_the_job_while_another_works() {
    let mut scheduler = started(2, &[A, B]);
    assert_eq!(assign_all(&mut scheduler), [(A, 0), (B, 1)]);
    scheduler.failed(A, ticket(0));
    assert_eq!(assign_all(&mut scheduler), []);
    scheduler.solved(B, ticket(1));
    assert_eq!(assign_all(&mut scheduler), [(B, 0)]);
}

#[test]
fn a_stuck_worker_is_relieved_by_benched_ones_whose_failures_blame_nothing() {
    let (c, mut now) = (WorkerId(2), Duration::ZERO);
    let mut scheduler = started(1, &[A, B, c]);
    for benched in [A, B] {
        assert_eq!(assign_all(&mut scheduler), [(benched, 0)]);
        scheduler.failed(benched, ticket(0));
    }
    assert_eq!(assign_all(&mut scheduler), [(c, 0)]);
    for recalled in [A, B, A, B, A, B] {
        now = 2 * now + 16 * LEASE;
        assert_eq!(scheduler.relieve_stragglers(now), []);
        assert_eq!(assign_all(&mut scheduler), [(recalled, 0)]);
        scheduler.failed(recalled, ticket(0));
        assert_eq!((assign_all(&mut scheduler), scheduler.culprit()), (vec![], None));
    }
}
