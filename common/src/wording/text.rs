//! Names and numbers within messages.

/// With control characters and backticks escaped, so that a name cannot forge a line, drive a
/// terminal or pass for a setting.
pub fn printable(text: &str) -> String {
    text.chars().fold(String::new(), |mut shown, c| {
        if c.is_control() {
            shown.extend(c.escape_default());
        } else if c == '`' {
            shown.push_str("\\`");
        } else {
            shown.push(c);
        }
        shown
    })
}

/// Printable, and cut short if it is long.
pub fn excerpt(text: &str) -> String {
    match text.char_indices().nth(60) {
        Some((end, _)) => format!("{}…", printable(&text[..end])),
        None => printable(text),
    }
}

/// The first few: "a, b, c, d, e and 12 more".
pub fn listed(names: impl IntoIterator<Item = impl AsRef<str>>) -> String {
    let mut names = names.into_iter();
    let first =
        names.by_ref().take(5).map(|name| excerpt(name.as_ref())).collect::<Vec<_>>().join(", ");
    match names.count() {
        0 => first,
        more => format!("{first} and {} more", grouped(more)),
    }
}

/// "1 edge", "2,881 edges".
pub fn counted(count: usize, noun: &str) -> String {
    format!("{} {noun}{}", grouped(count), if count == 1 { "" } else { "s" })
}

/// With commas between the thousands.
pub fn grouped(count: usize) -> String {
    match count {
        ..1000 => count.to_string(),
        _ => format!("{},{:03}", grouped(count / 1000), count % 1000),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn counts_and_lists_read_as_prose() {
        assert_eq!(
            [1, 0, 1_002_030].map(|count| counted(count, "edge")),
            ["1 edge", "0 edges", "1,002,030 edges"]
        );
        assert_eq!(listed(["a\nb", "c", "d", "e", "f", "g", "h"]), "a\\nb, c, d, e, f and 2 more");
    }
}
