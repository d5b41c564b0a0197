//! Where a job runs, and whom it tells. Nothing here changes its tables.

use std::path::PathBuf;

use amcr_common::wording::Spelling;

#[cfg(feature = "cluster")]
use crate::cluster::Cluster;
use crate::events::{Event, Observer};

/// Where a job runs, where it writes, and whom it tells. None of this changes its tables.
///
/// By default it runs on all the cores, and keeps its results in memory.
pub struct Place {
    pub(crate) workers: Workers,
    pub(crate) context: Context,
}

pub(crate) enum Workers {
    Threads(Option<usize>),
    #[cfg(feature = "cluster")]
    Cluster(Box<Cluster>),
}

pub(crate) struct Context {
    pub(crate) folder: Option<PathBuf>,
    pub(crate) may_replace: bool,
    pub(crate) observer: Observer,
    pub(crate) spelling: Spelling,
}

impl Default for Place {
    fn default() -> Self {
        let context = Context {
            folder: None,
            may_replace: false,
            observer: Observer::default(),
            spelling: |mention| mention.to_string(),
        };
        Self { workers: Workers::Threads(None), context }
    }
}

impl Place {
    /// On this many threads of this process.
    pub fn threads(count: usize) -> Self {
        Self { workers: Workers::Threads(Some(count)), ..Self::default() }
    }

    /// On the workers that join this cluster.
    #[cfg(feature = "cluster")]
    pub fn cluster(cluster: Cluster) -> Self {
        Self { workers: Workers::Cluster(Box::new(cluster)), ..Self::default() }
    }

    /// Writes the results to this folder, and keeps the job's progress there until then. So the
    /// same job, started again after a failure or a cancellation, goes on from where it was, and
    /// one that is finished is not run twice. A folder with another job's results is refused.
    pub fn writing_to(mut self, folder: impl Into<PathBuf>) -> Self {
        self.context.folder = Some(folder.into());
        self
    }

    /// Lets the results replace another job's in that folder. Messages call this `force`.
    pub fn replacing(mut self, may_replace: bool) -> Self {
        self.context.may_replace = may_replace;
        self
    }

    /// Calls this on the job's own thread, which waits for it to return.
    pub fn observed_by(mut self, observer: impl FnMut(Event) + Send + 'static) -> Self {
        self.context.observer = Observer::new(observer);
        self
    }

    /// How the warnings, the notes and the report write the settings that they name.
    pub fn spelt_by(mut self, spelling: Spelling) -> Self {
        self.context.spelling = spelling;
        self
    }
}
