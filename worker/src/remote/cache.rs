//! The last broadcast, kept across shards and connections.

use std::sync::Arc;

use amcr_common::{Broadcast, Dataset};
use amcr_proto::{BroadcastId, Chunk, DataId, DataReceiver, HeldStore, decode_beta};

use super::errors::SessionError;
use super::supply::{Client, Supply};

/// In one request.
const CHUNKS_AT_ONCE: usize = 16;

pub(super) struct Cache {
    supply: Supply,
    store: HeldStore,
    data: Option<(DataId, Arc<Dataset>)>,
    broadcast: Option<(BroadcastId, Arc<Broadcast>)>,
}

impl Cache {
    pub(super) fn new(supply: Supply) -> Self {
        Self { supply, store: HeldStore::default(), data: None, broadcast: None }
    }

    /// Fetches whichever parts are not here. The old ones go first, to make room.
    pub(super) async fn broadcast(
        &mut self,
        client: &mut Client,
        id: BroadcastId,
    ) -> Result<Arc<Broadcast>, SessionError> {
        let broadcast = match self.broadcast.take().filter(|(held, _)| *held == id) {
            Some((_, broadcast)) => broadcast,
            None => {
                let data = self.data(client, id.data).await?;
                let beta = self.supply.one(client, Chunk::of_beta(id.beta, &data)).await?;
                decode_beta(data, &beta)?
            }
        };
        self.broadcast = Some((id, Arc::clone(&broadcast)));
        Ok(broadcast)
    }

    async fn data(
        &mut self,
        client: &mut Client,
        id: DataId,
    ) -> Result<Arc<Dataset>, SessionError> {
        let data = match self.data.take().filter(|(held, _)| *held == id) {
            Some((_, data)) => data,
            None => self.receive(client, id).await?,
        };
        self.data = Some((id, Arc::clone(&data)));
        Ok(data)
    }

    async fn receive(
        &mut self,
        client: &mut Client,
        id: DataId,
    ) -> Result<Arc<Dataset>, SessionError> {
        let manifest = self.supply.one(client, Chunk::of_manifest(id)).await?;
        let mut receiver = DataReceiver::new(id, &manifest, &mut self.store)?;
        let wanted: Vec<_> = receiver.wanted().collect();
        for some in wanted.chunks(CHUNKS_AT_ONCE) {
            for chunk in self.supply.some(client, some).await? {
                receiver.push(chunk)?;
            }
        }
        Ok(receiver.finish()?)
    }
}
