//! Seeded studies, and what the engine says of them.

use amcr_engine::ndarray::Array2;
use amcr_engine::{
    Array, Check, Dataset, Error, Filters, Outcome, Remedies, Settings, Sources, Values,
};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rand_distr::StandardNormal;

pub(crate) struct Draw(pub(crate) ChaCha8Rng);

impl Draw {
    pub(crate) fn new(seed: u64) -> Self {
        Self(ChaCha8Rng::seed_from_u64(seed))
    }

    pub(crate) fn normal(&mut self, n: usize, count: usize) -> Array2<f64> {
        Array2::from_shape_simple_fn((n, count), || self.0.sample(StandardNormal))
    }

    pub(crate) fn genotype(&mut self, frequency: f64) -> f64 {
        f64::from(self.0.random_bool(frequency)) + f64::from(self.0.random_bool(frequency))
    }

    pub(crate) fn genotypes(&mut self, n: usize, p: usize) -> Array2<f64> {
        Array2::from_shape_fn((n, p), |(_, j)| self.genotype(0.15 + 0.05 * (j % 8) as f64))
    }

    /// Variant k moves response k.
    pub(crate) fn study(&mut self, n: usize, p: usize, q: usize) -> Study {
        let (x, mut y) = (self.genotypes(n, p), self.normal(n, q));
        y.indexed_iter_mut().for_each(|((i, k), value)| *value += 1.2 * x[[i, k % p]]);
        Study::new(x, y)
    }
}

/// One sample a row. Samples are called 1, 2, …, and variables x1 and y1.
#[derive(Clone)]
pub(crate) struct Study {
    pub(crate) x: Array2<f64>,
    pub(crate) y: Array2<f64>,
    pub(crate) adjusters: Vec<(&'static str, Values)>,
    pub(crate) related: Option<Array>,
}

impl Study {
    pub(crate) fn new(x: Array2<f64>, y: Array2<f64>) -> Self {
        Self { x, y, adjusters: Vec::new(), related: None }
    }

    pub(crate) fn adjusted_for(mut self, name: &'static str, values: Values) -> Self {
        self.adjusters.push((name, values));
        self
    }

    pub(crate) fn dataset(&self) -> Dataset {
        let mut sources = Sources::new(self.x.clone(), self.y.clone());
        if !self.adjusters.is_empty() {
            sources = sources.adjusted_for(Array::of_variables(self.adjusters.clone()));
        }
        if let Some(related) = &self.related {
            sources = sources.related_by(related.clone());
        }
        Dataset::read(sources, &Filters::default()).unwrap()
    }

    pub(crate) fn checks(&self) -> Vec<Check> {
        let examination =
            amcr_engine::examine(self.dataset(), &Remedies::default(), |one| one.to_string());
        examination.unwrap().checks
    }

    pub(crate) fn codes(&self) -> Vec<String> {
        self.checks().into_iter().map(|check| check.code).collect()
    }

    #[track_caller]
    pub(crate) fn check(&self, code: &str) -> Check {
        let found = self.checks().into_iter().find(|check| check.code == code);
        found.unwrap_or_else(|| panic!("{code} is not among {:?}", self.codes()))
    }

    pub(crate) fn fit(&self, remedies: Remedies) -> Result<Outcome, Error> {
        self.fit_with(Settings { remedies, ..Settings::default() })
    }

    pub(crate) fn fit_with(&self, settings: Settings) -> Result<Outcome, Error> {
        amcr_engine::fit(self.dataset(), &settings.check()?)
    }
}

pub(crate) fn numbers(values: impl IntoIterator<Item = f64>) -> Values {
    Values::Numbers(values.into_iter().collect())
}

pub(crate) fn words(values: impl IntoIterator<Item = impl Into<String>>) -> Values {
    Values::Text(values.into_iter().map(|word| Some(word.into())).collect())
}

pub(crate) fn fix() -> Remedies {
    Remedies { fix: true, ..Remedies::default() }
}

pub(crate) fn findings(outcome: &Outcome) -> usize {
    outcome.counts().coefficients + outcome.counts().edges
}
