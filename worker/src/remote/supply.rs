//! Gets chunks of the broadcast: from the shared folder if they are there, or else from the
//! coordinator.

use std::path::PathBuf;

use amcr_proto::wire::FetchRequest;
use amcr_proto::wire::coordinator_client::CoordinatorClient;
use amcr_proto::{Assembler, Chunk, Verified, read_shared};
use tonic::transport::Channel;
use tracing::warn;

use super::errors::SessionError;

pub(super) type Client = CoordinatorClient<Channel>;

pub(super) struct Supply {
    shared_folder: Option<PathBuf>,
    has_warned: bool,
}

impl Supply {
    pub(super) fn new(shared_folder: Option<PathBuf>) -> Self {
        Self { shared_folder, has_warned: false }
    }

    pub(super) async fn one(
        &mut self,
        client: &mut Client,
        chunk: Chunk,
    ) -> Result<Verified, SessionError> {
        self.some(client, &[chunk]).await?.pop().ok_or_else(SessionError::closed)
    }

    /// In the order in which they are asked for.
    pub(super) async fn some(
        &mut self,
        client: &mut Client,
        chunks: &[Chunk],
    ) -> Result<Vec<Verified>, SessionError> {
        let (mut found, mut lacking, mut cause) = (Vec::new(), Vec::new(), None);
        for &chunk in chunks {
            let shared = match self.shared_folder.clone() {
                // Heartbeats go on while the file system is slow.
                Some(folder) => {
                    tokio::task::spawn_blocking(move || read_shared(&folder, chunk)).await.ok()
                }
                None => None,
            };
            let shared = shared.and_then(|read| read.map_err(|error| cause = Some(error)).ok());
            lacking.extend(shared.is_none().then_some(chunk));
            found.push(shared);
        }
        let mut fetched = fetch(client, &lacking).await?.into_iter();
        // Only now is it known that the job has not merely moved on.
        if let Some(cause) = cause.filter(|_| !std::mem::replace(&mut self.has_warned, true)) {
            warn!(%cause, "a chunk in the shared folder is of no use, so the coordinator sends it");
        }
        Ok(found.into_iter().filter_map(|shared| shared.or_else(|| fetched.next())).collect())
    }
}

async fn fetch(client: &mut Client, chunks: &[Chunk]) -> Result<Vec<Verified>, SessionError> {
    let mut fetched = Vec::new();
    if chunks.is_empty() {
        return Ok(fetched);
    }
    let digests = chunks.iter().map(|chunk| chunk.digest.to_vec()).collect();
    let mut frames = client.fetch(FetchRequest { digests }).await?.into_inner();
    for chunk in chunks {
        let mut assembler = Assembler::with_limit(chunk.most_bytes);
        let bytes = loop {
            let frame = frames.message().await?.ok_or_else(SessionError::closed)?;
            if let Some(bytes) = assembler.push(frame)? {
                break bytes;
            }
        };
        fetched.push(chunk.verify(bytes.into())?);
    }
    Ok(fetched)
}
