//! Why a variable is fitted or set aside.

/// What became of a column of the input.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    Used,
    Constant,
    /// It repeats this earlier column. A covariate is then set aside; a response is still fitted.
    SameAs(usize),
    /// More than half of its values are missing.
    MostlyMissing,
    /// Its minor allele is rarer than was asked for.
    Rare,
    /// Nothing is left of it after the adjustment.
    AdjustedAway,
}
