//! The results as people look at them.

use std::io::{self, Write};

use crate::{Results, Summary};

#[expect(dead_code)]
pub(crate) struct Report<'a>(&'a Results<'a>, &'a Summary);

impl<'a> Report<'a> {
    pub(crate) fn new(results: &'a Results, summary: &'a Summary) -> Self {
        Self(results, summary)
    }
}

type Writer = fn(&Report, &mut dyn Write) -> io::Result<()>;

pub(crate) const FILES: [(&str, Writer); 0] = [];
