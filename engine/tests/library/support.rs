//! Small studies, and ways to compare their results.

use std::path::{Path, PathBuf};

use amcr_engine::ndarray::Array2;
use amcr_engine::{Array, CheckedSettings, Dataset, Error, ErrorKind, Outcome, Settings};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

pub(crate) fn example(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../examples").join(name)
}

pub(crate) fn defaults() -> CheckedSettings {
    Settings::default().check().unwrap()
}

pub(crate) fn noise(seed: u64, samples: usize, variables: usize) -> Array2<f64> {
    let mut random = ChaCha8Rng::seed_from_u64(seed);
    Array2::from_shape_simple_fn((samples, variables), || random.random_range(-1.0..1.0))
}

/// X and Y. Each response follows one of ten covariates, and its noise that of the one before it.
pub(crate) fn study(samples: usize, responses: usize) -> (Array2<f64>, Array2<f64>) {
    let (x, noise) = (noise(1, samples, 10), noise(2, samples, responses + 1));
    let y = Array2::from_shape_fn((samples, responses), |(i, k)| {
        2.0 * x[[i, k % 10]] + noise[[i, k]] + 0.6 * noise[[i, k + 1]]
    });
    (x, y)
}

pub(crate) fn dataset((x, y): (Array2<f64>, Array2<f64>)) -> Dataset {
    Dataset::from_arrays(Array::new(x), Array::new(y)).unwrap()
}

#[track_caller]
pub(crate) fn assert_same_tables(a: &Outcome, b: &Outcome) {
    assert!(a.counts().coefficients > 0 && a.counts().edges > 0, "nothing to compare");
    assert!(a.table_names().eq(b.table_names()));
    for name in a.table_names() {
        assert!(a.table(name).unwrap() == b.table(name).unwrap(), "the {name} differ");
    }
}

#[track_caller]
pub(crate) fn assert_refused<T>(result: Result<T, Error>, parts: &[&str]) -> Error {
    let error = result.err().expect("it was accepted");
    let text = format!("{error}\n{}", error.help().unwrap_or_default());
    assert_eq!(error.kind(), ErrorKind::Refused, "{text}");
    assert!(parts.iter().all(|part| text.contains(part)) && !text.contains("--"), "{text}");
    error
}
