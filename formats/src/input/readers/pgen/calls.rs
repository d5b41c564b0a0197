//! A variant's calls, and the ways in which a record compresses them.

use amcr_common::packed::MISSING_CALL;

use super::cursor::{Cursor, Fault};

// The format's codes are those of the store: the number of ALT alleles, or 3 for a missing call.
const _: () = assert!(MISSING_CALL == 3);

/// The numbers that each byte packs, the first in its lowest bits.
static FOUR_CALLS: [[u8; 4]; 256] = unpacked();
static EIGHT_BITS: [[u8; 8]; 256] = unpacked();

const fn unpacked<const COUNT: usize>() -> [[u8; COUNT]; 256] {
    let (mut table, bits, mut at) = ([[0; COUNT]; 256], 8 / COUNT, 0);
    while at < 256 * COUNT {
        let (byte, place) = (at / COUNT, at % COUNT);
        table[byte][place] = (byte >> (bits * place) & ((1 << bits) - 1)) as u8;
        at += 1;
    }
    table
}

/// Whether a record of this type lists only how it differs from the latest one that does not.
pub(super) fn refers_back(record_type: u8) -> bool {
    matches!(record_type & 7, 2 | 3)
}

/// Reads the first track of a record into a byte a sample. If the record [`refers_back`], `calls`
/// must hold the earlier ones.
pub(super) fn read(record_type: u8, cursor: &mut Cursor, calls: &mut [u8]) -> Result<(), Fault> {
    let form = record_type & 7;
    match form {
        0 => return unpack(cursor, &FOUR_CALLS, calls),
        1 => read_two_commonest(cursor, calls)?,
        2 | 3 => {}
        5 => return Err(cursor.fault("the record is of an unknown type")),
        _ => calls.fill(form & 3),
    }
    cursor.calls(|sample, call| calls[sample] = call)?;
    if form == 3 {
        // The two homozygotes change places.
        calls.iter_mut().for_each(|call| *call ^= (!*call & 1) << 1);
    }
    Ok(())
}

/// A bit a sample chooses between them.
fn read_two_commonest(cursor: &mut Cursor, calls: &mut [u8]) -> Result<(), Fault> {
    let unknown = cursor.fault("the record names an unknown pair of calls");
    let pair @ (1 | 2 | 3 | 5 | 6 | 9) = cursor.byte()? else { return Err(unknown) };
    let (lower, difference) = (pair >> 2, pair & 3);
    unpack(cursor, &EIGHT_BITS, calls)?;
    calls.iter_mut().for_each(|call| *call = lower + difference * *call);
    Ok(())
}

fn unpack<const COUNT: usize>(
    cursor: &mut Cursor,
    by_byte: &[[u8; COUNT]; 256],
    numbers: &mut [u8],
) -> Result<(), Fault> {
    let bytes = cursor.take(numbers.len().div_ceil(COUNT))?;
    let (whole, rest) = numbers.as_chunks_mut();
    whole.iter_mut().zip(bytes).for_each(|(some, &byte)| *some = by_byte[usize::from(byte)]);
    if let Some(&last) = bytes.get(whole.len()) {
        rest.copy_from_slice(&by_byte[usize::from(last)][..rest.len()]);
    }
    Ok(())
}
