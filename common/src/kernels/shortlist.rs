//! The columns that correlate most with one residual.

/// A column of the design, and an upper bound on `scale · |correlation|` with the residual.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Suspect {
    pub(crate) column: u32,
    pub(crate) score: f32,
}

impl Suspect {
    #[inline(always)]
    pub(crate) fn strongest_first(a: &Self, b: &Self) -> std::cmp::Ordering {
        // No score is negative, so their bits are in order.
        let rank =
            |suspect: &Self| u64::from(!suspect.score.to_bits()) << 32 | u64::from(suspect.column);
        rank(a).cmp(&rank(b))
    }

    /// In no particular order.
    pub(crate) fn keep_strongest(suspects: &mut Vec<Self>, most: usize) {
        if suspects.len() > most {
            suspects.select_nth_unstable_by(most, Self::strongest_first);
            suspects.truncate(most);
        }
    }
}

/// Every column whose score is above `floor`. The floor rises if the list would grow too long.
pub struct Shortlist {
    pub(crate) suspects: Vec<Suspect>,
    pub(crate) floor: f32,
    /// A rise of the floor leaves this many, and any that are within `slack` of the next.
    length: usize,
    slack: f32,
    /// The floor rises when there are this many.
    room: usize,
}

impl Shortlist {
    pub(crate) fn new(floor: f32, length: usize, slack: f32) -> Self {
        Self { suspects: Vec::with_capacity(2 * length), floor, length, slack, room: 2 * length }
    }

    /// Its floor never rises.
    pub(crate) fn unbounded(floor: f32) -> Self {
        Self { room: usize::MAX, ..Self::new(floor, 0, 0.0) }
    }

    /// Whether it keeps at most one column in `among`, of so many.
    pub(crate) fn is_selective(&self, among: usize, columns: usize) -> bool {
        (1..=columns / among).contains(&self.length)
    }

    #[inline(always)]
    pub(crate) fn push(&mut self, suspect: Suspect) {
        self.suspects.push(suspect);
        if self.suspects.len() >= self.room {
            self.raise_floor();
        }
    }

    #[inline(never)]
    fn raise_floor(&mut self) {
        let next = self.suspects.select_nth_unstable_by(self.length, Suspect::strongest_first).1;
        self.floor = self.floor.max(next.score - self.slack);
        let floor = self.floor;
        self.suspects.extract_if(self.length.., |suspect| suspect.score <= floor).for_each(drop);
        self.room = 2 * self.suspects.len();
    }
}
