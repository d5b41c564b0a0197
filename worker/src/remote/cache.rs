//! The last broadcast, kept across shards and connections.

use std::sync::Arc;

use amcr_common::{Broadcast, Dataset};
use amcr_proto::wire::coordinator_client::CoordinatorClient;
use amcr_proto::wire::{FetchRequest, Frame};
use amcr_proto::{Assembler, BroadcastId, DataId, DataReceiver, Digest, decode_beta};
use tonic::Streaming;
use tonic::transport::Channel;

use super::errors::SessionError;

pub(super) type Client = CoordinatorClient<Channel>;

#[derive(Default)]
pub(super) struct Cache {
    data: Option<(DataId, Arc<Dataset>)>,
    broadcast: Option<(BroadcastId, Arc<Broadcast>)>,
}

impl Cache {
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
                fetch_beta(client, data, id.beta).await?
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
            None => fetch_data(client, id).await?,
        };
        self.data = Some((id, Arc::clone(&data)));
        Ok(data)
    }
}

async fn fetch(client: &mut Client, digest: Digest) -> Result<Streaming<Frame>, SessionError> {
    Ok(client.fetch(FetchRequest { digest: digest.to_vec() }).await?.into_inner())
}

async fn fetch_data(client: &mut Client, id: DataId) -> Result<Arc<Dataset>, SessionError> {
    let (mut frames, mut receiver) = (fetch(client, id.digest).await?, DataReceiver::new(id));
    while let Some(frame) = frames.message().await? {
        receiver.push(&frame);
        if !frame.more {
            return Ok(receiver.finish()?);
        }
    }
    Err(SessionError::closed())
}

async fn fetch_beta(
    client: &mut Client,
    data: Arc<Dataset>,
    digest: Digest,
) -> Result<Arc<Broadcast>, SessionError> {
    // A column has at most one entry a sample, and an entry takes at most 13 bytes.
    let limit = 64 + 13 * data.q() * (1 + data.responses.samples());
    let (mut frames, mut assembler) = (fetch(client, digest).await?, Assembler::with_limit(limit));
    while let Some(frame) = frames.message().await? {
        if let Some(bytes) = assembler.push(frame)? {
            return Ok(decode_beta(data, digest, &bytes)?);
        }
    }
    Err(SessionError::closed())
}
