//! zstd: any number of frames, each compared with its checksum and its stated size.

use std::io::{self, BufRead, ErrorKind, Read};

use ruzstd::decoding::errors::{FrameDecoderError, ReadFrameHeaderError};
use ruzstd::decoding::{BlockDecodingStrategy, FrameDecoder};

use crate::input::limits::LARGEST_WINDOW;

pub(super) struct Frames<R> {
    content: R,
    /// `None` between frames.
    frame: Option<FrameDecoder>,
    /// The bytes that this frame has given.
    given: u64,
}

impl<R: BufRead> Frames<R> {
    pub(super) fn new(content: R) -> Self {
        Self { content, frame: None, given: 0 }
    }

    /// `None` for a skippable frame.
    fn start_frame(&mut self) -> io::Result<Option<FrameDecoder>> {
        // A new decoder grows with the data. One that is used again reserves what the header claims.
        let mut frame = FrameDecoder::new();
        frame.set_max_window_size(LARGEST_WINDOW);
        match frame.init(&mut self.content) {
            Ok(()) => Ok(Some(frame)),
            Err(FrameDecoderError::ReadFrameHeaderError(ReadFrameHeaderError::SkipFrame {
                length,
                ..
            })) => {
                let mut skipped = self.content.by_ref().take(length.into());
                io::copy(&mut skipped, &mut io::sink())?;
                if skipped.limit() == 0 { Ok(None) } else { Err(ErrorKind::UnexpectedEof.into()) }
            }
            Err(cause) => Err(as_io_error(cause, &mut self.content)),
        }
    }
}

impl<R: BufRead> Read for Frames<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        loop {
            let Some(frame) = &mut self.frame else {
                if self.content.fill_buf()?.is_empty() {
                    return Ok(0);
                }
                (self.frame, self.given) = (self.start_frame()?, 0);
                continue;
            };
            if frame.can_collect() > 0 {
                let count = frame.read(buffer)?;
                self.given += count as u64;
                return Ok(count);
            }
            if !frame.is_finished() {
                frame
                    .decode_blocks(&mut self.content, BlockDecodingStrategy::UptoBlocks(1))
                    .map_err(|cause| as_io_error(cause, &mut self.content))?;
                continue;
            }
            // A frame may go without either, and then its size is given as 0.
            let checksum = frame.get_checksum_from_data();
            if checksum.is_some() && checksum != frame.get_calculated_checksum()
                || ![0, self.given].contains(&frame.content_size())
            {
                return Err(ErrorKind::InvalidData.into());
            }
            self.frame = None;
        }
    }
}

fn as_io_error(cause: FrameDecoderError, rest: &mut impl BufRead) -> io::Error {
    match (cause, rest.fill_buf()) {
        (FrameDecoderError::WindowSizeTooBig { .. }, _) => ErrorKind::OutOfMemory.into(),
        (_, Err(cause)) => cause,
        (_, Ok([])) => ErrorKind::UnexpectedEof.into(),
        _ => ErrorKind::InvalidData.into(),
    }
}
