//! Messages of any size, as frames that gRPC will carry.

use bytes::{Bytes, BytesMut};

use super::error::ProtocolError;
use super::wire::Frame;

pub(crate) const FRAME_DATA: usize = 1 << 20;
/// The limit to give the gRPC decoder.
pub const LARGEST_FRAME: usize = FRAME_DATA + 64;

pub fn frames(message: impl Into<Bytes>) -> impl Iterator<Item = Frame> + Send + 'static {
    let mut rest = Some(message.into());
    std::iter::from_fn(move || {
        let mut data = rest.take()?;
        if data.len() > FRAME_DATA {
            rest = Some(data.split_off(FRAME_DATA));
        }
        Some(Frame { data, more: rest.is_some() })
    })
}

/// Joins frames back into messages.
pub struct Assembler {
    message: BytesMut,
    limit: usize,
}

impl Assembler {
    /// For orders and reports. The limit holds a block of responses with 100,000 non-zeros each.
    pub fn for_messages() -> Self {
        Self::with_limit(256 << 20)
    }

    pub fn with_limit(limit: usize) -> Self {
        Self { message: BytesMut::new(), limit }
    }

    /// The message, if this frame completes it.
    pub fn push(&mut self, frame: Frame) -> Result<Option<Bytes>, ProtocolError> {
        if frame.data.len() > self.limit - self.message.len() {
            return Err(ProtocolError::Malformed("it is too long"));
        }
        self.message.extend_from_slice(&frame.data);
        Ok((!frame.more).then(|| std::mem::take(&mut self.message).freeze()))
    }
}

#[cfg(test)]
mod tests {
    use prost::Message;

    use super::*;

    #[test]
    fn messages_of_any_size_cross_in_frames_that_the_decoder_accepts() {
        let mut assembler = Assembler::for_messages();
        for size in [0, 1, FRAME_DATA, FRAME_DATA + 1, 5 * FRAME_DATA] {
            let message: Vec<u8> = (0..size).map(|i| (i % 251) as u8).collect();
            let received: Vec<_> = frames(message.clone())
                .inspect(|frame| assert!(frame.encoded_len() <= LARGEST_FRAME))
                .filter_map(|frame| assembler.push(frame).unwrap())
                .collect();
            assert!(received == [message]);
        }
    }

    #[test]
    fn a_message_past_the_limit_is_refused_before_it_ends() {
        let mut assembler = Assembler::with_limit(2 * FRAME_DATA);
        let accepted =
            frames(vec![0; 9 * FRAME_DATA]).map_while(|frame| assembler.push(frame).ok());
        assert_eq!(accepted.count(), 2);
    }
}
