//! The bottom of the page: what it leaves out, and what wrote it.

use askama::Template;

use super::index::Omissions;
use crate::description::Description;
use crate::filters;

#[derive(Template)]
#[template(path = "page/closing.html")]
pub(super) struct Closing<'a> {
    omissions: Omissions,
    sign_conflicts: usize,
    version: &'a str,
}

impl<'a> Closing<'a> {
    pub(super) fn new(description: &Description<'a>, omissions: Omissions) -> Self {
        let sign_conflicts = description.network.sign_conflicts;
        Self { omissions, sign_conflicts, version: description.version }
    }
}
