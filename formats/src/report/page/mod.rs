//! `report.html`. Figures and tables are written here; the script adds only search and sorting.

mod coefficients;
mod index;
mod overview;
mod rankings;
mod table;
mod tuning;

use std::fmt::{self, Formatter, Write as _};
use std::io::{self, Write};

use super::Report;
use index::Index;

/// Bytes for the sections and the index, which leaves the page under 10 MB.
const BUDGET: usize = 9_700_000;
const STYLE: &str = include_str!("page.css");
const SCRIPT: &str = include_str!("page.js");

type Section = fn(&Report, &mut Formatter) -> fmt::Result;

/// Anchor, heading, word in the menu, contents.
const SECTIONS: [(&str, &str, &str, Section); 7] = [
    ("network", "The network", "Network", network),
    ("search", "Around one response or covariate", "Search", search),
    ("hotspots", "Where the effects are", "Hotspots", coefficients::section),
    ("leaders", "Hotspots and hubs", "Hubs", rankings::hotspots_and_hubs),
    ("strongest-effects", "The strongest effects", "Effects", rankings::effects),
    ("strongest-edges", "The strongest edges", "Edges", rankings::edges),
    ("tuning", "How the penalties were chosen", "Tuning", tuning::section),
];

pub(super) fn write(report: &Report, out: &mut dyn Write) -> io::Result<()> {
    let mut body = fmt::from_fn(|f| sections(report, f)).to_string();
    let index = Index::new(&report.findings, BUDGET.saturating_sub(body.len()));
    let closing = fmt::from_fn(|f| overview::closing(report, &index, f));
    write!(body, r#"{closing}</main><script type="application/json" id="index">{index}</script>"#)
        .map_err(io::Error::other)?;
    // Only our style and script carry the nonce. It is the digest of all else in the page, so no
    // name in the page can contain it, and the same results give the same bytes.
    let nonce = &blake3::hash(body.as_bytes()).to_hex()[..32];
    write!(
        out,
        r#"<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'nonce-{nonce}'; script-src 'nonce-{nonce}'; img-src data:; base-uri 'none'; form-action 'none'">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>amcr: {title}</title>
<link rel="icon" href="data:,">
<style nonce="{nonce}">
{STYLE}</style>
</head>
<body>
{body}<script nonce="{nonce}">
{SCRIPT}</script>
</body>
</html>
"#,
        title = overview::title(report.summary)
    )
}

fn sections(report: &Report, f: &mut Formatter) -> fmt::Result {
    writeln!(f, "<main>")?;
    overview::opening(report, f)?;
    write!(f, "<nav>")?;
    for (anchor, _, word, _) in SECTIONS {
        write!(f, r##"<a href="#{anchor}">{word}</a>"##)?;
    }
    writeln!(f, "</nav>")?;
    for (anchor, heading, _, contents) in SECTIONS {
        writeln!(f, r#"<section id="{anchor}"><h2>{heading}</h2>"#)?;
        contents(report, f)?;
        writeln!(f, "</section>")?;
    }
    Ok(())
}

fn network(Report { picture, findings, .. }: &Report, f: &mut Formatter) -> fmt::Result {
    if picture.is_empty() {
        return nothing("No edges were selected, so there is no network to draw.", f);
    }
    writeln!(
        f,
        r#"<figure><button id="enlarge" hidden>Enlarge</button><div id="picture">{}</div>
<figcaption><b>{}</b> An edge joins two responses that still depend on each other once the
covariates and the other responses are accounted for. Larger dots have more neighbours{}.
<span class="on-screen">Click a dot to look it up.</span> This picture is also in <code>network.svg</code>.</figcaption></figure>"#,
        picture.element(findings),
        picture.extent(findings),
        if picture.names_all() { "" } else { "; grey ones have no room for their names" }
    )
}

fn search(_: &Report, f: &mut Formatter) -> fmt::Result {
    writeln!(
        f,
        r#"<noscript><p class="nothing">Search and sorting need JavaScript.</p></noscript>
<input id="query" type="search" placeholder="Search by name" aria-label="Search for a response or a covariate" autocomplete="off" spellcheck="false" hidden>
<p id="matches" class="on-screen" aria-live="polite"></p><div id="found"></div>"#
    )
}

/// In place of a figure or table that would be empty.
fn nothing(why: &str, f: &mut Formatter) -> fmt::Result {
    writeln!(f, r#"<p class="nothing">{why}</p>"#)
}
