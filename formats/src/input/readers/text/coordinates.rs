//! Bases and strands as files write them, and where that puts a gene.

use amcr_common::loci::Position;
use amcr_common::wording::excerpt;

use super::numbers::{self, is_missing};
use crate::input::Decimal;

const IN_BASES: &str =
    "give positions in bases, not in cM or Mb, and with no marks between the digits";

/// What is wrong with a line, and the remedy.
pub(super) struct Fault {
    pub(super) cause: String,
    pub(super) help: &'static str,
}

/// `None` if it is missing or negative, which is how files say that it is unknown.
pub(super) fn coordinate(cell: &str) -> Result<Option<u64>, Fault> {
    let fault = |what| Err(Fault { cause: format!("'{}' {what}", excerpt(cell)), help: IN_BASES });
    let value = match cell.parse::<u64>() {
        Ok(whole) => whole as f64,
        Err(_) if is_missing(cell.as_bytes()) => return Ok(None),
        Err(_) => {
            let read = |mark| numbers::parse(cell, mark);
            let Some(number) = read(Decimal::Point).or_else(|| read(Decimal::Comma)) else {
                return fault("is not a position");
            };
            number.value
        }
    };
    if value.fract() != 0.0 {
        return fault("is not a whole number of bases");
    }
    if value > Position::LAST_BASE as f64 {
        return fault("lies far beyond the end of any chromosome");
    }
    Ok((value >= 0.0).then_some(value as u64))
}

/// Counted from 1. Whatever is no position is unknown, as a fit may have no use for it.
pub(in crate::input) fn base_or_unknown(cell: &str) -> Option<u64> {
    coordinate(cell).ok().flatten().filter(|&base| base > 0)
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Strand {
    Plus,
    Minus,
    Unknown,
}

impl Strand {
    pub(super) fn parse(cell: &str) -> Result<Self, Fault> {
        // Watson and Crick are yeast's.
        match &*cell.to_ascii_lowercase() {
            "+" | "1" | "+1" | "1.0" | "plus" | "forward" | "f" | "w" => Ok(Self::Plus),
            "-" | "−" | "–" | "-1" | "−1" | "-1.0" | "minus" | "reverse" | "r" | "c" => {
                Ok(Self::Minus)
            }
            "*" | "?" | "0" => Ok(Self::Unknown),
            _ if is_missing(cell.as_bytes()) => Ok(Self::Unknown),
            _ => Err(Fault {
                cause: format!("'{}' is not a strand", excerpt(cell)),
                help: "write + or -, or 1 or -1",
            }),
        }
    }
}

/// The bases that something covers, counted from 1.
#[derive(Clone, Copy)]
pub(super) struct Extent {
    pub(super) first: u64,
    pub(super) last: u64,
    pub(super) strand: Strand,
}

impl Extent {
    /// BED counts its start from 0, and its end from 1.
    pub(super) fn of_bed(start: &str, end: &str, strand: Strand) -> Result<Option<Self>, Fault> {
        let Some((start, end)) = coordinate(start)?.zip(coordinate(end)?) else { return Ok(None) };
        if end < start {
            return Err(backwards(start, end));
        }
        let is_known = end > 0 && start < Position::LAST_BASE;
        Ok(is_known.then_some(Self { first: start + 1, last: end, strand }))
    }

    /// Counted from 1. A start beyond the end is on the minus strand, as in MatrixEQTL's files.
    pub(super) fn between(start: &str, end: &str, strand: Strand) -> Result<Option<Self>, Fault> {
        let [start, end] = [coordinate(start)?, coordinate(end)?];
        let Some((start, end)) = start.zip(end).filter(|&(start, end)| start.min(end) > 0) else {
            return Ok(None);
        };
        match strand {
            _ if start <= end => Ok(Some(Self { first: start, last: end, strand })),
            Strand::Plus => Err(backwards(start, end)),
            _ => Ok(Some(Self { first: end, last: start, strand: Strand::Minus })),
        }
    }

    pub(super) fn start_of_transcription(self) -> u64 {
        if self.strand == Strand::Minus { self.last } else { self.first }
    }
}

fn backwards(start: u64, end: u64) -> Fault {
    Fault {
        cause: format!("the end, {end}, lies before the start, {start}"),
        help: "put the lower number first, and give the strand as + or -",
    }
}

/// Whether a file's genes could lie at the wrong end, for want of strands.
#[derive(Default)]
pub(super) struct StrandsSeen {
    has_strand: bool,
    has_long_gene: bool,
}

impl StrandsSeen {
    pub(super) fn add(&mut self, extent: Extent) {
        self.has_strand |= extent.strand != Strand::Unknown;
        self.has_long_gene |= extent.last > extent.first + 1;
    }

    pub(super) fn warning(&self) -> Option<String> {
        (self.has_long_gene && !self.has_strand).then(|| {
            "it gives no strands, so every gene was placed at its lower end, where those on the \
             minus strand do not start"
                .to_owned()
        })
    }
}
