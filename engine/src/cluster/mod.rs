//! A job on workers in other processes.
//!
//! The job's side opens a [`Cluster`] and hands it to [`Place::cluster`](crate::Place::cluster).
//! Each worker calls [`work`], or is the command `amcr worker`. They must all be of one version,
//! and hold one [`Key`]. Workers may come and go at any time, and the tables stay the same.
//!
//! ```
//! use amcr_engine::cluster::{Cluster, ClusterSettings, Key, WorkerSettings, work};
//! use amcr_engine::{Canceller, Dataset, Place, Settings};
//!
//! let key = Key::generate()?;
//! let cluster = Cluster::listen(&ClusterSettings { linger: 0, ..Default::default() }, &key)?;
//! let worker = WorkerSettings::new(cluster.address().to_string());
//! let worker = std::thread::spawn(move || work(&worker, &key, &Canceller::default()));
//!
//! let data = Dataset::from_files("../examples/x.tsv", "../examples/y.tsv")?;
//! let job = amcr_engine::start(data, Settings::default().check()?, Place::cluster(cluster))?;
//! assert!(job.wait()?.counts().edges > 0);
//! worker.join().unwrap()?;
//! # Ok::<(), amcr_engine::Error>(())
//! ```

mod address;
mod children;
mod key;
mod listening;
mod worker;

#[doc(hidden)]
pub use children::{Children, become_child};
pub use key::Key;
pub use listening::{Cluster, ClusterSettings};
pub use worker::{WorkerSettings, work};
