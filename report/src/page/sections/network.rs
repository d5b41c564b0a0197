//! The picture of the network, with its caption.

use askama::{Result, Template};

use crate::filters;
use crate::picture::{Drawing, ModuleColours};
use crate::report::Report;

#[derive(Template)]
#[template(path = "page/sections/network.html")]
struct Network<'a> {
    drawing: Drawing<'a>,
    colours: Option<&'a ModuleColours>,
}

pub(super) fn render(report: &Report) -> Result<String> {
    let drawing = Drawing::new(&report.picture, &report.findings);
    Network { drawing, colours: report.picture.colours.as_ref() }.render()
}
