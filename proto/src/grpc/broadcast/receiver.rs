//! The worker's side: builds the dataset as its chunks arrive.

use std::collections::VecDeque;
use std::sync::Arc;

use amcr_common::packed::Packed;
use amcr_common::sharding::decode;
use amcr_common::{Broadcast, Columns, Dataset, Genotypes, Variables, Windows};

use super::chunk::{Chunk, Manifest, Part, Verified, record_bytes};
use crate::grpc::error::ProtocolError::{self, Malformed};
use crate::messages::DataId;

const MISFIT: ProtocolError = Malformed("the chunks of the data do not fit together");

/// The packed genotypes that a worker last received, which later datasets of the job share.
#[derive(Default)]
pub struct HeldStore(Option<(Vec<Chunk>, Arc<Packed>)>);

pub struct DataReceiver<'a> {
    id: DataId,
    /// A chunk with no part is a slab.
    wanted: VecDeque<(Option<Part>, Chunk)>,
    is_packed: bool,
    held: &'a mut HeldStore,
    /// Unless it is held already.
    arriving: Option<(Vec<Chunk>, Packed)>,
    layout: Vec<u8>,
    covariates: Variables,
    responses: Variables,
    windows: Vec<u8>,
}

impl<'a> DataReceiver<'a> {
    pub fn new(
        id: DataId,
        manifest: &Verified,
        held: &'a mut HeldStore,
    ) -> Result<Self, ProtocolError> {
        let Manifest { store, rest } = decode(&manifest.0).ok_or(MISFIT)?;
        let is_packed = store.is_some();
        let is_held = |(samples, slabs): &(usize, Vec<Chunk>)| {
            held.0.as_ref().is_some_and(|(own, store)| own == slabs && store.samples() == *samples)
        };
        let arriving = store.filter(|store| !is_held(store)).map(|(samples, slabs)| {
            // The old one goes first, to make room.
            held.0 = None;
            (slabs, Packed::new(samples))
        });
        let slabs = arriving.iter().flat_map(|(slabs, _)| slabs).map(|&chunk| (None, chunk));
        let room = |count: u32| {
            Variables::with_capacity(id.samples as usize, count as usize)
                .holding_out(id.held_out as usize)
        };
        Ok(Self {
            id,
            wanted: slabs
                .chain(rest.into_iter().map(|(part, chunk)| (Some(part), chunk)))
                .collect(),
            is_packed,
            held,
            arriving,
            layout: Vec::new(),
            covariates: room(if is_packed { 0 } else { id.p }),
            responses: room(id.q),
            windows: Vec::new(),
        })
    }

    /// The chunks that it still lacks, in the order in which it takes them.
    pub fn wanted(&self) -> impl Iterator<Item = Chunk> {
        self.wanted.iter().map(|&(_, chunk)| chunk)
    }

    pub fn push(&mut self, Verified(bytes): Verified) -> Result<(), ProtocolError> {
        match self.wanted.pop_front().ok_or(MISFIT)?.0 {
            None => self
                .arriving
                .as_mut()
                .and_then(|(_, store)| store.push_slab(bytes))
                .ok_or(MISFIT)?,
            Some(Part::Layout) => self.layout.extend(bytes),
            Some(Part::Variables) => self.push_variables(&bytes),
            Some(Part::Windows) => self.windows.extend(bytes),
        }
        Ok(())
    }

    fn push_variables(&mut self, bytes: &[u8]) {
        let values = self.id.samples as usize + self.id.held_out as usize;
        for record in bytes.chunks_exact(record_bytes(values)) {
            let variables = match self.is_packed || self.covariates.count() == self.id.p as usize {
                true => &mut self.responses,
                false => &mut self.covariates,
            };
            let values = record.as_chunks().0;
            variables.push_unit(
                f64::from_le_bytes(values[0]),
                values[1..].iter().copied().map(f64::from_le_bytes),
            );
        }
    }

    pub fn finish(self) -> Result<Arc<Dataset>, ProtocolError> {
        let Self { id, responses, held, .. } = self;
        let [samples, held_out, p, q, n] =
            [id.samples, id.held_out, id.p, id.q, id.n].map(|size| size as usize);
        if !self.wanted.is_empty() {
            return Err(MISFIT);
        }
        if let Some((slabs, store)) = self.arriving {
            held.0 = Some((slabs, Arc::new(store)));
        }
        let covariates: Box<dyn Columns> = match held.0.as_ref().filter(|_| self.is_packed) {
            Some((_, store)) => Genotypes::received(Arc::clone(store), &self.layout)
                .filter(|genotypes| genotypes.held_out_samples() == held_out)
                .map(Box::new)
                .ok_or(MISFIT)?,
            None => Box::new(self.covariates),
        };
        if [covariates.samples(), covariates.count(), responses.count()] != [samples, p, q] {
            return Err(MISFIT);
        }
        let windows = decode::<Option<Windows>>(&self.windows)
            .filter(|windows| windows.iter().all(|windows| windows.fit(p, q)))
            .ok_or(Malformed("the windows do not fit the data"))?;
        Ok(Arc::new(Dataset { covariates, responses, n, windows }))
    }
}

pub fn decode_beta(data: Arc<Dataset>, beta: &Verified) -> Result<Arc<Broadcast>, ProtocolError> {
    decode(&beta.0)
        .and_then(|beta| Broadcast::checked(data, beta))
        .ok_or(Malformed("B does not fit the data"))
}
