//! A stage that the coordinator, the worker and the protocol have never heard of.

use std::num::NonZeroUsize;
use std::path::Path;
use std::time::Duration;

use amcr_common::cancellation::Cancellation;
use amcr_common::sharding::{Block, Catalogue, Executor, Serial, Solved, Stage, Task};
use amcr_common::{Broadcast, Prepared};
use amcr_coordinator::{Coordinator, JobError, Policy};
use amcr_proto::Key;
use amcr_worker::{Ending, Options, Pool, serve};
use serde::{Deserialize, Serialize};
use tempfile::TempDir;

use crate::support::study;

const RESPONSES: usize = 70;
const SHARDS: usize = 5;

/// Labels each response with the covariate that it is most like.
#[derive(Serialize, Deserialize)]
struct NearestCovariate {
    separator: char,
}

impl Stage for NearestCovariate {
    const NAME: &'static str = "nearest covariate";
    type Input = String;
    type Answer = Vec<String>;

    fn can_solve(&self, _: &Block<String>) -> bool {
        true
    }

    fn solve(&self, block: &Block<String>) -> Solved<Vec<String>> {
        let data = block.data();
        let label = |(k, name): (usize, &String)| {
            let likeness = |j: usize| -> f64 {
                data.covariates.unit(j).iter().zip(data.responses.unit(k)).map(|(x, y)| x * y).sum()
            };
            let nearest = (0..data.p()).max_by(|&a, &b| likeness(a).total_cmp(&likeness(b)));
            format!("{name}{}{}", self.separator, nearest.unwrap())
        };
        Solved::exactly(block.each_response().map(label).collect())
    }

    fn accepts(&self, block: &Block<String>, labels: &Vec<String>) -> bool {
        labels.len() == block.inputs.len()
    }
}

fn pool() -> Pool {
    Pool::new(NonZeroUsize::MIN, Catalogue::default().with::<NearestCovariate>()).unwrap()
}

fn run<E: Executor>(executor: &mut E) -> Result<(), E::Error> {
    let (x, y) = study(60, RESPONSES);
    let prepared = Prepared::new(x.t(), y.t()).unwrap();
    let solved = executor.run(&Task {
        name: "labels".to_owned(),
        stage: &NearestCovariate { separator: '~' },
        broadcast: &Broadcast::of_data(prepared.data()),
        inputs: &Vec::from_iter((0..RESPONSES).map(|k| format!("gene{k}"))),
        response_columns: &Vec::from_iter(0..RESPONSES),
    })?;
    assert_eq!(
        solved.answer,
        Vec::from_iter((0..RESPONSES).map(|k| format!("gene{k}~{}", k % 10)))
    );
    Ok(())
}

fn with_journal(path: &Path) -> Coordinator {
    let mut coordinator = Coordinator::new(Policy::default());
    coordinator.keep_journal(path, b"a job").unwrap();
    coordinator
}

#[test]
fn it_runs_on_one_thread_and_on_a_pool() {
    let Ok(()) = run(&mut Serial);
    let mut coordinator = Coordinator::new(Policy::default());
    coordinator.embed(pool());
    run(&mut coordinator).unwrap();
}

#[test]
fn it_runs_over_grpc_and_resumes_from_the_journal() {
    let (folder, key) = (TempDir::new().unwrap(), Key::generate().unwrap());
    let journal = folder.path().join("journal");
    let mut coordinator = with_journal(&journal);
    let address = coordinator.listen("127.0.0.1:0", &key, None).unwrap().to_string();
    let patience = Duration::from_secs(60);
    let options = Options {
        shared_folder: None,
        coordinator: address,
        key: &key,
        name: "remote".to_owned(),
        patience,
    };
    std::thread::scope(|scope| {
        let worker = scope.spawn(|| serve(&options, &pool(), &Cancellation::default()));
        run(&mut coordinator).unwrap();
        assert_eq!(coordinator.statistics().workers["remote"].shards, SHARDS);
        coordinator.close(true, || false);
        assert_eq!(worker.join().unwrap().unwrap(), Ending::JobDone);
    });

    // As if the coordinator had died while it recorded the last shard.
    let file = std::fs::File::options().write(true).open(&journal).unwrap();
    file.set_len(file.metadata().unwrap().len() - 1).unwrap();
    let mut coordinator = with_journal(&journal);
    coordinator.embed(pool());
    run(&mut coordinator).unwrap();
    let statistics = coordinator.statistics();
    assert_eq!((statistics.resumed_shards, statistics.workers["embedded"].shards), (SHARDS - 1, 1));
}

#[test]
fn a_worker_that_lacks_it_says_so() {
    let mut coordinator = Coordinator::new(Policy::default());
    coordinator.embed(Pool::new(NonZeroUsize::MIN, amcr_common::stages::catalogue()).unwrap());
    let Err(JobError::Shard { cause, .. }) = run(&mut coordinator) else {
        panic!("it did not fail")
    };
    assert_eq!(cause, "this worker does not know the stage \"nearest covariate\"");
}
