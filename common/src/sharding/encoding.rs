//! Stages, inputs and answers as bytes. These pass only between processes of one version.

use std::ops::Range;

use bincode::config::{Config, standard};
use serde::Serialize;
use serde::de::DeserializeOwned;

/// More than a worker can send.
const LONGEST: usize = 1 << 30;

/// One block of a task, as the coordinator and the network see it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Shard {
    /// The name of the stage.
    pub stage: String,
    pub responses: Range<usize>,
    /// The stage's parameters and the responses' inputs.
    pub request: Vec<u8>,
}

fn config() -> impl Config {
    standard().with_limit::<LONGEST>()
}

pub fn encode(value: &impl Serialize) -> Vec<u8> {
    bincode::serde::encode_to_vec(value, config()).expect("plain data can be written to memory")
}

/// `None` unless the bytes are exactly one such value.
pub fn decode<T: DeserializeOwned>(bytes: &[u8]) -> Option<T> {
    let (value, used) = bincode::serde::decode_from_slice(bytes, config()).ok()?;
    (used == bytes.len()).then_some(value)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::sparse::{Column, Entry};

    #[test]
    fn bytes_that_are_short_long_or_claim_a_huge_list_are_refused() {
        let columns = vec![vec![Entry { index: 70_000, value: -1e-300 }], Vec::new()];
        let bytes = encode(&columns);
        assert_eq!(decode(&bytes), Some(columns));
        let short = (0..bytes.len()).map(|length| bytes[..length].to_vec());
        for spoilt in short.chain([bytes.repeat(2), encode(&(u64::MAX / 2))]) {
            assert_eq!(decode::<Vec<Column>>(&spoilt), None);
        }
    }
}
