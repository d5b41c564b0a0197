//! The coordinator's side: a broadcast, ready to be fetched.

use std::collections::HashMap;
use std::ops::Range;
use std::sync::Arc;

use amcr_common::packed::Packed;
use amcr_common::sharding::encode;
use amcr_common::{Broadcast, Columns, Dataset};
use bytes::Bytes;

use super::chunk::{Chunk, Manifest, Part, record_bytes};
use crate::grpc::frames::FRAME_DATA;
use crate::messages::{BroadcastId, DataId, Digest};

pub struct Publication {
    id: BroadcastId,
    broadcast: Arc<Broadcast>,
    data: Arc<PublishedData>,
    beta: Bytes,
}

struct PublishedData {
    id: DataId,
    dataset: Arc<Dataset>,
    /// The last that any dataset had, since a later one may have it again.
    store: Option<(Arc<Packed>, Vec<Chunk>)>,
    chunks: HashMap<Digest, (Source, usize)>,
}

/// What is large is encoded only when it is asked for, so that no second copy of the data is held.
enum Source {
    Held(Bytes),
    Slab(usize),
    /// Of the covariates and then the responses.
    Variables(Range<usize>),
}

impl Publication {
    /// Whatever `previous` shares with the broadcast is not hashed again.
    pub fn new(broadcast: &Arc<Broadcast>, previous: Option<&Arc<Self>>) -> Arc<Self> {
        let data = match previous {
            Some(previous) if Arc::ptr_eq(&previous.broadcast, broadcast) => {
                return Arc::clone(previous);
            }
            Some(previous) if Arc::ptr_eq(&previous.data.dataset, broadcast.data()) => {
                Arc::clone(&previous.data)
            }
            _ => {
                let store = previous.and_then(|previous| previous.data.store.clone());
                Arc::new(PublishedData::new(broadcast.data(), store))
            }
        };
        let beta = Bytes::from(encode(&broadcast.beta()));
        let id = BroadcastId { data: data.id, beta: Chunk::of(&beta).digest };
        Arc::new(Self { id, broadcast: Arc::clone(broadcast), data, beta })
    }

    pub fn id(&self) -> BroadcastId {
        self.id
    }

    /// All that it has, with their exact sizes.
    pub fn chunks(&self) -> impl Iterator<Item = Chunk> {
        let of_data = self.data.chunks.iter().map(|(&digest, &(_, bytes))| (digest, bytes));
        (of_data.chain([(self.id.beta, self.beta.len())]))
            .map(|(digest, most_bytes)| Chunk { digest, most_bytes })
    }

    pub fn has(&self, digest: &Digest) -> bool {
        *digest == self.id.beta || self.data.chunks.contains_key(digest)
    }

    pub fn fetch(&self, digest: &Digest) -> Option<Bytes> {
        if *digest == self.id.beta {
            return Some(self.beta.clone());
        }
        Some(match &self.data.chunks.get(digest)?.0 {
            Source::Held(bytes) => bytes.clone(),
            Source::Slab(slab) => self.data.store.as_ref()?.0.slabs()[*slab].clone().into(),
            Source::Variables(indices) => records(&self.data.dataset, indices.clone()).into(),
        })
    }
}

impl PublishedData {
    fn new(dataset: &Arc<Dataset>, mut store: Option<(Arc<Packed>, Vec<Chunk>)>) -> Self {
        let (samples, held_out) =
            (dataset.responses.samples(), dataset.responses.held_out_samples());
        let (p, q) = (dataset.p(), dataset.q());
        let (mut manifest, mut parts) = (Manifest { store: None, rest: Vec::new() }, Vec::new());
        let mut first_dense = 0;
        if let Some((packed, layout)) = dataset.covariates.packed() {
            let slabs = match store.filter(|(known, _)| Arc::ptr_eq(known, packed)) {
                Some((_, slabs)) => slabs,
                None => packed.slabs().iter().map(|slab| Chunk::of(slab)).collect(),
            };
            manifest.store = Some((packed.samples(), slabs.clone()));
            (store, first_dense) = (Some((Arc::clone(packed), slabs)), p);
            parts.extend(pieces(Part::Layout, layout));
        }
        let at_once = (FRAME_DATA / record_bytes(samples + held_out)).max(1);
        for first in (first_dense..p + q).step_by(at_once) {
            let indices = first..(p + q).min(first + at_once);
            let chunk = Chunk::of(&records(dataset, indices.clone()));
            parts.push((Part::Variables, chunk, Source::Variables(indices)));
        }
        parts.extend(pieces(Part::Windows, encode(&dataset.windows)));

        manifest.rest = parts.iter().map(|&(part, chunk, _)| (part, chunk)).collect();
        let manifest = Bytes::from(encode(&manifest));
        let listed = Chunk::of(&manifest);
        let slabs = store.iter().flat_map(|(_, slabs)| slabs).enumerate();
        let chunks = (slabs.map(|(slab, &chunk)| (chunk, Source::Slab(slab))))
            .chain(parts.into_iter().map(|(_, chunk, source)| (chunk, source)))
            .chain([(listed, Source::Held(manifest))])
            .map(|(chunk, source)| (chunk.digest, (source, chunk.most_bytes)))
            .collect();
        let [samples, held_out, p, q, n] = [samples, held_out, p, q, dataset.n].map(|s| s as u32);
        let id = DataId { digest: listed.digest, samples, held_out, p, q, n };
        Self { id, dataset: Arc::clone(dataset), store, chunks }
    }
}

fn pieces(part: Part, bytes: Vec<u8>) -> impl Iterator<Item = (Part, Chunk, Source)> {
    let bytes = Bytes::from(bytes);
    (0..bytes.len()).step_by(FRAME_DATA).map(move |first| {
        let piece = bytes.slice(first..bytes.len().min(first + FRAME_DATA));
        (part, Chunk::of(&piece), Source::Held(piece))
    })
}

fn records(data: &Dataset, indices: Range<usize>) -> Vec<u8> {
    let (samples, held_out) = (data.responses.samples(), data.responses.held_out_samples());
    let mut bytes = Vec::with_capacity(indices.len() * record_bytes(samples + held_out));
    for index in indices {
        let (variables, j): (&dyn Columns, _) = match index.checked_sub(data.p()) {
            None => (&*data.covariates, index),
            Some(response) => (&data.responses, response),
        };
        bytes.extend(variables.lengths()[j].to_le_bytes());
        for values in [&variables.unit(j)[..samples], &variables.held_out(j)[..held_out]] {
            bytes.extend(values.iter().flat_map(|value| value.to_le_bytes()));
        }
    }
    bytes
}
