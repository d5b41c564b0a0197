//! The socket that workers dial, with mutual TLS in front of the service.

use std::collections::HashSet;
use std::io;
use std::net::{Ipv4Addr, SocketAddr, SocketAddrV6};
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::Duration;

use amcr_common::Broadcast;
use amcr_proto::wire::coordinator_server::CoordinatorServer;
use amcr_proto::{BroadcastId, Digest, FolderWriter, Key, LARGEST_FRAME, Publication};
use socket2::SockRef;
use tokio::net::{TcpListener, TcpSocket, TcpStream};
use tokio::runtime::Runtime;
use tokio::sync::{Semaphore, mpsc, oneshot, watch};
use tokio::task::JoinHandle;
use tokio::time::{sleep, timeout};
use tokio_rustls::TlsAcceptor;
use tokio_rustls::server::TlsStream;
use tokio_stream::wrappers::UnboundedReceiverStream;
use tonic::transport::Server;
use tracing::warn;

use crate::inbox::Inbox;
use crate::outcome::Traffic;
use crate::service::Service;

const BACKLOG: u32 = 1024;
const HANDSHAKE_TIMEOUT: Duration = Duration::from_secs(5);
/// Bounds what peers without the key can tie up.
const MOST_HANDSHAKES: usize = 256;
/// Bounds what peers with the key can.
const MOST_WORKERS: usize = 16_384;
/// How long the last orders get to reach the workers. Only a frozen one makes it take that long.
const FAREWELL: Duration = Duration::from_secs(2);

pub(crate) struct Listener {
    runtime: Runtime,
    server: JoinHandle<Result<(), tonic::transport::Error>>,
    stop: oneshot::Sender<()>,
    published: watch::Sender<Option<Arc<Publication>>>,
    shared_folder: Option<FolderWriter>,
    /// Every chunk so far.
    counted: HashSet<Digest>,
    traffic: Traffic,
    bytes_sent: Arc<AtomicU64>,
}

impl Listener {
    pub(crate) fn start(
        address: &str,
        key: &Key,
        shared_folder: Option<FolderWriter>,
        inbox: Inbox,
    ) -> io::Result<(Self, SocketAddr)> {
        let threads = std::thread::available_parallelism().map_or(1, |cores| cores.get().min(8));
        let runtime = tokio::runtime::Builder::new_multi_thread()
            .worker_threads(threads)
            .enable_all()
            .build()?;
        let socket = runtime.block_on(bind(address))?;
        let address = socket.local_addr()?;

        let (authenticated, connections) = mpsc::unbounded_channel();
        runtime.spawn(accept(socket, TlsAcceptor::from(key.server_config()), authenticated));
        let (published, subscription) = watch::channel(None);
        let (stop, stopped) = oneshot::channel();
        let places = Arc::new(Semaphore::new(MOST_WORKERS));
        let bytes_sent = Arc::<AtomicU64>::default();
        let service =
            Service { inbox, published: subscription, places, bytes_sent: Arc::clone(&bytes_sent) };
        let service = CoordinatorServer::new(service).max_decoding_message_size(LARGEST_FRAME);
        let server = Server::builder()
            .max_concurrent_streams(4)
            // The lease takes a silent worker's shards; this frees its socket.
            .http2_keepalive_interval(Some(Duration::from_secs(30)))
            .http2_keepalive_timeout(Some(Duration::from_secs(600)))
            .serve_with_incoming_shutdown(
                service,
                UnboundedReceiverStream::new(connections),
                async { _ = stopped.await },
            );
        let (server, counted, traffic) =
            (runtime.spawn(server), HashSet::new(), Traffic::default());
        let listener =
            Self { runtime, server, stop, published, shared_folder, counted, traffic, bytes_sent };
        Ok((listener, address))
    }

    /// Makes this the broadcast that workers can fetch.
    pub(crate) fn publish(&mut self, broadcast: &Arc<Broadcast>) -> BroadcastId {
        let publication = Publication::new(broadcast, self.published.borrow().as_ref());
        let unseen = publication.chunks().filter(|chunk| self.counted.insert(chunk.digest));
        self.traffic.size += unseen.map(|chunk| chunk.most_bytes as u64).sum::<u64>();
        self.published.send_replace(Some(Arc::clone(&publication)));
        if let Some(folder) = &mut self.shared_folder
            && let Err(cause) = folder.hold(&publication, &mut self.traffic.to_folder)
        {
            warn!(%cause, "cannot write to the shared folder; each worker will be sent the data");
            self.shared_folder = None;
        }
        publication.id()
    }

    pub(crate) fn traffic(&self) -> Traffic {
        Traffic { to_workers: self.bytes_sent.load(Ordering::Relaxed), ..self.traffic }
    }

    pub(crate) fn close(self) {
        drop(self.stop);
        let _ = self.runtime.block_on(async { timeout(FAREWELL, self.server).await });
    }
}

/// `[::]` takes IPv4 too whatever the system's default, and IPv4 alone where there is no IPv6.
async fn bind(address: &str) -> io::Result<TcpListener> {
    let Some(any) = address.parse().ok().filter(|own: &SocketAddrV6| own.ip().is_unspecified())
    else {
        return TcpListener::bind(address).await;
    };
    let Ok(socket) = TcpSocket::new_v6() else {
        return TcpListener::bind((Ipv4Addr::UNSPECIFIED, any.port())).await;
    };
    SockRef::from(&socket).set_only_v6(false)?;
    socket.set_reuseaddr(true)?;
    socket.bind(any.into())?;
    socket.listen(BACKLOG)
}

async fn accept(
    socket: TcpListener,
    tls: TlsAcceptor,
    authenticated: mpsc::UnboundedSender<io::Result<TlsStream<TcpStream>>>,
) {
    let handshakes = Arc::new(Semaphore::new(MOST_HANDSHAKES));
    while let Ok(permit) = Arc::clone(&handshakes).acquire_owned().await {
        let (stream, peer) = match socket.accept().await {
            Ok(accepted) => accepted,
            Err(cause) => {
                warn!(%cause, "cannot accept a connection");
                sleep(Duration::from_secs(1)).await;
                continue;
            }
        };
        let (tls, authenticated) = (tls.clone(), authenticated.clone());
        tokio::spawn(async move {
            let _ = stream.set_nodelay(true);
            match timeout(HANDSHAKE_TIMEOUT, tls.accept(stream)).await {
                Ok(Ok(stream)) => _ = authenticated.send(Ok(stream)),
                Ok(Err(cause)) if cause.kind() == io::ErrorKind::InvalidData => {
                    warn!(%peer, "refused a peer that does not hold the job's key");
                }
                // A port scan or a health check.
                Ok(Err(_)) | Err(_) => {}
            }
            drop(permit);
        });
    }
}
