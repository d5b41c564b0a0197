//! The position of each finding's variant against that of its gene.

use amcr_common::loci::Association;
use askama::Template;

use super::axis::{Axis, Ruler};
use super::dots::{Dots, Point, WIDTH};
use crate::filters;
use crate::findings::Coefficient;
use crate::loci::LociFindings;
use crate::numbers::evidence;

const HEIGHT: f32 = 620.0;

#[derive(Template)]
#[template(path = "genome_plots/pair_map.html")]
pub(crate) struct PairMap {
    across: Ruler,
    up: Ruler,
    cis: Dots,
    /// `None` if only the windows were looked at.
    trans: Option<Dots>,
    effects: Dots,
    /// Their variant or their gene has no position.
    effects_without_place: usize,
}

impl PairMap {
    /// `None` if there is nothing to draw.
    pub(crate) fn new(found: &LociFindings, coefficients: &[Coefficient]) -> Option<Self> {
        let (variants, genes) = (&found.genome.variants, &found.genome.genes);
        let across = Axis::new(found, variants.iter().copied())?;
        let up = Axis::new(found, genes.iter().copied())?;
        let point = |covariate: usize, response: usize, strength: f64| {
            let y = HEIGHT * (1.0 - up.share(genes[response])? as f32);
            Some(Point { across: across.share(variants[covariate])?, y, strength })
        };
        let tested = |association: &Association, response: usize| {
            point(association.covariate, response, evidence(association.p_value))
        };

        let cis = found.cis_genes().filter_map(|test| tested(&test.lead, test.response));
        let trans =
            found.trans_pairs.iter().filter_map(|pair| tested(&pair.association, pair.response));
        let effects = (coefficients.iter()).filter_map(|effect| {
            point(effect.covariate, effect.response, effect.standardised.abs())
        });
        let (cis, trans, effects) =
            (Dots::new(cis, HEIGHT), Dots::new(trans, HEIGHT), Dots::new(effects, HEIGHT));
        (cis.points + trans.points + effects.points > 0).then(|| Self {
            across: across.across(),
            up: up.up(HEIGHT),
            effects_without_place: coefficients.len() - effects.points,
            cis,
            trans: found.loci.trans.is_some().then_some(trans),
            effects,
        })
    }
}
