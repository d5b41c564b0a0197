//! Which character separates the cells.

use std::collections::HashMap;

use super::cells::{Cells, SPACES, count_if_plain};
use super::numbers::Sort;

/// In order of preference.
const CANDIDATES: [u8; 5] = [b'\t', b';', b',', b'|', SPACES];

pub(super) fn describe(separator: u8) -> &'static str {
    match separator {
        b'\t' => "tab-separated",
        b';' => "semicolon-separated",
        b',' => "comma-separated",
        b'|' => "bar-separated",
        _ => "space-separated",
    }
}

/// Excel's `sep=;` line.
pub(super) fn declared(line: &[u8]) -> Option<u8> {
    match line {
        [b's', b'e', b'p', b'=', separator] | [b'"', b's', b'e', b'p', b'=', separator, b'"'] => {
            CANDIDATES.contains(separator).then_some(*separator)
        }
        _ => None,
    }
}

/// The most frequent, and how often it comes. Titles come first, so the later of equals wins.
pub(super) fn usual(counts: impl Iterator<Item = usize>) -> (usize, usize) {
    let (mut seen, mut best) = (HashMap::new(), (0, 0));
    for count in counts {
        let times = seen.entry(count).or_insert(0);
        *times += 1;
        if *times >= best.1 {
            best = (count, *times);
        }
    }
    best
}

/// What a separator makes of the first lines.
struct Trial {
    separator: u8,
    /// Whether they are a header, IDs and several columns of values, and nothing else.
    is_flawless: bool,
    /// Numbers, less a penalty for the cells that another separator would split.
    merit: i64,
    /// Lines of the usual width.
    agreeing: usize,
    /// Whether a cell holds several numbers with spaces between them.
    joins_numbers: bool,
}

pub(super) fn detect(lines: &[&[u8]]) -> u8 {
    if is_column_with_decimal_commas(lines) {
        return b'\t';
    }
    let mut trials: Vec<_> = CANDIDATES.iter().filter_map(|&one| trial(lines, one)).collect();
    // Between tabs, spaces belong to the cells, unless a script has mixed the two.
    if let [tabs, .., spaces] = &trials[..]
        && (tabs.separator, spaces.separator) == (b'\t', SPACES)
    {
        if tabs.joins_numbers && spaces.agreeing >= tabs.agreeing {
            return SPACES;
        }
        trials.pop();
    }
    let best =
        trials.iter().rev().max_by_key(|trial| (trial.is_flawless, trial.merit, trial.agreeing));
    best.map_or(b'\t', |trial| trial.separator)
}

/// What is left of `-0,5` or `1,025` when it is split at its comma, and no whole number looks like.
pub(super) fn is_piece_of_fraction(cell: &str) -> bool {
    cell == "-0" || cell.len() > 2 && cell.starts_with('0') && Sort::of(cell) == Sort::Whole
}

fn is_column_with_decimal_commas(lines: &[&[u8]]) -> bool {
    let cells: Vec<_> =
        lines.iter().map(|line| String::from_utf8_lossy(&line[..line.len().min(40)])).collect();
    let is_split = |cell: &str| {
        cell.split_once(',')
            .is_some_and(|(whole, rest)| whole == "-0" || is_piece_of_fraction(rest))
    };
    let is_value = |cell: &str| Sort::of(cell) != Sort::Word;
    (is_value(&cells[0]) || !cells[0].contains(','))
        && cells[1..].iter().all(|cell| is_value(cell))
        && cells.iter().any(|cell| is_split(cell))
}

fn trial(lines: &[&[u8]], separator: u8) -> Option<Trial> {
    let width = |line: &&[u8]| match memchr::memchr(separator, line) {
        Some(_) => {
            count_if_plain(line, separator).unwrap_or_else(|| Cells::new(line, separator).count())
        }
        None => 1,
    };
    let widths: Vec<_> = lines.iter().map(width).collect();
    let (width @ 2.., agreeing) = usual(widths.iter().copied()) else { return None };
    let holds_values = |line: &&[u8]| {
        let mut cells = Cells::new(line, separator).take(24).skip(1);
        cells.all(|cell| Sort::of(&String::from_utf8_lossy(&cell)) != Sort::Word)
    };
    let is_flawless = width >= 3
        && widths[0] + 1 >= width
        && widths[1..].iter().all(|&other| other == width)
        && lines[1..].iter().take(20).all(holds_values);
    let mut trial = Trial { separator, is_flawless, merit: 0, agreeing, joins_numbers: false };
    for line in lines.iter().rev().take(20) {
        for cell in Cells::new(line, separator).take(24) {
            let text = String::from_utf8_lossy(&cell[..cell.len().min(200)]);
            if Sort::of(&text).is_number() {
                trial.merit += 1;
                continue;
            }
            // What quotes enclose is one cell, whatever is in it.
            let is_split = |other| other != separator && text.contains(char::from(other));
            if line.first() != Some(&b'"') && [b'\t', b';', b','].into_iter().any(is_split) {
                trial.merit -= if separator == SPACES || text.contains('\t') { 3 } else { 1 };
            }
            let mut parts = text.split_whitespace().take(4).map(Sort::of);
            trial.joins_numbers |=
                parts.clone().count() > 1 && parts.all(|part| part != Sort::Word);
        }
    }
    Some(trial)
}
