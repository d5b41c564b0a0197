//! How the templates escape a value. `askama.toml` makes this their default.

use std::fmt::{self, Write};

use askama::filters::Escaper;

/// For an element or a quoted attribute of HTML, SVG or XML.
///
/// Askama's own escaper lets control characters through, and one of those in a name makes an XML
/// file unreadable. This one spells out the few that XML cannot hold at all, as `\u{1b}`.
#[derive(Clone, Copy)]
pub(crate) struct Markup;

impl Escaper for Markup {
    fn write_escaped_str<W: Write>(&self, mut out: W, text: &str) -> fmt::Result {
        let is_special =
            |c| matches!(c, '&' | '<' | '>' | '"' | '\'' | ..' ' | '\u{fffe}' | '\u{ffff}');
        let mut rest = text;
        while let Some((at, c)) = rest.char_indices().find(|&(_, c)| is_special(c)) {
            out.write_str(&rest[..at])?;
            match c {
                '&' => out.write_str("&amp;")?,
                '<' => out.write_str("&lt;")?,
                '>' => out.write_str("&gt;")?,
                '"' | '\'' | '\t' | '\n' | '\r' => write!(out, "&#{};", u32::from(c))?,
                _ => write!(out, "{}", c.escape_unicode())?,
            }
            rest = &rest[at + c.len_utf8()..];
        }
        out.write_str(rest)
    }
}

#[cfg(test)]
mod tests {
    use askama::Template;

    #[derive(Template)]
    enum Name<'a> {
        #[template(source = "{{ self.0 }}", ext = "html")]
        Page(&'a str),
        #[template(source = "{{ self.0 }}", ext = "svg")]
        Picture(&'a str),
        #[template(source = "{{ self.0 }}", ext = "graphml")]
        Graph(&'a str),
    }

    #[test]
    fn names_stay_text_in_every_kind_of_template() {
        for name in [Name::Page, Name::Picture, Name::Graph] {
            assert_eq!(
                name("<é>&\"'\r\u{1b}\u{ffff}.").to_string(),
                "&lt;é&gt;&amp;&#34;&#39;&#13;\\u{1b}\\u{ffff}."
            );
        }
    }
}
