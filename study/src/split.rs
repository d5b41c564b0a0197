//! Trains on some samples and tests on the rest.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use amcr_common::wording::counted;
use amcr_engine::{CheckedSettings, Dataset, Error};
use amcr_formats::Cell::{Count, Text};
use amcr_formats::output::write_whole;
use amcr_formats::{FileError, write_row};
use rand::seq::SliceRandom;

use crate::score::Named;
use crate::simulation::stream;

const HEADER: &str = "split\tsample\tset\n";

/// Random splits of one dataset, each of them fitted by several methods.
pub struct Splits<'a> {
    data: &'a Dataset,
    methods: &'a [CheckedSettings],
    train: usize,
    seed: u64,
}

#[derive(Debug)]
pub enum SplitError {
    /// Every split would fail.
    Data(Error),
    /// With the sizes of training set that would do, which may be none.
    TrainingSize(Error, std::ops::Range<usize>),
}

impl<'a> Splits<'a> {
    /// Each trains on `train` samples, or else on 70% of them.
    pub fn new(
        data: &'a Dataset,
        methods: &'a [CheckedSettings],
        train: Option<usize>,
        seed: u64,
    ) -> Result<Self, SplitError> {
        let needed = data.samples_needed(methods).map_err(SplitError::Data)?;
        let samples = data.samples().len();
        let train = train.unwrap_or(samples * 7 / 10);
        if (needed..samples).contains(&train) {
            return Ok(Self { data, methods, train, seed });
        }
        let error = Error::refused(format!(
            "cannot train on {train} of {}: a fit needs at least {needed}, and a test at least 1",
            counted(samples, "sample")
        ));
        Err(SplitError::TrainingSize(error, needed..samples))
    }

    pub fn training_size(&self) -> usize {
        self.train
    }

    /// The positions of the samples to train on and to test on, each in order.
    fn draw(&self, index: usize) -> (Vec<usize>, Vec<usize>) {
        let mut train: Vec<usize> = (0..self.data.samples().len()).collect();
        // Counted from the top, since folds take the low streams of the same seed.
        train.shuffle(&mut stream(self.seed, u64::MAX - index as u64));
        let mut test = train.split_off(self.train);
        train.sort_unstable();
        test.sort_unstable();
        (train, test)
    }

    /// For each method, its test error on the split with this index, and the size of what it selects.
    pub fn evaluate(&self, index: usize) -> Result<Vec<Named<f64>>, Error> {
        let (train, test) = self.draw(index);
        let (training, test) = (self.data.of_samples(&train), self.data.of_samples(&test));
        let evaluate = |settings| {
            let outcome = amcr_engine::fit(training.clone(), settings)?;
            let counts = outcome.counts();
            Ok(vec![
                ("test_error", outcome.test_error(&test).unwrap_or(f64::NAN)),
                ("covariates_selected", counts.covariates_selected as f64),
                ("coefficients", counts.coefficients as f64),
                ("edges", counts.edges as f64),
            ])
        };
        self.methods.iter().map(evaluate).collect()
    }

    /// Which samples each of the first `count` trains and tests on. Only a file of splits is replaced.
    pub fn write(&self, count: usize, path: &Path) -> Result<(), FileError> {
        if holds_something_else(path) {
            return Err(FileError::in_file(path, "this file holds something other than splits")
                .with_help("choose another file for the splits"));
        }
        write_whole(path, "the splits", |out| {
            out.write_all(HEADER.as_bytes())?;
            for index in 0..count {
                let (_, test) = self.draw(index);
                for (sample, id) in self.data.samples().iter().enumerate() {
                    let set = if test.binary_search(&sample).is_ok() { "test" } else { "train" };
                    write_row(out, [Count(index + 1), Text(id), Text(set)])?;
                }
            }
            Ok(())
        })
    }
}

fn holds_something_else(path: &Path) -> bool {
    let holds_splits = || {
        let mut start = [0; HEADER.len()];
        File::open(path).and_then(|mut file| file.read_exact(&mut start)).is_ok()
            && start == HEADER.as_bytes()
    };
    path.metadata().is_ok_and(|file| file.is_file() && file.len() > 0) && !holds_splits()
}
