//! Calls at two bits each.
//!
//! They come in chunks of 128. Byte b of a chunk holds its samples b, b + 32, b + 64 and b + 96, so
//! one shift of a vector gives 32 neighbouring samples.

use bytemuck::cast;

/// The other codes are the copies themselves.
pub const MISSING_CALL: u8 = 3;
pub(crate) const CHUNK: usize = 128;
pub(super) const CHUNK_BYTES: usize = CHUNK / 4;

pub(super) fn pack(calls: &[u8], bytes: &mut Vec<u8>) {
    let (chunks, rest) = calls.as_chunks::<CHUNK>();
    let mut last = [0; CHUNK];
    last[..rest.len()].copy_from_slice(rest);
    for chunk in chunks.iter().chain((!rest.is_empty()).then_some(&last)) {
        let byte = |b| (0..4).fold(0, |byte, k| byte | (chunk[b + k * CHUNK_BYTES] & 3) << (2 * k));
        bytes.extend(std::array::from_fn::<u8, CHUNK_BYTES, _>(byte));
    }
}

/// In words and by value, which is what the compiler turns into vector instructions.
#[inline(always)]
pub(crate) fn unpack(bytes: [u8; CHUNK_BYTES]) -> [u8; CHUNK] {
    let (words, mut quarters) = (cast::<_, [u64; 4]>(bytes), [[0; 4]; 4]);
    for (k, quarter) in quarters.iter_mut().enumerate() {
        for (calls, word) in quarter.iter_mut().zip(words) {
            *calls = word >> (2 * k) & 0x0303_0303_0303_0303;
        }
    }
    cast(quarters)
}

/// With 0 for each missing call, and whether there was any.
#[inline(always)]
pub(crate) fn without_gaps(bytes: [u8; CHUNK_BYTES]) -> ([u8; CHUNK_BYTES], bool) {
    let (mut words, mut any) = (cast::<_, [u64; 4]>(bytes), 0);
    for word in &mut words {
        let missing = missing_in(*word);
        *word &= !(missing | missing << 1);
        any |= missing;
    }
    (cast(words), any != 0)
}

/// The low bit of each missing call.
#[inline(always)]
fn missing_in(word: u64) -> u64 {
    word & word >> 1 & 0x5555_5555_5555_5555
}

/// Appends the samples whose call is missing, in no particular order.
#[inline(always)]
pub(crate) fn find_missing(chunks: &[[u8; CHUNK_BYTES]], samples: usize, found: &mut Vec<u32>) {
    for (at, &word) in chunks.as_flattened().as_chunks::<8>().0.iter().enumerate() {
        let mut missing = missing_in(u64::from_le_bytes(word));
        while missing != 0 {
            let bit = missing.trailing_zeros() as usize;
            missing &= missing - 1;
            let sample = at / 4 * CHUNK + bit % 8 / 2 * CHUNK_BYTES + at % 4 * 8 + bit / 8;
            found.extend((sample < samples).then_some(sample as u32));
        }
    }
}
