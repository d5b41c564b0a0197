//! Tells when a task has stood still for too long.
//!
//! Heartbeats show that a worker lives, not that it gets anywhere: it may be swapping, starved of
//! CPU, or fetching the data over a slow link.

use std::time::Duration;

#[derive(Default)]
pub(super) struct Pace {
    /// As of the last [`Self::has_stalled`].
    now: Duration,
    last_move: Duration,
    /// By block.
    assigned: Vec<Duration>,
    answers: usize,
    slowest: Duration,
    stalls: u32,
}

impl Pace {
    pub(super) fn begin_task(&mut self, blocks: usize) {
        let now = self.now;
        *self = Self { now, last_move: now, assigned: vec![now; blocks], ..Self::default() };
    }

    pub(super) fn shard_assigned(&mut self, block: u32) {
        (self.last_move, self.assigned[block as usize]) = (self.now, self.now);
    }

    pub(super) fn shard_solved(&mut self, block: u32) {
        self.last_move = self.now;
        self.answers += 1;
        self.slowest = self.slowest.max(self.now - self.assigned[block as usize]);
    }

    /// Whether nothing has happened for three times as long as any shard of the task took.
    pub(super) fn has_stalled(&mut self, now: Duration, lease: Duration) -> bool {
        self.now = now;
        // The lease deals with a silent worker first. And one answer says little of how long a
        // shard takes, since the last block may be short.
        let leases = if self.answers >= 2 { 2 } else { 15 };
        let patience = (leases * lease).max(3 * self.slowest);
        now - self.last_move > patience.saturating_mul(2_u32.saturating_pow(self.stalls))
    }

    pub(super) fn stalls(&self) -> u32 {
        self.stalls
    }

    /// Doubles the patience, so that a shard that is slow anywhere gets few copies.
    pub(super) fn stall_relieved(&mut self) {
        self.stalls += 1;
    }
}
