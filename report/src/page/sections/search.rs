//! The search box. The script fills in the rest, from the index.

use askama::{Result, Template};

use crate::report::Report;

#[derive(Template)]
#[template(path = "page/sections/search.html")]
struct Search;

pub(super) fn render(_: &Report) -> Result<String> {
    Search.render()
}
