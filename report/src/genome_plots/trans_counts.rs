//! How many genes each stretch of the genome moves in trans, with the hotspots numbered.

use amcr_common::loci::{Hotspot, Position};
use askama::Template;

use super::axis::{Axis, Ruler};
use super::labels::{self, ABOVE, Label, Named};
use crate::bases::length;
use crate::loci::LociFindings;
use crate::numbers::Pixels;
use crate::ticks::{Tick, label, round_counts};

const HEIGHT: f32 = 180.0;
/// Above the tallest bar, for its number.
const HEADROOM: f32 = 18.0;
const BINS: usize = 300;
const MOST_NUMBERED: usize = 20;

#[derive(Template)]
#[template(path = "genome_plots/trans_counts.html")]
pub(crate) struct TransCounts {
    across: Ruler,
    ticks: Vec<Tick>,
    /// The class of those outside hotspots and of those in one, with each one's bin and top.
    bars: [(&'static str, Vec<(usize, Pixels)>); 2],
    bin_length: String,
    labels: Vec<Label>,
}

impl TransCounts {
    /// `None` if no pair passes.
    pub(crate) fn new(found: &LociFindings) -> Option<Self> {
        let variants = &found.genome.variants;
        let axis = Axis::new(found, variants.iter().copied())?;
        let bin_of =
            |position| Some(((axis.share(position)? * BINS as f64) as usize).min(BINS - 1));

        // The pairs come by response, so a gene is new to a bin unless it was the last one there.
        let (mut genes, mut last) = ([0_usize; BINS], [None; BINS]);
        for pair in &found.trans_pairs {
            if let Some(bin) = bin_of(variants[pair.association.covariate]) {
                genes[bin] += usize::from(last[bin].replace(pair.response) != Some(pair.response));
            }
        }
        let most = genes.into_iter().max().filter(|&most| most > 0)?;
        let y = |count: usize| HEIGHT - (HEIGHT - HEADROOM) * count as f32 / most as f32;

        let bins_of = |hotspot: &Hotspot| {
            let lead = variants[hotspot.lead]?;
            let [first, last] = hotspot.span.map(|base| bin_of(Some(Position { base, ..lead })));
            Some(first?..=last?)
        };
        let mut is_hot = [false; BINS];
        found.hotspots.iter().filter_map(bins_of).flatten().for_each(|bin| is_hot[bin] = true);
        let bars = |hot: bool| {
            let bins = (0..BINS).filter(|&bin| genes[bin] > 0 && is_hot[bin] == hot);
            // One gene among thousands still has a bar.
            bins.map(|bin| (bin, Pixels(y(genes[bin]).min(HEIGHT - 1.0)))).collect()
        };
        let numbered = |(at, hotspot): (usize, &Hotspot)| {
            let tallest = bins_of(hotspot)?.max_by_key(|&bin| genes[bin])?;
            // On the flank of a taller hotspot, the number moves off that one's bars.
            let overtops =
                |bin: usize| f32::from(genes.get(bin).is_some_and(|&it| it > genes[tallest]));
            let aside = 1.5 * (overtops(tallest.wrapping_sub(1)) - overtops(tallest + 1));
            Some(Named {
                leads_to: ("covariate", hotspot.lead),
                text: (at + 1).to_string(),
                across: (tallest as f32 + 0.5 + aside) / BINS as f32,
                y: y(genes[tallest]),
            })
        };
        let numbered: Vec<_> =
            found.hotspots.iter().take(MOST_NUMBERED).enumerate().filter_map(numbered).collect();
        Some(Self {
            across: axis.across(),
            ticks: ([0].into_iter().chain(round_counts(most, 5)))
                .map(|count| Tick { at: Pixels(y(count)), label: label(count as f64) })
                .collect(),
            bars: [("cold", bars(false)), ("hot", bars(true))],
            bin_length: length(axis.bases_in(1.0 / BINS as f64)),
            labels: labels::place(&numbered, &[ABOVE]),
        })
    }
}
