//! Names, numbers and colours as they appear in HTML, SVG and XML.

use std::borrow::Cow;
use std::fmt::{self, Display, Write};

/// The two signs, in colours that stay apart for colour-blind readers.
pub(super) const POSITIVE: &str = "#c8452c";
pub(super) const NEGATIVE: &str = "#2470b3";
pub(super) const INK: &str = "#1f2933";

/// Users' text, for an element or a quoted attribute. The few characters that XML cannot hold at
/// all are spelled out, as `\u{1b}`.
pub(super) struct Escaped<'a>(pub(super) &'a str);

impl Display for Escaped<'_> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let is_special =
            |c| matches!(c, '&' | '<' | '>' | '"' | '\'' | ..' ' | '\u{fffe}' | '\u{ffff}');
        let mut rest = self.0;
        while let Some((at, c)) = rest.char_indices().find(|&(_, c)| is_special(c)) {
            f.write_str(&rest[..at])?;
            match c {
                '&' => f.write_str("&amp;")?,
                '<' => f.write_str("&lt;")?,
                '>' => f.write_str("&gt;")?,
                '"' | '\'' | '\t' | '\n' | '\r' => write!(f, "&#{};", u32::from(c))?,
                _ => write!(f, "{}", c.escape_unicode())?,
            }
            rest = &rest[at + c.len_utf8()..];
        }
        f.write_str(rest)
    }
}

/// No more than `most` characters. The middle goes, since names often differ only at their ends.
pub(super) fn shortened(name: &str, most: usize) -> Cow<'_, str> {
    if name.len() <= most {
        return name.into();
    }
    let (length, end) = (name.chars().count(), (most - 1) / 2);
    if length <= most {
        return name.into();
    }
    name.chars().take(most - 1 - end).chain(['…']).chain(name.chars().skip(length - end)).collect()
}

/// Roughly, in Helvetica or Arial of this size.
pub(super) fn text_width(text: &str, size: f32) -> f32 {
    let width = |c| match c {
        'i' | 'j' | 'l' | 'f' | 't' | 'I' | '.' | ',' | ':' | ' ' | '|' | '/' => 0.28,
        'r' | '-' | '(' | ')' => 0.34,
        'm' | 'w' | 'M' | 'W' => 0.86,
        'A'..='Z' => 0.7,
        ..='~' => 0.56,
        _ => 1.0,
    };
    size * text.chars().map(width).sum::<f32>()
}

/// To three significant digits.
pub(super) struct Rounded(pub(super) f64);

impl Display for Rounded {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let Self(value) = *self;
        match value.abs() {
            0.0 => f.write_char('0'),
            size @ 0.001..1e5 => {
                let decimals = [100.0, 10.0, 1.0, 0.1, 0.01].iter().filter(|&&at| size < at);
                write!(f, "{value:.*}", decimals.count())
            }
            _ => write!(f, "{value:.2e}"),
        }
    }
}

/// A coordinate, to a tenth of a pixel. Several times faster to write than a float.
pub(super) struct Pixels(pub(super) f32);

impl Display for Pixels {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let tenths = (self.0 * 10.0).round() as i32;
        let sign = if tenths < 0 { "-" } else { "" };
        write!(f, "{sign}{}.{}", tenths.abs() / 10, tenths.abs() % 10)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_stay_text() {
        assert_eq!(
            Escaped("<é>&\"'\r\u{1b}\u{ffff}.").to_string(),
            "&lt;é&gt;&amp;&#34;&#39;&#13;\\u{1b}\\u{ffff}."
        );
    }

    #[test]
    fn long_names_keep_both_ends() {
        assert_eq!(["ééééé", "ENSG00000123"].map(|name| shortened(name, 6)), ["ééééé", "ENS…23"]);
    }

    #[test]
    fn numbers_keep_three_digits_in_any_units() {
        assert_eq!(
            [0.0, -0.012_345, 1.0, 12.34, 4321.9, 1.234e-8, -5e9].map(|x| Rounded(x).to_string()),
            ["0", "-0.0123", "1.00", "12.3", "4322", "1.23e-8", "-5.00e9"]
        );
        assert_eq!([-0.26, 12.0].map(|x| Pixels(x).to_string()), ["-0.3", "12.0"]);
    }
}
