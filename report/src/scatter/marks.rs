//! Which checks name each sample, and the mark that stands for each check.

use std::collections::HashSet;

use crate::description::Check;

/// Outlines around the origin, so that a sample which several checks name shows them all.
const SHAPES: [&str; 8] = [
    "M0-5 4.6 3.4H-4.6z",
    "M-3.7-3.7h7.4v7.4h-7.4z",
    "M0-5.4 5.4 0 0 5.4-5.4 0z",
    "M-4-4 4 4M-4 4 4-4",
    "M0 5 4.6-3.4H-4.6z",
    "M-5.2 0H5.2M0-5.2V5.2",
    "M-4-4H4L-4 4H4z",
    "M-5 0a5 5 0 0 0 10 0A5 5 0 0 0-5 0H5",
];
/// Classes of `page.css`. Five does not divide eight, so a shape that comes again has a new colour.
const COLOURS: [&str; 5] = ["red", "blue", "green", "purple", "brown"];

pub(crate) struct Marks<'a> {
    /// One for each code that names a sample of the fit, in the order of the checks.
    pub(crate) legend: Vec<Mark<'a>>,
}

pub(crate) struct Mark<'a> {
    pub(crate) code: &'a str,
    /// Its position in the legend.
    pub(crate) number: usize,
    /// Positions among the IDs, ascending.
    pub(crate) samples: Vec<usize>,
}

impl<'a> Marks<'a> {
    pub(crate) fn new(checks: &[Check<'a>], ids: &[String]) -> Self {
        let (mut legend, mut seen) = (Vec::new(), HashSet::new());
        for code in checks.iter().map(|check| check.code).filter(|&code| seen.insert(code)) {
            let of_code = checks.iter().filter(|check| check.code == code);
            let named: HashSet<_> = of_code.flat_map(|check| check.samples).collect();
            let samples: Vec<_> = (0..ids.len()).filter(|&at| named.contains(&ids[at])).collect();
            if !samples.is_empty() {
                legend.push(Mark { code, number: legend.len(), samples });
            }
        }
        Self { legend }
    }

    /// The codes of the checks that name a sample.
    pub(super) fn naming(&self, sample: usize) -> impl Iterator<Item = &'a str> {
        let names_it = move |mark: &&Mark| mark.samples.binary_search(&sample).is_ok();
        self.legend.iter().filter(names_it).map(|mark| mark.code)
    }
}

impl Mark<'_> {
    pub(crate) fn shape(&self) -> &'static str {
        SHAPES[self.number % SHAPES.len()]
    }

    /// Relative to its shape. Hundreds of marks must leave the other samples in sight, and a few must
    /// be found among those hundreds by more than their colour.
    pub(crate) fn size(&self) -> f32 {
        match self.samples.len() {
            ..=10 => 1.4,
            11..=150 => 1.0,
            _ => 0.7,
        }
    }

    /// Its classes. Once the shapes run out, they come again with a broken outline.
    pub(crate) fn look(&self) -> String {
        let colour = COLOURS[self.number % COLOURS.len()];
        if self.number < SHAPES.len() { colour.to_owned() } else { format!("{colour} broken") }
    }
}
