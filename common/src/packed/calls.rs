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
