//! The picture of the network, with its caption.

use askama::{Result, Template};

use crate::picture::Drawing;
use crate::report::Report;

#[derive(Template)]
#[template(path = "page/sections/network.html")]
struct Network<'a> {
    drawing: Drawing<'a>,
}

pub(super) fn render(report: &Report) -> Result<String> {
    Network { drawing: Drawing::new(&report.picture, &report.findings) }.render()
}
