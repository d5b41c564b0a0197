//! What only the reader of a VCF can see, for the engine's checks to report.

use amcr_common::Status;

use super::gathered::{Doubt, DoubtKind};
use super::instructions::Instructions;
use super::matrices::StoredMatrix;
use super::table::Table;

/// Among the samples that are left, and the variables that are not set aside.
pub(super) fn find(
    table: &Table,
    matrix: &StoredMatrix,
    ids: &[String],
    settled: &Instructions,
) -> Vec<Doubt> {
    let used = (0..matrix.names.len()).filter(|&j| matrix.statuses[j] == Status::Used);
    let variants = used.filter_map(|j| Some((j, table.variant(table.variables[j])?)));
    let (mut mixed, mut contrary, mut is_named) = (Vec::new(), Vec::new(), vec![false; ids.len()]);
    for (j, variant) in variants {
        if variant.has_contrary_dosages {
            contrary.push(matrix.names[j].clone());
        }
        if settled.haploid.is_some() || variant.haploid.is_empty() {
            continue;
        }
        let values = matrix.values.view().row(j);
        let called = (0..ids.len()).filter(|&i| !values[i].is_nan());
        let (haploid, others): (Vec<_>, Vec<_>) =
            called.partition(|&i| variant.haploid.contains(table.samples[i]));
        if !haploid.is_empty() && !others.is_empty() {
            mixed.push(matrix.names[j].clone());
            haploid.into_iter().for_each(|i| is_named[i] = true);
        }
    }
    let haploid = ids.iter().zip(is_named).filter(|&(_, is_named)| is_named);
    let samples = haploid.map(|(id, _)| id.clone()).collect();
    let doubts = [
        Doubt { kind: DoubtKind::MixedPloidy, samples, variables: mixed },
        Doubt { kind: DoubtKind::DosageAgainstCalls, samples: Vec::new(), variables: contrary },
    ];
    doubts.into_iter().filter(|doubt| !doubt.variables.is_empty()).collect()
}
