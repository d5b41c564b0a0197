//! Finds the coordinator, and finds it again when it is lost.

use std::path::PathBuf;
use std::time::Duration;

use amcr_common::cancellation::Cancellation;
use amcr_proto::{Hello, Key, Solve};
use tokio::time::{Instant, sleep, timeout};
use tonic::transport::Uri;
use tracing::{info, warn};

use super::cache::Cache;
use super::dial::dial;
use super::errors::{SessionError, WorkerError};
use super::session::Session;
use super::supply::Supply;
use crate::pool::Pool;

const SHORTEST_ATTEMPT: Duration = Duration::from_secs(3);
const LONGEST_ATTEMPT: Duration = Duration::from_secs(10);
/// Between attempts to connect. A coordinator whose job is over lingers for longer than this.
const LONGEST_PAUSE: Duration = Duration::from_secs(1);

pub struct Options<'a> {
    /// `HOST:PORT`
    pub coordinator: String,
    pub key: &'a Key,
    pub name: String,
    /// How long to go on without a coordinator.
    pub patience: Duration,
    /// Where to look for chunks of the broadcast first.
    pub shared_folder: Option<PathBuf>,
}

#[derive(Debug, PartialEq, Eq)]
pub enum Ending {
    JobDone,
    Stopped,
}

/// Works until the job is done, or until `stop` is cancelled, when it hands its shards back.
pub fn serve(options: &Options, pool: &Pool, stop: &Cancellation) -> Result<Ending, WorkerError> {
    Uri::try_from(format!("https://{}", options.coordinator)).map_err(|_| WorkerError::Address)?;
    let runtime = tokio::runtime::Builder::new_current_thread()
        .enable_all()
        .build()
        .map_err(|error| WorkerError::Start(error.to_string()))?;
    let ending = runtime.block_on(work_until_stopped(options, pool, stop));
    // A look-up of the coordinator's name may still be under way.
    runtime.shutdown_background();
    ending
}

async fn work_until_stopped(
    options: &Options<'_>,
    pool: &Pool,
    stop: &Cancellation,
) -> Result<Ending, WorkerError> {
    let stopped = async {
        while !stop.is_cancelled() {
            sleep(LONGEST_PAUSE / 20).await;
        }
    };
    let mut session = None;
    tokio::select! {
        done = work(options, pool, &mut session) => return done.map(|()| Ending::JobDone),
        () = stopped => {}
    }
    if let Some(session) = session {
        session.leave().await;
    }
    Ok(Ending::Stopped)
}

async fn work(
    options: &Options<'_>,
    pool: &Pool,
    current: &mut Option<Session>,
) -> Result<(), WorkerError> {
    let mut cache = Cache::new(Supply::new(options.shared_folder.clone()));
    loop {
        let session = current.insert(connect(options, pool).await?);
        info!(coordinator = %options.coordinator, threads = pool.threads(), "joined the job");
        match session.work(pool, &mut cache).await {
            Ok(()) => return Ok(()),
            Err(SessionError::Fatal(error)) => return Err(error),
            Err(SessionError::Lost(cause)) => warn!(%cause, "lost the coordinator"),
            Err(SessionError::Outdated) => {}
        }
        *current = None;
        sleep(LONGEST_PAUSE / 10).await;
    }
}

async fn connect(options: &Options<'_>, pool: &Pool) -> Result<Session, WorkerError> {
    let start = Instant::now();
    let mut first_try = true;
    loop {
        let hello = Hello { name: options.name.clone(), threads: pool.threads() };
        let time_left = options.patience.saturating_sub(start.elapsed());
        let attempt = timeout(time_left.clamp(SHORTEST_ATTEMPT, LONGEST_ATTEMPT), async {
            Session::open(dial(&options.coordinator, options.key).await?, hello).await
        });
        let cause = match attempt.await {
            Ok(Ok(session)) => return Ok(session),
            Ok(Err(SessionError::Fatal(error))) => return Err(error),
            Ok(Err(SessionError::Lost(cause))) => cause,
            Ok(Err(SessionError::Outdated)) | Err(_) => "no reply".to_owned(),
        };
        if start.elapsed() >= options.patience {
            return Err(WorkerError::NoCoordinator { patience: options.patience, cause });
        }
        if std::mem::take(&mut first_try) {
            info!(coordinator = %options.coordinator, seconds = options.patience.as_secs(), %cause, "waiting for the coordinator");
        }
        sleep((start.elapsed() / 10).clamp(LONGEST_PAUSE / 20, LONGEST_PAUSE)).await;
    }
}
