//! Opens a connection to whichever of the coordinator's addresses answers.

use std::net::SocketAddr;
use std::time::Duration;

use amcr_proto::Key;
use tokio::net::lookup_host;
use tokio::task::JoinSet;
use tokio::time::timeout;
use tonic::transport::{Channel, Endpoint};

use super::errors::{SessionError, WorkerError};

/// An address that drops packets, or whose coordinator is frozen, holds up the next for this long.
const HEAD_START: Duration = Duration::from_millis(300);

/// `coordinator` is `HOST:PORT`. It goes on while any address may still answer, so the caller sets
/// a time limit.
pub(super) async fn dial(coordinator: &str, key: &Key) -> Result<Channel, SessionError> {
    let found = lookup_host(coordinator).await;
    let mut addresses = found.map_err(|cause| SessionError::Lost(cause.to_string()))?;
    let (mut attempts, mut failure) = (JoinSet::new(), SessionError::Lost("no address".to_owned()));
    loop {
        let ended = match addresses.next() {
            Some(address) => {
                let endpoint = endpoint(address, key).map_err(SessionError::Fatal)?;
                attempts.spawn(async move { endpoint.connect().await });
                let Ok(ended) = timeout(HEAD_START, attempts.join_next()).await else { continue };
                ended
            }
            None => attempts.join_next().await,
        };
        match ended {
            None => return Err(failure),
            Some(Ok(Ok(channel))) => return Ok(channel),
            Some(Ok(Err(error))) if !matches!(failure, SessionError::Fatal(_)) => {
                failure = SessionError::of_handshake(&error);
            }
            Some(_) => {}
        }
    }
}

fn endpoint(address: SocketAddr, key: &Key) -> Result<Endpoint, WorkerError> {
    Ok(Endpoint::from_shared(format!("https://{address}"))
        .map_err(|_| WorkerError::Address)?
        .tls_config(key.client_config())
        .map_err(|error| WorkerError::Start(error.to_string()))?
        .tcp_nodelay(true)
        // Finds out a coordinator that is frozen or cut off, which closes no connection.
        .http2_keep_alive_interval(Duration::from_secs(5))
        .keep_alive_timeout(Duration::from_secs(15))
        // Orders lie unread during a fetch, and must not use up the window that the fetch needs.
        .initial_stream_window_size(4 << 20)
        .initial_connection_window_size(16 << 20))
}
