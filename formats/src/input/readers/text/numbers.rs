//! Numbers and missing values as people and programs spell them.

use crate::input::Decimal;
use crate::input::limits::LARGEST_VALUE;

/// In any case. `None` and `-` are not among them: they are levels and strands too.
const MISSING: [&str; 17] = [
    "",
    "NA",
    "NaN",
    "-NaN",
    "+NaN",
    "null",
    ".",
    "#N/A",
    "#NA",
    "N/A",
    "<NA>",
    "\\N",
    "#NULL!",
    "#NV",
    "[Not Available]",
    "[Not Applicable]",
    "[Not Evaluated]",
];

pub(in crate::input) fn is_missing(cell: &[u8]) -> bool {
    MISSING.iter().any(|token| cell.eq_ignore_ascii_case(token.as_bytes()))
}

pub(in crate::input) fn truth_value(word: &str) -> Option<bool> {
    [("false", false), ("true", true)]
        .into_iter()
        .find_map(|(spelling, truth)| word.eq_ignore_ascii_case(spelling).then_some(truth))
}

/// A word that is meant as a number, and must not pass for an annotation or a level: `Inf`,
/// `12%`, `(0.5)`, `<0.01`, `3 mg`, `#DIV/0!`.
pub(in crate::input) fn is_spoiled_number(word: &str) -> bool {
    let core = word.trim_start_matches(|c| "+-−–(<>≤≥~≈$€£'., ".contains(c));
    let rest = core.trim_start_matches(|c: char| c.is_numeric() || ".,'".contains(c));
    ["inf", "infinity", "∞"].iter().any(|spelling| core.eq_ignore_ascii_case(spelling))
        || word.starts_with('#') && word.ends_with(['!', '?'])
        || fast_float2::parse::<f64, _>(core.replace(',', ".")).is_ok()
        || rest.len() < core.len()
            && (["", "%", ")", "-", "*"].contains(&rest) || rest.starts_with(' '))
}

/// The number that `text` starts with, and its length. Without a decimal mark, a whole number.
#[inline]
pub(super) fn leading_number(text: &[u8], mark: Option<u8>) -> Option<(f64, usize)> {
    const POWERS: [f64; 16] =
        [1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15];
    let sign = usize::from(text.first() == Some(&b'-'));
    let (mut at, mut mantissa) = (sign, 0u64);
    let mut take_digits = |at: &mut usize| {
        let start = *at;
        while let Some(digit @ 0..=9) = text.get(*at).map(|byte| byte.wrapping_sub(b'0')) {
            mantissa = mantissa.wrapping_mul(10).wrapping_add(digit.into());
            *at += 1;
        }
        *at - start
    };
    let (whole, mut decimals) = (take_digits(&mut at), 0);
    if mark.is_some() && text.get(at).copied() == mark {
        at += 1;
        decimals = take_digits(&mut at);
    }
    if (1..=15).contains(&(whole + decimals)) && !matches!(text.get(at), Some(b'e' | b'E')) {
        // Both are exact, so the quotient is rounded correctly.
        let magnitude = mantissa as i64 as f64 / POWERS[decimals];
        return Some((f64::from_bits(magnitude.to_bits() | (sign as u64) << 63), at));
    }
    if mark != Some(b'.') {
        return None;
    }
    fast_float2::parse_partial::<f64, _>(text)
        .ok()
        .filter(|(value, _)| value.abs() <= LARGEST_VALUE)
}

#[derive(Clone, Copy)]
pub(super) struct Number {
    pub(super) value: f64,
    /// Whether it has separators of thousands.
    pub(super) is_grouped: bool,
}

pub(super) fn parse(cell: &str, mark: Decimal) -> Option<Number> {
    let (mark, other_mark) = if mark == Decimal::Point { ('.', ',') } else { (',', '.') };
    let (sign, digits) = match cell.strip_prefix(['-', '−', '–']) {
        Some(digits) => (-1.0, digits),
        None => (1.0, cell.strip_prefix('+').unwrap_or(cell)),
    };
    if !digits.starts_with(|c: char| c.is_ascii_digit() || c == mark) {
        return None;
    }
    let (whole, fraction) = digits.split_at(digits.find(mark).unwrap_or(digits.len()));
    let is_grouping = |c: char| c == other_mark || " \u{a0}\u{202f}'’".contains(c);
    let is_grouped = whole.contains(is_grouping);
    if is_grouped {
        let mut groups = whole.split(is_grouping);
        let is_number = |group: &str| group.bytes().all(|byte| byte.is_ascii_digit());
        let first = groups.next()?;
        let leads = first.len() <= 3 && is_number(first) && !first.starts_with('0');
        if !leads || !groups.all(|group| group.len() == 3 && is_number(group)) {
            return None;
        }
    }
    let value: f64 = if is_grouped || mark == ',' && !fraction.is_empty() {
        fast_float2::parse(whole.replace(is_grouping, "") + &fraction.replacen(mark, ".", 1))
            .ok()?
    } else {
        fast_float2::parse(digits).ok()?
    };
    (value <= LARGEST_VALUE).then_some(Number { value: sign * value, is_grouped })
}

/// What a cell is, before the decimal mark is known.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Sort {
    Missing,
    Whole,
    /// A number under one mark only.
    Needs(Decimal),
    /// `1.234` or `1,234`: a fraction if this is the decimal mark, and else a thousand times that.
    Either(Decimal),
    Word,
}

impl Sort {
    pub(super) fn of(cell: &str) -> Self {
        Self::of_bare_number(cell.as_bytes()).unwrap_or_else(|| Self::of_any(cell))
    }

    /// Most cells are digits with a point that cannot stand before a group of thousands.
    fn of_bare_number(cell: &[u8]) -> Option<Self> {
        let digits = |text: &[u8]| text.iter().take_while(|byte| byte.is_ascii_digit()).count();
        let cell = cell.strip_prefix(b"-").unwrap_or(cell);
        let whole = Some(digits(cell)).filter(|count| (1..30).contains(count))?;
        match &cell[whole..] {
            [] => Some(Self::Whole),
            [b'.', rest @ ..] if rest.len() != 3 && digits(rest) == rest.len() => {
                Some(Self::Needs(Decimal::Point))
            }
            _ => None,
        }
    }

    fn of_any(cell: &str) -> Self {
        if is_missing(cell.as_bytes()) {
            return Self::Missing;
        }
        match (parse(cell, Decimal::Point), parse(cell, Decimal::Comma)) {
            (Some(point), Some(comma)) if point.value == comma.value => Self::Whole,
            (Some(point), Some(_)) if point.is_grouped => Self::Either(Decimal::Comma),
            (Some(_), Some(_)) => Self::Either(Decimal::Point),
            (Some(_), None) => Self::Needs(Decimal::Point),
            (None, Some(_)) => Self::Needs(Decimal::Comma),
            (None, None) => Self::Word,
        }
    }

    pub(super) fn is_number(self) -> bool {
        !matches!(self, Self::Missing | Self::Word)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_bare_number_has_the_sort_that_parsing_gives_it() {
        let mut bare = 0;
        for length in 1..=7 {
            for number in 0..5_usize.pow(length) {
                let digit = |place| char::from(b"01.-,"[number / 5_usize.pow(place) % 5]);
                let cell: String = (0..length).map(digit).collect();
                if let Some(sort) = Sort::of_bare_number(cell.as_bytes()) {
                    assert!(sort == Sort::of_any(&cell), "{cell}");
                    bare += 1;
                }
            }
        }
        assert!(bare > 500);
    }

    #[test]
    fn separators_of_thousands_stand_only_between_groups_of_three() {
        for (cell, point, comma) in [
            ("1,234.5", Some(1234.5), None),
            ("−1.234,5", None, Some(-1234.5)),
            ("1\u{a0}234", Some(1234.0), Some(1234.0)),
            ("1,234", Some(1234.0), Some(1.234)),
            ("0,234", None, Some(0.234)),
            ("1,5E-03", None, Some(0.0015)),
            ("1.5e3", Some(1500.0), None),
            ("1,2,3", None, None),
            ("1 2", None, None),
            ("--1", None, None),
            ("1e101", None, None),
        ] {
            let read = |mark| parse(cell, mark).map(|number| number.value);
            assert_eq!((read(Decimal::Point), read(Decimal::Comma)), (point, comma), "{cell}");
        }
    }
}
