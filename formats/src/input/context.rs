//! What a reader knows besides the file itself.

#[derive(Clone, Copy, Default)]
pub(super) struct Context {
    pub(super) purpose: Purpose,
}

#[derive(Clone, Copy, Default, PartialEq)]
pub(super) enum Purpose {
    /// Samples by variables.
    #[default]
    Values,
    /// Samples by samples, or a list of samples and their groups.
    Relatedness,
}
