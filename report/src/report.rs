//! The work that the files share.

use crate::description::Description;
use crate::findings::Findings;
use crate::picture::Picture;

/// A description with its effects and edges ranked and its network laid out, ready to be written.
pub struct Report<'a> {
    pub(crate) findings: Findings<'a>,
    pub(crate) picture: Picture,
}

impl<'a> Report<'a> {
    /// Ranks and lays out once, for all the files.
    pub fn new(description: &'a Description<'a>) -> Self {
        let findings = Findings::new(description);
        Self { picture: Picture::new(&findings), findings }
    }
}
