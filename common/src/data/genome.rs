//! Where the variants and the genes lie.

/// The position of each column of X and of Y, where it is known.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Genome {
    /// One name for each, however the files spell it, in the order 1, 2, …, 10, …, X, Y.
    pub chromosomes: Vec<String>,
    pub variants: Vec<Option<Position>>,
    /// Each gene's start of transcription.
    pub genes: Vec<Option<Position>>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Position {
    /// Its place in [`Genome::chromosomes`].
    pub chromosome: u32,
    /// Counted from 1, and at most [`Self::LAST_BASE`].
    pub base: u64,
}

impl Position {
    /// Far beyond the longest chromosome, and still exact as a floating-point number.
    pub const LAST_BASE: u64 = 1 << 50;
}

impl Genome {
    /// The variant's position less the gene's, if they are on one chromosome.
    pub fn distance(&self, covariate: usize, response: usize) -> Option<i64> {
        let (variant, gene) = self.variants[covariate].zip(self.genes[response])?;
        (variant.chromosome == gene.chromosome).then(|| variant.base as i64 - gene.base as i64)
    }

    /// `None` unless both have a position.
    pub fn kind(&self, covariate: usize, response: usize, window: u64) -> Option<Kind> {
        self.variants[covariate].and(self.genes[response])?;
        let is_near =
            self.distance(covariate, response).is_some_and(|d| d.unsigned_abs() <= window);
        Some(if is_near { Kind::Cis } else { Kind::Trans })
    }
}

/// Whether a variant lies in a gene's window.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Cis,
    Trans,
}
