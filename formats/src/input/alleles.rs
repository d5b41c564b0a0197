//! Finds a fit's variants in a new file, and tells whether that counts the same allele.

use std::collections::HashMap;

use super::Alleles;
use super::table::Table;
use super::variant::Variant;

/// From the closest to the loosest.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Agreement {
    Same,
    /// The file counts the other allele.
    Reversed,
    OtherStrand,
    OtherStrandReversed,
}

impl Agreement {
    /// `None` if they are different variants. An allele without a name agrees with any.
    pub(super) fn between(fitted: &Alleles, found: &Alleles) -> Option<Self> {
        let agree = |(a, b): (&str, &str), (c, d): (&str, &str)| {
            let is_open = |a: &str, b: &str| a.is_empty() || b.is_empty();
            let may_be = |a: &str, b: &str| is_open(a, b) || a.eq_ignore_ascii_case(b);
            let differ = |a: &str, b: &str| is_open(a, b) || !a.eq_ignore_ascii_case(b);
            may_be(a, c) && may_be(b, d) && differ(a, d) && differ(b, c)
        };
        let fitted = (&*fitted.counted, &*fitted.other);
        let (counted, other) = (&*found.counted, &*found.other);
        let opposite = complement(counted).zip(complement(other));
        [
            (Self::Same, Some((counted, other))),
            (Self::Reversed, Some((other, counted))),
            (Self::OtherStrand, opposite),
            (Self::OtherStrandReversed, opposite.map(|(counted, other)| (other, counted))),
        ]
        .into_iter()
        .find_map(|(agreement, found)| agree(fitted, found?).then_some(agreement))
    }

    pub(super) fn is_reversed(self) -> bool {
        matches!(self, Self::Reversed | Self::OtherStrandReversed)
    }
}

fn complement(allele: &str) -> Option<&'static str> {
    let pairs = [("A", "T"), ("T", "A"), ("C", "G"), ("G", "C")];
    pairs.iter().find(|(base, _)| allele.eq_ignore_ascii_case(base)).map(|&(_, other)| other)
}

/// For each wanted name, the table's variables that could have been given it, by their places in
/// [`Table::variables`]. Which variant of a shared ID keeps that ID depends on a file's order.
pub(super) fn candidates(table: &Table, wanted: &[&str]) -> Vec<Vec<usize>> {
    let places: HashMap<_, _> = wanted.iter().copied().zip(0usize..).collect();
    let mut found = vec![Vec::new(); wanted.len()];
    for (j, &variable) in table.variables.iter().enumerate() {
        let Some(Variant { locus, alleles, .. }) = table.variant(variable) else { break };
        let Alleles { counted, other } = &**alleles;
        let names = [
            table.name(variable),
            format!("{locus}:{other}:{counted}"),
            format!("{locus}:{counted}:{other}"),
        ];
        names.iter().filter_map(|name| places.get(&**name)).for_each(|&place| found[place].push(j));
    }
    found
}

#[cfg(test)]
mod tests {
    use super::Agreement::*;
    use super::*;

    #[test]
    fn alleles_agree_reverse_or_conflict() {
        let alleles = |text: &str| {
            let (counted, other) = text.split_once('/').unwrap();
            Alleles { counted: counted.into(), other: other.into() }
        };
        for (fitted, found, expected) in [
            ("A/G", "a/g", Some(Same)),
            ("A/G", "G/A", Some(Reversed)),
            ("A/T", "T/A", Some(Reversed)),
            ("A/G", "T/C", Some(OtherStrand)),
            ("A/G", "C/T", Some(OtherStrandReversed)),
            ("A/G", "A/C", None),
            ("A/G", "/G", Some(Same)),
            ("A/G", "/A", Some(Reversed)),
            ("A/G", "G/", Some(Reversed)),
            ("A/G", "C/", None),
            ("A/", "G/", Some(Reversed)),
            ("A/", "/A", Some(Reversed)),
        ] {
            assert_eq!(
                Agreement::between(&alleles(fitted), &alleles(found)),
                expected,
                "{fitted} {found}"
            );
        }
    }
}
