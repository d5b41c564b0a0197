//! One variable: a byte that names its coding, and then its values.

use pulp::{Simd, with_simd};

use super::calls::{self, CHUNK, CHUNK_BYTES, MISSING_CALL};
use crate::kernels::arch;

/// A value is a whole number of steps, of which so many make 1. The largest number is missing.
#[derive(Clone, Copy, PartialEq)]
enum Coding {
    Calls,
    Bytes(f64),
    /// Whole numbers, as with the codes −1, 0 and 1, or −9 for a missing call. The least is missing.
    SignedBytes,
    Shorts(f64),
    Longs(f64),
    Doubles,
}

/// From the narrowest. Text has two to six decimals, PGEN 14 bits, and BGEN mostly 8 or 16.
const CODINGS: [Coding; 11] = [
    Coding::Calls,
    Coding::Bytes(100.0),
    Coding::Bytes(1.0),
    Coding::SignedBytes,
    Coding::Shorts(1000.0),
    Coding::Shorts(255.0),
    Coding::Shorts(16384.0),
    Coding::Shorts(10_000.0),
    Coding::Longs(65535.0),
    Coding::Longs(1e6),
    Coding::Doubles,
];

impl Coding {
    fn bytes(self, samples: usize) -> usize {
        match self {
            Self::Calls => samples.div_ceil(CHUNK) * CHUNK_BYTES,
            Self::Bytes(_) | Self::SignedBytes => samples,
            Self::Shorts(_) => 2 * samples,
            Self::Longs(_) => 4 * samples,
            Self::Doubles => 8 * samples,
        }
    }

    fn steps(self) -> f64 {
        match self {
            Self::Bytes(steps) | Self::Shorts(steps) | Self::Longs(steps) => steps,
            Self::Calls | Self::SignedBytes | Self::Doubles => 1.0,
        }
    }

    #[inline(always)]
    fn holds(self, values: &[f64]) -> bool {
        let (least, beyond) = match self {
            Self::Calls => (0.0, MISSING_CALL.into()),
            Self::Bytes(_) => (0.0, u8::MAX.into()),
            Self::SignedBytes => (-127.0, 128.0),
            Self::Shorts(_) => (0.0, u16::MAX.into()),
            Self::Longs(_) => (0.0, i32::MAX.into()),
            Self::Doubles => return true,
        };
        let steps = self.steps();
        for some in values.chunks(64) {
            // With no early exit, this runs on vectors.
            let mut holds = true;
            for &value in some {
                let whole = value * steps + SHIFT - SHIFT;
                holds &=
                    value.is_nan() | (whole >= least) & (whole < beyond) & (whole / steps == value);
            }
            if !holds {
                return false;
            }
        }
        true
    }
}

/// Adding this leaves the nearest integer in the low bits.
const SHIFT: f64 = (3_u64 << 51) as f64;

/// Appends the values in the narrowest coding that gives them back exactly.
#[with_simd(encode = arch())]
#[inline(always)]
pub(super) fn encode_with<'a, S: Simd>(_simd: S, values: &'a [f64], bytes: &'a mut Vec<u8>) {
    let mut number = 0;
    while !CODINGS[number].holds(values) {
        number += 1;
    }
    bytes.push(number as u8);
    let steps = CODINGS[number].steps();
    let whole =
        |value: f64| if value.is_nan() { u64::MAX } else { (value * steps + SHIFT).to_bits() };
    match CODINGS[number] {
        Coding::Calls => {
            for some in values.chunks(CHUNK) {
                let mut calls = [0; CHUNK];
                calls.iter_mut().zip(some).for_each(|(call, &value)| *call = whole(value) as u8);
                calls::pack(&calls, bytes);
            }
        }
        Coding::Bytes(_) => append(bytes, values, |value| [whole(value) as u8]),
        Coding::SignedBytes => {
            append(bytes, values, |value| [if value.is_nan() { 0x80 } else { whole(value) as u8 }]);
        }
        Coding::Shorts(_) => append(bytes, values, |value| (whole(value) as u16).to_le_bytes()),
        Coding::Longs(_) => append(bytes, values, |value| (whole(value) as u32).to_le_bytes()),
        Coding::Doubles => append(bytes, values, f64::to_le_bytes),
    }
}

#[inline(always)]
fn append<const WIDTH: usize>(
    bytes: &mut Vec<u8>,
    values: &[f64],
    coded: impl Fn(f64) -> [u8; WIDTH],
) {
    let start = bytes.len();
    bytes.resize(start + WIDTH * values.len(), 0);
    for (word, &value) in bytes[start..].as_chunks_mut().0.iter_mut().zip(values) {
        *word = coded(value);
    }
}

pub(super) fn encode_calls(calls: &[u8], bytes: &mut Vec<u8>) {
    bytes.push(0);
    calls::pack(calls, bytes);
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Row<'a> {
    coding: Coding,
    values: &'a [u8],
}

impl<'a> Row<'a> {
    /// The one that the bytes start with, if they hold it whole.
    #[inline(always)]
    pub(super) fn first_of(bytes: &'a [u8], samples: usize) -> Option<Self> {
        let (&number, rest) = bytes.split_first()?;
        let coding = *CODINGS.get(usize::from(number))?;
        Some(Self { coding, values: rest.get(..coding.bytes(samples))? })
    }

    pub(super) fn bytes(self) -> usize {
        1 + self.values.len()
    }

    /// How many steps make 1.
    #[inline(always)]
    pub(crate) fn steps(self) -> f64 {
        self.coding.steps()
    }

    pub(super) fn is_narrow(self) -> bool {
        self.coding != Coding::Doubles
    }

    pub(super) fn has_signs(self) -> bool {
        matches!(self.coding, Coding::SignedBytes | Coding::Doubles)
    }

    #[inline(always)]
    pub(crate) fn calls(self) -> Option<&'a [[u8; CHUNK_BYTES]]> {
        matches!(self.coding, Coding::Calls).then(|| self.values.as_chunks().0)
    }

    /// Fills `out` with a function of each sample's number of steps. The first sample is a multiple
    /// of [`CHUNK`].
    #[inline(always)]
    pub(crate) fn write<T: Copy>(
        self,
        first: usize,
        out: &mut [T],
        missing: T,
        of: impl Fn(f64) -> T,
    ) {
        #[inline(always)]
        fn each<const WIDTH: usize, T>(bytes: &[u8], out: &mut [T], of: impl Fn([u8; WIDTH]) -> T) {
            for (out, &word) in out.iter_mut().zip(bytes.as_chunks().0) {
                *out = of(word);
            }
        }
        // Both sides are worked out, so that the choice needs no branch.
        let or_missing = |steps: f64, is_missing: bool| {
            let value = of(steps);
            if is_missing { missing } else { value }
        };
        let bytes = &self.values[self.coding.bytes(first)..];
        match self.coding {
            Coding::Calls => {
                for (out, &chunk) in out.chunks_mut(CHUNK).zip(bytes.as_chunks().0) {
                    let calls = calls::unpack(chunk);
                    let of = |[call]: [u8; 1]| or_missing(call.into(), call == MISSING_CALL);
                    // In pieces of a known length, or much of a last chunk would go one by one.
                    let (pieces, rest) = out.as_chunks_mut::<16>();
                    for (piece, calls) in pieces.iter_mut().zip(calls.as_chunks::<16>().0) {
                        each(calls, piece, of);
                    }
                    each(&calls[16 * pieces.len()..], rest, of);
                }
            }
            Coding::Bytes(_) => each(bytes, out, |[byte]| or_missing(byte.into(), byte == u8::MAX)),
            Coding::SignedBytes => {
                each(bytes, out, |[byte]| or_missing(byte.cast_signed().into(), byte == 0x80));
            }
            Coding::Shorts(_) => each(bytes, out, |word| {
                let steps = u16::from_le_bytes(word);
                or_missing(steps.into(), steps == u16::MAX)
            }),
            Coding::Longs(_) => each(bytes, out, |word| {
                let steps = i32::from_le_bytes(word);
                or_missing(steps.into(), steps < 0)
            }),
            Coding::Doubles => each(bytes, out, |word| {
                let value = f64::from_le_bytes(word);
                or_missing(value, value.is_nan())
            }),
        }
    }

    pub(super) fn value(self, sample: usize) -> f64 {
        let mut value = [0.0];
        let own = match self.calls() {
            Some(chunks) => {
                let (byte, quarter) = (sample % CHUNK_BYTES, sample % CHUNK / CHUNK_BYTES);
                let call = chunks[sample / CHUNK][byte] >> (2 * quarter) & 3;
                return if call == MISSING_CALL { f64::NAN } else { call.into() };
            }
            None => Self { values: &self.values[self.coding.bytes(sample)..], ..self },
        };
        own.write(0, &mut value, f64::NAN, |steps| steps / self.steps());
        value[0]
    }
}

/// NaN is missing.
#[with_simd(decode = arch())]
#[inline(always)]
pub(super) fn decode_with<'a, S: Simd>(_simd: S, row: Row<'a>, values: &'a mut [f64]) {
    match row.steps() {
        1.0 => row.write(0, values, f64::NAN, |value| value),
        steps => row.write(0, values, f64::NAN, |value| value / steps),
    }
}
