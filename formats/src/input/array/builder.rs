//! Fills an array one variable at a time, for a front end whose values lie in another language's
//! memory.

use std::path::Path;

use amcr_common::packed::Packed;

use super::cells::Cells;
use super::given::Array;
use crate::FileError;
use crate::input::limits::Memory;

pub struct ArrayBuilder(Cells);

impl ArrayBuilder {
    /// Refuses a size for which there is no room. `role` stands for the array in messages. Covariates
    /// that are all whole numbers are packed as they come.
    pub fn new(
        role: &str,
        (samples, variables): (usize, usize),
        are_whole: bool,
    ) -> Result<Self, FileError> {
        let (mut cells, mut memory) =
            (Cells { samples, ..Cells::default() }, Memory::new(Path::new(role)));
        let count = samples.saturating_mul(variables);
        if are_whole && role == "x" {
            memory.claim(count as u64 / 4)?;
            cells.packed = Some(Packed::new(samples));
            memory.reserve(&mut cells.values, samples)?;
        } else {
            memory.reserve(&mut cells.values, count)?;
        }
        memory.claim_names(samples.saturating_add(variables).min(u32::MAX as usize), 0)?;
        Ok(Self(cells))
    }

    pub fn samples(&self) -> usize {
        self.0.samples
    }

    /// Appends a variable. NaN is missing. It panics unless there is one for each sample.
    pub fn push_numbers(&mut self, numbers: impl Iterator<Item = f64>) {
        self.0.push_numbers(numbers);
    }

    /// Likewise, for categories. They are not whole numbers.
    pub fn push_texts<'a>(&mut self, texts: impl Iterator<Item = Option<&'a str>>) {
        self.0.push_texts(texts);
    }

    pub fn finish(self) -> Array {
        Array::of_cells(self.0)
    }
}
