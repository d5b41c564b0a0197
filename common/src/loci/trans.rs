//! The tests of every variant outside a gene's window.

use std::sync::Arc;

use super::nominal::Nominal;
use super::results::{TransPair, TransTests};
use crate::data::{Broadcast, Kind, Placement, Prepared};
use crate::inference::q_values_in_any_order;
use crate::presets::Fitting;
use crate::sharding::Executor;
use crate::stages::StrongCorrelations;

/// Pairs with a smaller p-value are kept.
const KEPT_BELOW: f64 = 1e-5;

/// A duplicate is tested like any variant, since it may lie elsewhere than its original.
pub(super) fn run<E: Executor>(
    fitting: &mut Fitting<E>,
    prepared: &Prepared,
    data: &Arc<Broadcast>,
    Placement { genome, window, .. }: Placement,
) -> Result<TransTests, E::Error> {
    let nominal = Nominal::new(prepared);
    let stage = StrongCorrelations { least: nominal.test.correlation_at(KEPT_BELOW) };
    let strong = fitting.run_on("trans tests", &stage, data)?;

    let mut variants: Vec<_> =
        prepared.by_position.iter().filter_map(|&column| prepared.variant(column)).collect();
    variants.sort_by_key(|variant| variant.covariate);
    let mut tests = TransTests::default();
    for (k, (&response, correlations)) in prepared.responses.columns.iter().zip(strong).enumerate()
    {
        if genome.genes[response].is_some() {
            tests.pairs += (variants.len() - prepared.columns_in_window(k).len()) as u64;
        }
        for entry in correlations {
            let covariate = entry.index as usize;
            let first = variants.partition_point(|variant| variant.covariate < covariate);
            let pairs = (variants[first..].iter())
                .take_while(|variant| variant.covariate == covariate)
                .filter(|variant| {
                    genome.kind(variant.column, response, window) == Some(Kind::Trans)
                })
                .map(|&variant| nominal.association(k, variant, entry.value))
                .filter(|association| association.p_value < KEPT_BELOW)
                .map(|association| TransPair { response, association, q_value: 1.0 });
            tests.kept.extend(pairs);
        }
    }
    tests.kept.sort_unstable_by_key(|pair| (pair.response, pair.association.covariate));
    let p_values: Vec<_> = tests.kept.iter().map(|pair| pair.association.p_value).collect();
    let q_values = q_values_in_any_order(&p_values, tests.pairs as f64);
    tests.kept.iter_mut().zip(q_values).for_each(|(pair, q_value)| pair.q_value = q_value);
    Ok(tests)
}
