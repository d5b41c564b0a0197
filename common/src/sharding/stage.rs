//! What a stage must say of itself.

use std::ops::Range;

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use crate::cancellation::checkpoint;
use crate::data::{Broadcast, Dataset};
use crate::sparse::{self, Column};

/// One computation that is done for every response. Its fields are its parameters.
///
/// [`Self::solve`] must be a pure function: a block may be solved twice, or taken from a journal.
pub trait Stage: Serialize + DeserializeOwned {
    /// Tells it from the other stages of a catalogue.
    const NAME: &'static str;

    /// What it needs for each response, beyond the broadcast.
    type Input: Serialize + DeserializeOwned;
    /// For a block, and once joined for all responses.
    type Answer: Join + Serialize + DeserializeOwned;

    /// Whether these parameters and inputs, which came from another process, fit the broadcast.
    fn can_solve(&self, block: &Block<Self::Input>) -> bool;

    fn solve(&self, block: &Block<Self::Input>) -> Solved<Self::Answer>;

    /// Whether an answer from another process has the right shape, with only numbers in it.
    fn accepts(&self, block: &Block<Self::Input>, answer: &Self::Answer) -> bool;
}

/// Some consecutive responses, with all that is needed to solve them.
pub struct Block<'a, Input> {
    pub broadcast: &'a Broadcast,
    pub responses: Range<usize>,
    /// One for each of those responses.
    pub inputs: &'a [Input],
}

impl<'a, Input> Block<'a, Input> {
    pub fn data(&self) -> &'a Dataset {
        self.broadcast.data()
    }

    /// Each response with its input. A cancelled job stops between two of them.
    pub fn each_response(&self) -> impl Iterator<Item = (usize, &'a Input)> + use<'a, Input> {
        self.responses.clone().zip(self.inputs).inspect(|_| checkpoint())
    }

    /// As [`Self::fits_columns`], with all of Z allowed.
    pub fn fits_z(&self, columns: &[Column]) -> bool {
        self.fits_columns(columns.iter(), self.data().columns_of_z())
    }

    /// Whether these are one column for each response, with entries among the `allowed` columns of
    /// Z but not for the response's own residual.
    pub fn fits_columns<'c>(
        &self,
        mut columns: impl ExactSizeIterator<Item = &'c Column>,
        allowed: Range<usize>,
    ) -> bool {
        let mut own = self.responses.clone().map(|k| self.data().p() + k);
        columns.len() == own.len()
            && columns.all(|column| {
                let own = own.next();
                let mut indices = column.iter().map(|entry| entry.index as usize);
                sparse::is_well_formed(column, allowed.end)
                    && indices.all(|index| index >= allowed.start && Some(index) != own)
            })
    }
}

/// An answer, and how far it can be trusted.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Solved<Answer> {
    pub answer: Answer,
    /// The responses for which some solution failed its check of optimality.
    pub unconverged: Vec<usize>,
}

impl<Answer> Solved<Answer> {
    /// For a stage that has nothing to converge.
    pub fn exactly(answer: Answer) -> Self {
        Self { answer, unconverged: Vec::new() }
    }
}

/// How the answers of blocks become the answer for all responses.
pub trait Join: Default {
    /// Takes in the next block's. They always come in order, so a sum has the same last digit
    /// however the work was spread.
    fn join(&mut self, next: Self);
}

impl<T> Join for Vec<T> {
    fn join(&mut self, next: Self) {
        self.extend(next);
    }
}

impl<Answer: Join> Join for Solved<Answer> {
    fn join(&mut self, next: Self) {
        self.answer.join(next.answer);
        self.unconverged.join(next.unconverged);
    }
}
