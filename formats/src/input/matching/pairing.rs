//! Pairs two lists of names, also where R has rewritten one of them.

use std::borrow::Cow;
use std::collections::{HashMap, HashSet};

/// What R's `make.names` makes of a name, as `read.table` does to a header.
fn rewritten(name: &str) -> Cow<'_, str> {
    let is_allowed = |c: char| c.is_alphanumeric() || c == '.' || c == '_';
    let mut chars = name.chars();
    let starts_well = match chars.next() {
        Some('.') => !chars.next().is_some_and(|c| c.is_ascii_digit()),
        first => first.is_some_and(char::is_alphabetic),
    };
    if starts_well && name.chars().all(is_allowed) {
        return Cow::Borrowed(name);
    }
    let prefix = if starts_well { "" } else { "X" };
    prefix.chars().chain(name.chars().map(|c| if is_allowed(c) { c } else { '.' })).collect()
}

pub(in crate::input) fn is_as_r_writes_it(name: &str) -> bool {
    rewritten(name) == name
}

/// How many different names the two have in common, give or take R's rewriting.
pub(in crate::input) fn overlap(a: &[impl AsRef<str>], b: &[impl AsRef<str>]) -> usize {
    fn count(few: &[impl AsRef<str>], many: &[impl AsRef<str>]) -> usize {
        let mut few: HashSet<_> = few.iter().map(|name| rewritten(name.as_ref())).collect();
        let names = many.iter().map(AsRef::as_ref).filter(|name| !name.is_empty());
        names.filter(|name| few.remove(&rewritten(name))).count()
    }
    if a.len() <= b.len() { count(a, b) } else { count(b, a) }
}

/// For each of `a`, the place of its partner in `b`. Neither list repeats a name.
pub(in crate::input) fn partners(a: &[&str], b: &[&str]) -> Vec<Option<usize>> {
    let places: HashMap<_, _> = b.iter().copied().zip(0..).collect();
    let exact: Vec<_> = a.iter().map(|name| places.get(name).copied()).collect();
    if exact.iter().all(Option::is_some) {
        return exact;
    }
    let mut groups: HashMap<_, [Vec<usize>; 2]> = HashMap::new();
    for (side, names) in [a, b].into_iter().enumerate() {
        for (place, name) in names.iter().enumerate() {
            groups.entry(rewritten(name)).or_default()[side].push(place);
        }
    }
    let mut found = exact.clone();
    for (key, [in_a, in_b]) in &groups {
        if let (&[i], &[j]) = (&in_a[..], &in_b[..])
            && (a[i] == key || b[j] == key)
        {
            found[i] = Some(j);
        }
    }
    if found != exact {
        // Once R is known to have been at work, `a.1` may be its `a-1` as well as the real one.
        for [in_a, in_b] in groups.values().filter(|[in_a, in_b]| in_a.len() + in_b.len() > 2) {
            if in_a.len() != in_b.len() || in_a.iter().any(|&i| exact[i].is_none()) {
                in_a.iter().for_each(|&i| found[i] = None);
            }
        }
    }
    found
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn rewritten_names_are_paired_only_one_to_one() {
        let original = ["12", "T-1", "a-1", "a.1", "b 1", "b-1", "c-1", "same"];
        let after_r = ["same", "X12", "T.1", "a.1", "a.1.1", "b.1", "c 1"];
        let expected = [Some(1), Some(2), None, None, None, None, None, Some(0)];
        assert_eq!(partners(&original, &after_r), expected);
        assert_eq!(partners(&["a-1", "a.1"], &["a.1"]), [None, Some(0)]);
    }
}
