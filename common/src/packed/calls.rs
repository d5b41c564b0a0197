//! Calls at two bits each.
//!
//! They come in chunks of 128. Byte b of a chunk holds its samples b, b + 32, b + 64 and b + 96, so
//! one shift of a vector gives 32 neighbouring samples.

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

#[inline(always)]
pub(crate) fn unpack(bytes: &[u8; CHUNK_BYTES], calls: &mut [u8; CHUNK]) {
    for (k, quarter) in calls.as_chunks_mut::<CHUNK_BYTES>().0.iter_mut().enumerate() {
        for (call, byte) in quarter.iter_mut().zip(bytes) {
            *call = byte >> (2 * k) & 3;
        }
    }
}

/// Appends the samples whose call is missing, in no particular order.
#[inline(always)]
pub(crate) fn find_missing(chunks: &[[u8; CHUNK_BYTES]], samples: usize, found: &mut Vec<u32>) {
    for (at, &word) in chunks.as_flattened().as_chunks::<8>().0.iter().enumerate() {
        let word = u64::from_le_bytes(word);
        let mut missing = word & word >> 1 & 0x5555_5555_5555_5555;
        while missing != 0 {
            let bit = missing.trailing_zeros() as usize;
            missing &= missing - 1;
            let sample = at / 4 * CHUNK + bit % 8 / 2 * CHUNK_BYTES + at % 4 * 8 + bit / 8;
            found.extend((sample < samples).then_some(sample as u32));
        }
    }
}
