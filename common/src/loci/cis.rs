//! Each gene's local effect, and the credible sets of those that pass.

use std::sync::Arc;

use super::nominal::Nominal;
use super::results::{CisTest, CredibleSet};
use crate::association::CredibleCovariates;
use crate::data::{Broadcast, Prepared};
use crate::inference::q_values_in_any_order;
use crate::presets::Fitting;
use crate::sharding::Executor;
use crate::stages::{CisTests, CredibleSets};

/// With the responses whose credible sets did not settle.
pub(super) fn run<E: Executor>(
    fitting: &mut Fitting<E>,
    prepared: &Prepared,
    data: &Arc<Broadcast>,
    level: f64,
) -> Result<(Vec<CisTest>, Vec<usize>), E::Error> {
    let tested = fitting.run_on("cis tests", &CisTests, data)?;
    let tested: Vec<_> = (0..).zip(tested).filter_map(|(k, test)| Some((k, test?))).collect();
    let p_values: Vec<_> = tested.iter().map(|(_, test)| test.p_value).collect();
    let q_values = q_values_in_any_order(&p_values, p_values.len() as f64);

    let mut passed = vec![false; prepared.data.q()];
    tested.iter().zip(&q_values).for_each(|((k, _), &q_value)| passed[*k] = q_value <= level);
    let mapped = fitting.run("credible sets", &CredibleSets, data, &passed)?;

    let (nominal, responses) = (Nominal::new(prepared), &prepared.responses.columns);
    let tests = tested.into_iter().zip(q_values).map(|((k, test), q_value)| {
        let window = prepared.columns_in_window(k);
        let lead = prepared.variant_for(k, test.lead as usize);
        CisTest {
            response: responses[k],
            variants: window.len(),
            lead: nominal.association(k, lead, test.correlation),
            p_value: test.p_value,
            q_value,
            credible_sets: mapped[k].sets.iter().map(|set| with_copies(prepared, k, set)).collect(),
            peaks: (mapped[k].peaks.iter())
                .map(|&(at, correlation)| (window[at], nominal.test.p_value(correlation)))
                .collect(),
        }
    });
    let unsettled = responses.iter().zip(&mapped).filter(|(_, mapped)| mapped.is_unsettled);
    Ok((tests.collect(), unsettled.map(|(&response, _)| response).collect()))
}

fn with_copies(prepared: &Prepared, k: usize, set: &CredibleCovariates) -> CredibleSet {
    let copies = |&(covariate, inclusion): &(u32, f64)| {
        prepared.copies_in_window(k, covariate as usize).map(move |column| (column, inclusion))
    };
    let mut variants: Vec<_> = set.members.iter().flat_map(copies).collect();
    variants.sort_by(|a, b| b.1.total_cmp(&a.1).then(a.0.cmp(&b.0)));
    CredibleSet { variants, purity: set.purity }
}
