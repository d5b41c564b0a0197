//! The chromosomes end to end along one side of a figure, each from its first datum to its last.

use amcr_common::loci::Position;

use crate::bases::{LONGEST_CHROMOSOME, unit};
use crate::findings::{leading, strongest_first};
use crate::loci::LociFindings;
use crate::text::{WINDOWS, shortened, text_width};
use crate::ticks::round_step;

/// The share of the side that is left empty at each end, so that no mark lies on the frame.
const MARGIN: f64 = 0.008;
/// A chromosome with less of the side than this has neither a band nor a name.
const NARROWEST: f64 = 0.004;
/// In characters, of a name beside the upright side.
const LONGEST_UP: usize = 7;
/// With more than this, every axis has them all: leaving out the scaffolds without a gene would bend
/// the diagonal.
const MOST_CHOSEN: usize = 50;

pub(super) struct Axis<'a> {
    /// By chromosome. `None` for one that is not on this axis.
    stretches: Vec<Option<Stretch<'a>>>,
    bases: f64,
}

#[derive(Clone, Copy)]
struct Stretch<'a> {
    name: &'a str,
    first_base: u64,
    /// Of the chromosomes before it.
    bases_before: f64,
    bases: f64,
}

/// What a figure draws of an axis. Places are percentages of the side.
pub(super) struct Ruler {
    /// The start and the length of every other chromosome.
    pub(super) bands: Vec<[f32; 2]>,
    pub(super) labels: Vec<RulerLabel>,
    /// Its name, if there is only one. The labels are then of bases.
    pub(super) only_chromosome: Option<String>,
    /// How many chromosomes are too short to be told apart.
    pub(super) unmarked: usize,
}

pub(super) struct RulerLabel {
    /// The class of the windows in which it is shown.
    pub(super) window: &'static str,
    pub(super) percent: f32,
    pub(super) text: String,
}

impl<'a> Axis<'a> {
    /// Of the chromosomes that hold one of the positions. `None` if there is none.
    ///
    /// A chromosome has the same extent on every axis, which keeps cis effects on a straight line.
    pub(super) fn new(
        found: &LociFindings<'a>,
        positions: impl Iterator<Item = Option<Position>>,
    ) -> Option<Self> {
        let mut extents = vec![None; found.extents.len()];
        for chromosome in positions.flatten().map(|position| position.chromosome as usize) {
            extents[chromosome] = found.extents[chromosome];
        }
        if extents.iter().flatten().count() > MOST_CHOSEN {
            extents.clone_from(&found.extents);
        }
        let mut total = 0.0;
        let stretch = |(extent, name): (Option<[u64; 2]>, &'a String)| {
            let [first_base, last_base] = extent?;
            let (bases_before, bases) = (total, (last_base - first_base + 1) as f64);
            total += bases;
            Some(Stretch { name, first_base, bases_before, bases })
        };
        let stretches = extents.into_iter().zip(&found.genome.chromosomes).map(stretch).collect();
        (total > 0.0).then_some(Self { stretches, bases: total })
    }

    /// From 0 to 1.
    pub(super) fn share(&self, position: Option<Position>) -> Option<f64> {
        let Position { chromosome, base } = position?;
        let stretch = self.stretches[chromosome as usize]?;
        Some(self.share_after(stretch.bases_before + base as f64 - stretch.first_base as f64 + 0.5))
    }

    /// How many bases make this share of the side.
    pub(super) fn bases_in(&self, share: f64) -> u64 {
        (self.bases * share / (1.0 - 2.0 * MARGIN)).ceil() as u64
    }

    /// With labels for each width of window.
    pub(super) fn across(&self) -> Ruler {
        let labels = |&(window, width): &(&'static str, f32)| {
            self.labels(window, LONGEST_CHROMOSOME, |text| (text_width(text, 11.0) + 4.0) / width)
        };
        self.ruler(WINDOWS.iter().flat_map(labels).collect())
    }

    pub(super) fn up(&self, height: f32) -> Ruler {
        self.ruler(self.labels("", LONGEST_UP, |_| 12.0 / height))
    }

    fn ruler(&self, labels: Vec<RulerLabel>) -> Ruler {
        let band = |stretch: &Stretch| {
            let [from, to] = [0.0, stretch.bases].map(|bases| self.percent(stretch, bases));
            [from, to - from]
        };
        Ruler {
            bands: self.marked().skip(1).step_by(2).map(band).collect(),
            labels,
            only_chromosome: self.only().map(|only| short_name(only.name, LONGEST_CHROMOSOME)),
            unmarked: self.stretches.iter().flatten().count() - self.marked().count(),
        }
    }

    /// Those that stand clear of each other. `room` gives the share of the side that a text takes.
    fn labels(
        &self,
        window: &'static str,
        longest: usize,
        room: impl Fn(&str) -> f32,
    ) -> Vec<RulerLabel> {
        let candidates = match self.only() {
            Some(only) => self.round_bases(only),
            None => self.names(longest),
        };
        let mut labels = Vec::<RulerLabel>::new();
        for (percent, text) in candidates {
            let half = 50.0 * room(&text);
            let is_clear = |other: &RulerLabel| {
                (other.percent - percent).abs() >= half + 50.0 * room(&other.text)
            };
            // A label may reach a little into the figure's margins.
            if percent - half > -5.0 && percent + half < 105.0 && labels.iter().all(is_clear) {
                labels.push(RulerLabel { window, percent, text });
            }
        }
        labels
    }

    /// The longest chromosome first.
    fn names(&self, longest: usize) -> Vec<(f32, String)> {
        let marked: Vec<_> = self.marked().collect();
        let keys = marked.iter().map(|stretch| Some(strongest_first(stretch.bases)));
        // Of "scaffold_1", "scaffold_2" and so on, only the numbers tell one from another.
        let stem = |stretch: &Stretch<'a>| {
            stretch.name.split_at(stretch.name.find(char::is_numeric).unwrap_or(0))
        };
        let share_a_stem = marked.windows(2).all(|pair| stem(pair[0]).0 == stem(pair[1]).0);
        let name = |stretch: &Stretch<'a>| {
            let name = if share_a_stem { stem(stretch).1 } else { stretch.name };
            (self.percent(stretch, stretch.bases / 2.0), short_name(name, longest))
        };
        leading(keys, marked.len()).into_iter().map(|at| name(marked[at])).collect()
    }

    fn round_bases(&self, only: &Stretch) -> Vec<(f32, String)> {
        let (first, step) = (only.first_base as f64, round_step(only.bases / 8.0).max(1.0));
        let (name, size) = unit(first + only.bases);
        let decimals = (size / step).log10().ceil().max(0.0) as usize;
        let multiples = (first / step).ceil() as u64..((first + only.bases) / step).ceil() as u64;
        let label = |base: f64| {
            (self.percent(only, base - first + 0.5), format!("{:.decimals$} {name}", base / size))
        };
        multiples.map(|multiple| label(multiple as f64 * step)).collect()
    }

    fn only(&self) -> Option<&Stretch<'a>> {
        let mut all = self.stretches.iter().flatten();
        all.next().filter(|_| all.next().is_none())
    }

    fn marked(&self) -> impl Iterator<Item = &Stretch<'a>> {
        self.stretches.iter().flatten().filter(|stretch| stretch.bases >= NARROWEST * self.bases)
    }

    fn percent(&self, stretch: &Stretch, bases_into_it: f64) -> f32 {
        100.0 * self.share_after(stretch.bases_before + bases_into_it) as f32
    }

    fn share_after(&self, bases: f64) -> f64 {
        MARGIN + (1.0 - 2.0 * MARGIN) * bases / self.bases
    }
}

/// Without "chr", which would leave no room to name the short human chromosomes.
fn short_name(name: &str, longest: usize) -> String {
    let is_number =
        |rest: &&str| rest.starts_with(|c: char| c.is_ascii_digit() || c.is_uppercase());
    shortened(name.strip_prefix("chr").filter(is_number).unwrap_or(name), longest).into_owned()
}
