//! Draws the picture with plain shapes, text and attributes, which every vector editor reads.

use std::fmt::{self, Display, Formatter};

use amcr_common::wording::{counted, grouped};

use super::{LONGEST_NAME, Picture, Point};
use crate::report::findings::Findings;
use crate::report::markup::{Escaped, INK, NEGATIVE, POSITIVE, Pixels, shortened};

const LEGEND_HEIGHT: f32 = 44.0;
const UNNAMED: &str = "#8793a0";

impl Picture {
    /// `network.svg`, which says within itself what it leaves out.
    pub(in crate::report) fn file(&self, findings: &Findings) -> impl Display {
        fmt::from_fn(move |f| {
            let [width, height] = [self.size[0], self.size[1] + LEGEND_HEIGHT + 24.0].map(Pixels);
            writeln!(f, r#"<?xml version="1.0" encoding="UTF-8"?>"#)?;
            writeln!(
                f,
                r#"<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" viewBox="0 0 {width} {height}" font-family="Helvetica, Arial, sans-serif">"#
            )?;
            writeln!(f, r##"<rect width="{width}" height="{height}" fill="#fff"/>"##)?;
            self.draw(findings, f)?;
            writeln!(
                f,
                r##"<text x="{}" y="{}" text-anchor="middle" font-size="12" fill="#52606d">{}</text>"##,
                self.size[0] / 2.0,
                Pixels(self.size[1] + LEGEND_HEIGHT + 10.0),
                self.extent(findings)
            )?;
            writeln!(f, "</svg>")
        })
    }

    /// For the page.
    pub(in crate::report) fn element(&self, findings: &Findings) -> impl Display {
        fmt::from_fn(move |f| {
            let [width, height] = [self.size[0], self.size[1] + LEGEND_HEIGHT].map(Pixels);
            writeln!(
                f,
                r#"<svg width="{width}" viewBox="0 0 {width} {height}" role="img" aria-label="The network of responses" font-family="Helvetica, Arial, sans-serif">"#
            )?;
            self.draw(findings, f)?;
            writeln!(f, "</svg>")
        })
    }

    /// How much of the network is drawn, in a sentence.
    pub(in crate::report) fn extent(&self, findings: &Findings) -> String {
        let (selection, total) = (&self.selection, findings.edges.len());
        let (responses, drawn) = (counted(self.nodes.len(), "response"), self.links.len());
        if total == 0 {
            return "No edges were selected.".to_owned();
        }
        if drawn == total {
            let without = match findings.degrees.len() - self.nodes.len() {
                0 => String::new(),
                count => format!(" Not drawn: {} with no edge.", counted(count, "response")),
            };
            return format!(
                "The whole network: {} among {responses}.{without}",
                counted(total, "edge")
            );
        }
        let components = match (selection.components.len(), selection.components_considered) {
            (shown, all) if shown == all => "The network".to_owned(),
            (1, all) => format!("The largest of {} components", grouped(all)),
            (shown, all) => format!("The {shown} largest of {} components", grouped(all)),
        };
        let among = match &findings.edges[..selection.edges_considered] {
            strong @ [.., weakest] if strong.len() < total => format!(
                " of the {} strongest edges (down to {:.2})",
                grouped(strong.len()),
                weakest.partial_correlation.abs()
            ),
            _ => String::new(),
        };
        format!(
            "{components}{among}: {responses}, and {} of all {} edges.",
            grouped(drawn),
            grouped(total)
        )
    }

    fn draw(&self, findings: &Findings, f: &mut Formatter) -> fmt::Result {
        if self.is_empty() {
            return Ok(());
        }
        let names = findings.results.responses;
        writeln!(f, r#"<g id="edges">"#)?;
        for link in &self.links {
            self.line(link.ends.map(|i| self.nodes[i].at), link.partial_correlation, f)?;
        }

        let mut is_named = vec![false; self.nodes.len()];
        self.labels.iter().for_each(|label| is_named[label.node] = true);
        writeln!(f, r##"</g><g id="nodes" stroke="#fff" stroke-width="{}">"##, Pixels(self.zoom))?;
        for (node, is_named) in self.nodes.iter().zip(is_named) {
            let [x, y, radius] = [node.at[0], node.at[1], node.radius].map(Pixels);
            writeln!(
                f,
                r#"<circle data-response="{}" cx="{x}" cy="{y}" r="{radius}" fill="{}"><title>{}</title></circle>"#,
                node.response,
                if is_named { INK } else { UNNAMED },
                Escaped(&shortened(&names[node.response], 200))
            )?;
        }
        writeln!(f, "</g>")?;

        // Twice, for a white outline: editors ignore `paint-order`.
        let outline = r##"id="outlines" aria-hidden="true" fill="#fff" stroke="#fff" stroke-width="3" stroke-linejoin="round" opacity="0.9""##;
        for paint in [outline, &format!(r#"id="names" fill="{INK}""#)] {
            writeln!(f, r#"<g {paint} font-size="{}" text-anchor="middle">"#, self.font_size)?;
            for label in &self.labels {
                let [x, y] = [label.centre[0], label.centre[1] + 0.35 * self.font_size].map(Pixels);
                let name = shortened(&names[self.nodes[label.node].response], LONGEST_NAME);
                writeln!(f, r#"<text x="{x}" y="{y}">{}</text>"#, Escaped(&name))?;
            }
            writeln!(f, "</g>")?;
        }
        self.legend(f)
    }

    /// Negative edges are dashed as well as blue, for print in grey.
    fn line(&self, ends: [Point; 2], partial_correlation: f64, f: &mut Formatter) -> fmt::Result {
        let [[x1, y1], [x2, y2]] = ends.map(|end| end.map(Pixels));
        let strength = partial_correlation.abs() as f32;
        let width = self.zoom * (0.7 + 5.0 * strength) / self.density.sqrt();
        // Weak edges fade where there are many.
        let opacity = (0.1 + 0.8 / self.density + 1.2 * strength).min(0.9);
        write!(
            f,
            r#"<line x1="{x1}" y1="{y1}" x2="{x2}" y2="{y2}" stroke-width="{}" stroke-opacity="{}" "#,
            Pixels(width),
            Pixels(opacity)
        )?;
        if partial_correlation < 0.0 {
            let [dash, gap] = [3.0 + 1.5 * width, 1.8 + 0.3 * width].map(Pixels);
            writeln!(f, r#"stroke="{NEGATIVE}" stroke-dasharray="{dash} {gap}"/>"#)
        } else {
            writeln!(f, r#"stroke="{POSITIVE}"/>"#)
        }
    }

    fn legend(&self, f: &mut Formatter) -> fmt::Result {
        let (left, y) = (self.size[0] / 2.0 - 270.0, self.size[1] + LEGEND_HEIGHT - 18.0);
        let text = |x: f32, text: &str, f: &mut Formatter| {
            writeln!(f, r#"<text x="{x}" y="{}">{text}</text>"#, Pixels(y + 4.2))
        };
        writeln!(f, r#"<g id="legend" font-size="12" fill="{INK}">"#)?;
        text(left, "Partial correlation", f)?;
        let samples = [(-0.6, "−0.6"), (-0.2, "−0.2"), (0.2, "+0.2"), (0.6, "+0.6")];
        for ((value, label), x) in samples.into_iter().zip([130.0, 238.0, 346.0, 454.0]) {
            self.line([[left + x, y], [left + x + 48.0, y]], value, f)?;
            text(left + x + 55.0, label, f)?;
        }
        writeln!(f, "</g>")
    }
}
