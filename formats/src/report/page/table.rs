//! Tables that the script can sort.

use std::fmt::{self, Display, Formatter};

use amcr_common::wording::{counted, grouped};

use crate::report::markup::{Escaped, Rounded, shortened};
use crate::results::Results;

/// A name that leads to the search.
#[derive(Clone, Copy)]
pub(super) struct Name<'a> {
    kind: &'static str,
    column: usize,
    text: &'a str,
}

impl<'a> Name<'a> {
    pub(super) fn response(results: &'a Results, column: usize) -> Self {
        Self { kind: "response", column, text: &results.responses[column] }
    }

    pub(super) fn covariate(results: &'a Results, column: usize) -> Self {
        Self { kind: "covariate", column, text: &results.covariates[column] }
    }
}

impl Display for Name<'_> {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        let (kind, column, text) = (self.kind, self.column, shortened(self.text, 120));
        write!(f, r##"<a href="#search" data-{kind}="{column}">{}</a>"##, Escaped(&text))
    }
}

pub(super) enum Cell<'a> {
    Name(Name<'a>),
    /// A covariate, and how many duplicates stand behind it.
    Covariate(Name<'a>, usize),
    Count(usize),
    /// With a bar, against the largest in its column.
    Tally(usize, usize),
    /// Between about −1 and 1, with a bar in the colour of its sign.
    Signed(f64),
    Number(Option<f64>),
    Share(Option<f64>),
}

impl Display for Cell<'_> {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        let bar = |class: &str, share: f64| {
            let width = (100.0 * share).clamp(1.0, 100.0) as u32;
            format!(r#"<svg class="bar {class}"><rect width="{width}%" height="100%"/></svg>"#)
        };
        let number = |f: &mut Formatter, value: f64, shown: &str, bar: &str| {
            write!(f, r#"<td data-value="{value:?}">{}{bar}</td>"#, shown.replace('-', "−"))
        };
        match *self {
            Self::Name(name) | Self::Covariate(name, 0) => write!(f, "<th>{name}</th>"),
            Self::Covariate(name, duplicates) => {
                write!(f, "<th>{name} <small>+{}</small></th>", counted(duplicates, "duplicate"))
            }
            Self::Count(count) => number(f, count as f64, &grouped(count), ""),
            Self::Tally(count, most) => {
                number(f, count as f64, &grouped(count), &bar("tally", count as f64 / most as f64))
            }
            Self::Signed(value) => {
                let class = if value < 0.0 { "negative" } else { "positive" };
                number(f, value, &format!("{value:+.2}"), &bar(class, value.abs()))
            }
            Self::Number(Some(value)) => number(f, value, &Rounded(value).to_string(), ""),
            Self::Share(Some(value)) => number(f, value, &format!("{value:.2}"), ""),
            Self::Number(None) | Self::Share(None) => write!(f, "<td>–</td>"),
        }
    }
}

/// `rows` may have more cells than there are `headings`; those are left out.
pub(super) fn table<const N: usize>(
    id: &str,
    headings: &[&str],
    rows: &[[Cell; N]],
    f: &mut Formatter,
) -> fmt::Result {
    write!(f, r#"<div class="scrolls"><table id="{id}" class="sortable"><thead><tr>"#)?;
    for (heading, cell) in headings.iter().zip(rows.first().into_iter().flatten()) {
        let is_name = matches!(cell, Cell::Name(_) | Cell::Covariate(..));
        let class = if is_name { "" } else { r#" class="number""# };
        write!(f, r#"<th scope="col"{class}>{heading}</th>"#)?;
    }
    writeln!(f, "</tr></thead><tbody>")?;
    for row in rows {
        write!(f, "<tr>")?;
        row.iter().take(headings.len()).try_for_each(|cell| cell.fmt(f))?;
        writeln!(f, "</tr>")?;
    }
    writeln!(f, "</tbody></table></div>")
}
