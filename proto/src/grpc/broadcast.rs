//! The broadcast on the wire: X and Y with their windows, and B, each named and checked by its digest.

use std::sync::Arc;

use amcr_common::sharding::{decode, encode};
use amcr_common::{Broadcast, Columns, Dataset, Variables, Windows};
use bytes::Bytes;

use super::error::ProtocolError;
use super::frames::{FRAME_DATA, frames};
use super::wire::Frame;
use crate::messages::{BroadcastId, DataId, Digest};

/// A broadcast, ready to be fetched.
pub struct Publication {
    id: BroadcastId,
    broadcast: Arc<Broadcast>,
    beta: Bytes,
}

impl Publication {
    /// Whatever `previous` shares with the broadcast is not hashed again.
    pub fn new(broadcast: &Arc<Broadcast>, previous: Option<&Arc<Self>>) -> Arc<Self> {
        let data = broadcast.data();
        let data_id = match previous {
            Some(previous) if Arc::ptr_eq(&previous.broadcast, broadcast) => {
                return Arc::clone(previous);
            }
            Some(previous) if Arc::ptr_eq(previous.broadcast.data(), data) => previous.id.data,
            _ => {
                let mut hasher = blake3::Hasher::new();
                data_frames(Arc::clone(data)).for_each(|frame| _ = hasher.update(&frame.data));
                let [samples, p, q, n] =
                    [data.responses.samples(), data.p(), data.q(), data.n].map(|size| size as u32);
                let held_out = data.responses.held_out_samples() as u32;
                DataId { digest: hasher.finalize().into(), samples, held_out, p, q, n }
            }
        };
        let beta = Bytes::from(encode(&broadcast.beta()));
        let id = BroadcastId { data: data_id, beta: blake3::hash(&beta).into() };
        Arc::new(Self { id, broadcast: Arc::clone(broadcast), beta })
    }

    pub fn id(&self) -> BroadcastId {
        self.id
    }

    /// The part with this digest, encoded as it is sent.
    pub fn fetch(&self, digest: &[u8]) -> Option<Box<dyn Iterator<Item = Frame> + Send>> {
        if digest == self.id.data.digest {
            Some(Box::new(data_frames(Arc::clone(self.broadcast.data()))))
        } else if digest == self.id.beta {
            Some(Box::new(frames(self.beta.clone())))
        } else {
            None
        }
    }
}

/// A frame's worth of whole variables at a time, so that no second copy of the data is held.
fn data_frames(data: Arc<Dataset>) -> impl Iterator<Item = Frame> + Send {
    let (p, count, samples) = (data.p(), data.p() + data.q(), data.responses.samples());
    let held_out = data.responses.held_out_samples();
    let record_bytes = record_bytes(samples + held_out);
    let per_batch = (FRAME_DATA / record_bytes).max(1);
    (0..count).step_by(per_batch).flat_map(move |first| {
        let end = count.min(first + per_batch);
        let mut bytes = Vec::with_capacity((end - first) * record_bytes);
        for index in first..end {
            let (variables, j): (&dyn Columns, _) =
                if index < p { (&*data.covariates, index) } else { (&data.responses, index - p) };
            bytes.extend(variables.lengths()[j].to_le_bytes());
            for values in [&variables.unit(j)[..samples], &variables.held_out(j)[..held_out]] {
                bytes.extend(values.iter().flat_map(|value| value.to_le_bytes()));
            }
        }
        if end == count {
            bytes.extend(encode(&data.windows));
        }
        frames(bytes).map(move |frame| Frame { more: frame.more || end < count, ..frame })
    })
}

fn record_bytes(samples: usize) -> usize {
    (1 + samples) * size_of::<f64>()
}

/// Builds the dataset as its frames arrive.
pub struct DataReceiver {
    id: DataId,
    covariates: Variables,
    responses: Variables,
    hasher: blake3::Hasher,
    unread: Vec<u8>,
}

impl DataReceiver {
    pub fn new(id: DataId) -> Self {
        let room = |count: u32| {
            Variables::with_capacity(id.samples as usize, count as usize)
                .holding_out(id.held_out as usize)
        };
        Self {
            id,
            covariates: room(id.p),
            responses: room(id.q),
            hasher: blake3::Hasher::new(),
            unread: Vec::new(),
        }
    }

    pub fn push(&mut self, frame: &Frame) {
        self.hasher.update(&frame.data);
        self.unread.extend_from_slice(&frame.data);
        let wanted = self.id.p as usize + self.id.q as usize
            - self.covariates.count()
            - self.responses.count();
        let record_bytes = record_bytes(self.id.samples as usize + self.id.held_out as usize);
        // What follows the last variable is the windows.
        let records = self.unread.chunks_exact(record_bytes).take(wanted);
        let read = records.len() * record_bytes;
        for record in records {
            let variables = match self.covariates.count() < self.id.p as usize {
                true => &mut self.covariates,
                false => &mut self.responses,
            };
            let values = record.as_chunks().0;
            variables.push_unit(
                f64::from_le_bytes(values[0]),
                values[1..].iter().copied().map(f64::from_le_bytes),
            );
        }
        self.unread.drain(..read);
    }

    pub fn finish(self) -> Result<Arc<Dataset>, ProtocolError> {
        let (p, q) = (self.id.p as usize, self.id.q as usize);
        if self.responses.count() != q || self.hasher.finalize() != self.id.digest {
            return Err(ProtocolError::Digest);
        }
        let windows = decode::<Option<Windows>>(&self.unread)
            .filter(|windows| windows.iter().all(|windows| windows.fit(p, q)))
            .ok_or(ProtocolError::Malformed("the windows do not fit the data"))?;
        let (covariates, n) = (Box::new(self.covariates), self.id.n as usize);
        Ok(Arc::new(Dataset { covariates, responses: self.responses, n, windows }))
    }
}

pub fn decode_beta(
    data: Arc<Dataset>,
    digest: Digest,
    bytes: &[u8],
) -> Result<Arc<Broadcast>, ProtocolError> {
    if blake3::hash(bytes) != digest {
        return Err(ProtocolError::Digest);
    }
    decode(bytes)
        .and_then(|beta| Broadcast::checked(data, beta))
        .ok_or(ProtocolError::Malformed("B does not fit the data"))
}

#[cfg(test)]
mod tests {
    use amcr_common::{Entry, Prepared};
    use ndarray::Array2;
    use prost::Message;

    use super::*;
    use crate::LARGEST_FRAME;

    fn publication(samples: usize, q: usize) -> Arc<Publication> {
        let values =
            |count| Array2::from_shape_fn((count, samples), |(j, i)| ((i * (j + 2)) as f64).sin());
        let prepared = Prepared::new(values(3).view(), values(q).view()).unwrap();
        let beta = vec![vec![Entry { index: 2, value: 0.5 }]; q];
        Publication::new(&Broadcast::checked(Arc::clone(prepared.data()), beta).unwrap(), None)
    }

    fn receive(id: DataId, frames: &[Frame]) -> Result<Arc<Dataset>, ProtocolError> {
        let mut receiver = DataReceiver::new(id);
        frames.iter().for_each(|frame| receiver.push(frame));
        receiver.finish()
    }

    #[test]
    fn data_arrives_exactly_whether_a_frame_holds_many_variables_or_part_of_one() {
        for (samples, q) in [(101, 3000), (200_000, 2)] {
            let sent = publication(samples, q);
            let frames: Vec<_> = sent.fetch(&sent.id.data.digest).unwrap().collect();
            assert!(
                frames.len() > 2 && frames.iter().all(|frame| frame.encoded_len() <= LARGEST_FRAME)
            );
            let received =
                decode_beta(receive(sent.id.data, &frames).unwrap(), sent.id.beta, &sent.beta)
                    .unwrap();
            assert_eq!(Publication::new(&received, None).id, sent.id);
        }
    }

    #[test]
    fn a_broadcast_that_is_damaged_short_or_long_is_refused() {
        let sent = publication(20, 4);
        let whole = sent.fetch(&sent.id.data.digest).unwrap().next().unwrap().data.to_vec();
        let mut flipped = whole.clone();
        flipped[100] ^= 1;
        for bytes in [flipped, whole[..whole.len() - 1].to_vec(), whole.repeat(2)] {
            assert_eq!(
                receive(sent.id.data, &frames(bytes).collect::<Vec<_>>()).err(),
                Some(ProtocolError::Digest)
            );
        }
        let data = Arc::clone(sent.broadcast.data());
        assert_eq!(
            decode_beta(data, sent.id.beta, &sent.beta[1..]).err(),
            Some(ProtocolError::Digest)
        );
    }
}
