//! How a job is spread out never shows in its tables.

use amcr_proto::Order;
use rand::seq::SliceRandom;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::job::{Job, SHARDS};
use crate::peer::Peer;

#[test]
fn results_do_not_change_with_threads_workers_or_the_order_in_which_shards_finish() {
    let models = [
        "",
        "--preset paper",
        "--method sep --preset paper",
        "--tune cv --folds 2",
        "--stability 2",
    ];
    for (seed, model) in (10..).zip(models) {
        let (job, mut random) = (Job::with(seed, model), ChaCha8Rng::seed_from_u64(seed));
        let [threads, workers] = [(); 2].map(|()| random.random_range(2..6));
        job.fit("threads", &format!("--threads {threads}")).exits_with(0);
        job.fit("workers", &format!("--workers {workers} --threads {threads}")).exits_with(0);

        let (fit, address) = job.listen("shuffled", "");
        let mut peer = Peer::join(&address, &job.key(), SHARDS);
        for _ in &job.steps {
            let held: Vec<_> = (0..SHARDS).map(|_| peer.next_assignment()).collect();
            let mut answers: Vec<_> = held.into_iter().map(|shard| peer.solve(shard)).collect();
            answers.extend_from_within(..random.random_range(0..SHARDS));
            answers.shuffle(&mut random);
            answers.into_iter().for_each(|answer| peer.answer(answer));
        }
        assert_eq!(peer.next_order(), Some(Order::Finished));
        drop(peer);
        fit.exits_with(0);

        for out in ["threads", "workers", "shuffled"] {
            job.assert_undisturbed(out);
        }
    }
}
