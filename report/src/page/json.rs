//! The pieces of the JSON that the search reads.

use std::fmt::{self, Display, Formatter};

use crate::numbers::Rounded;
use crate::text::shortened;

/// A name as a string, shortened to this many characters.
pub(super) struct Quoted<'a>(pub(super) &'a str, pub(super) usize);

impl Quoted<'_> {
    pub(super) fn bytes(&self) -> usize {
        let name = shortened(self.0, self.1);
        name.len() + 2 + 5 * name.matches(needs_escape).count()
    }
}

impl Display for Quoted<'_> {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        f.write_str("\"")?;
        for part in shortened(self.0, self.1).split_inclusive(needs_escape) {
            match part.strip_suffix(needs_escape) {
                Some(plain) => write!(f, "{plain}\\u{:04x}", part.as_bytes()[plain.len()])?,
                None => f.write_str(part)?,
            }
        }
        f.write_str("\"")
    }
}

/// With no `<`, nothing in the JSON can end its element.
fn needs_escape(c: char) -> bool {
    matches!(c, '"' | '\\' | '<' | ..' ')
}

/// To three significant digits, or `null` for what JSON cannot hold.
pub(super) struct Finite(pub(super) f64);

impl Display for Finite {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        if self.0.is_finite() { Rounded(self.0).fmt(f) } else { f.write_str("null") }
    }
}

/// What goes before the item at this position of a list.
pub(super) fn comma(position: usize) -> &'static str {
    if position == 0 { "" } else { "," }
}
