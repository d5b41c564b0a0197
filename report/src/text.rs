//! Fitting names into the room that there is.

use std::borrow::Cow;

/// The style sheet's class for each kind of window, and the pixels across its narrowest plot.
pub(crate) const WINDOWS: [(&str, f32); 3] =
    [("wide", 770.0), ("medium", 540.0), ("narrow", 220.0)];

/// No more than `most` characters. The middle goes, since names often differ only at their ends.
pub(crate) fn shortened(name: &str, most: usize) -> Cow<'_, str> {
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
pub(crate) fn text_width(text: &str, size: f32) -> f32 {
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn long_names_keep_both_ends() {
        assert_eq!(["ééééé", "ENSG00000123"].map(|name| shortened(name, 6)), ["ééééé", "ENS…23"]);
    }
}
