//! An array's values, gathered one variable at a time.

use std::fmt;

use amcr_common::packed::Packed;

use crate::input::grid::Words;

/// Variable after variable, as a grid holds them.
#[derive(Clone, Default)]
pub(super) struct Cells {
    pub(super) samples: usize,
    pub(super) variables: usize,
    pub(super) values: Vec<f64>,
    /// In place of the values.
    pub(super) packed: Option<Packed>,
    pub(super) words: Words,
}

impl Cells {
    /// The caller's NaNs are rewritten, lest one pass for a word.
    pub(super) fn push_numbers(&mut self, numbers: impl Iterator<Item = f64>) {
        let start = self.values.len();
        self.values.extend(numbers.map(|value| if value.is_nan() { f64::NAN } else { value }));
        assert_eq!(self.values.len() - start, self.samples, "the caller has counted them");
        self.variables += 1;
        if let Some(packed) = &mut self.packed {
            packed.push(&self.values);
            self.values.clear();
        }
    }

    pub(super) fn push_texts<'a>(&mut self, texts: impl Iterator<Item = Option<&'a str>>) {
        assert!(self.packed.is_none(), "only whole numbers are packed");
        let (words, start) = (&mut self.words, self.values.len());
        self.values.extend(texts.map(|text| match text {
            Some(word) => words.find(word).unwrap_or_else(|| words.add(word)),
            None => f64::NAN,
        }));
        assert_eq!(self.values.len() - start, self.samples, "the caller has counted them");
        self.variables += 1;
    }
}

impl fmt::Debug for Cells {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{} by {} cells", self.samples, self.variables)
    }
}
