//! Leaves several tables with the same samples, in the same order.

use std::collections::HashSet;

use amcr_common::FEWEST_SAMPLES;
use amcr_common::wording::{counted, excerpt};

use super::ids::{Ids, Pairing, first_made_up_label};
use super::mismatch::no_common_sample;
use crate::FileError;
use crate::input::table::Table;

/// Leaves each table with the samples that all have, in the order of the first that has IDs, and
/// returns their IDs. There are none if no table has any.
pub(in crate::input) fn align(tables: &mut [&mut Table]) -> Result<Option<Vec<String>>, FileError> {
    tables.iter().try_for_each(|table| table.check_ids())?;
    let named: Vec<_> =
        (0..tables.len()).filter(|&t| tables[t].sample_axis().labels.is_some()).collect();
    let lead = named.first().copied().unwrap_or(0);
    let mut ids: Vec<_> =
        tables[lead].samples.iter().map(|&sample| tables[lead].id(sample)).collect();

    // For each table and each of the lead's samples, its place among that table's samples.
    let mut places = vec![(0..ids.len()).map(Some).collect::<Vec<_>>(); tables.len()];
    for &t in named.iter().skip(1) {
        let [lead, table] = tables.get_disjoint_mut([lead, t]).expect("the lead is passed over");
        places[t] = by_id(lead, table, &mut ids)?;
    }
    for t in (0..tables.len()).filter(|t| *t != lead && !named.contains(t)) {
        let is_in_order = |&other: &usize| {
            tables[other].samples.len() == ids.len() && places[other] == places[lead]
        };
        if let Some(&other) = named.iter().find(|other| !is_in_order(other)) {
            let [file, a, b] = [t, lead, other].map(|t| tables[t].file());
            return Err(FileError::new(format!(
                "{file} has no sample IDs, and {a} and {b} do not list the same samples in the \
                 same order"
            ))
            .with_help(format!("give {file} sample IDs")));
        }
        let [lead, table] = tables.get_disjoint_mut([lead, t]).expect("the lead is passed over");
        by_position(lead, table)?;
    }

    let common: Vec<_> =
        (0..ids.len()).filter(|&i| places.iter().all(|p| p[i].is_some())).collect();
    if common.is_empty() {
        let files: Vec<_> = tables.iter().map(|table| table.file()).collect();
        return Err(FileError::new(format!("no sample is in all of {}", files.join(", ")))
            .with_help("samples are matched by ID; give them the same IDs in every file"));
    }
    for (table, places) in tables.iter_mut().zip(&places) {
        let kept: Vec<_> = common.iter().filter_map(|&i| Some(table.samples[places[i]?])).collect();
        let mut is_kept = vec![false; table.sample_axis().len];
        kept.iter().for_each(|&sample| is_kept[sample] = true);
        table.leave_out_samples("sample", "that another file lacks", |_, sample| !is_kept[sample]);
        table.samples = kept;
    }
    let ids = common.iter().map(|&i| std::mem::take(&mut ids[i])).collect();
    Ok((!named.is_empty()).then_some(ids))
}

/// Where `ids`, the lead's, were rewritten or added to by some program, they become what they were.
fn by_id(
    lead: &Table,
    table: &mut Table,
    ids: &mut [String],
) -> Result<Vec<Option<usize>>, FileError> {
    let (ours, theirs) = (Ids::of(lead), Ids::of(table));
    let firsts = [lead, &*table].map(|table| first_made_up_label(&table.grid, table.samples_in));
    if let [Some(a @ 0), Some(b @ 1)] | [Some(a @ 1), Some(b @ 0)] = firsts {
        let (lead, table) = (lead.file(), table.file());
        return Err(FileError::new(format!(
            "the samples have row numbers and no IDs, from {a} in {lead} and from {b} in {table}"
        ))
        .with_help("give them IDs, or save both without row numbers to match them by position"));
    }
    let pairing = Pairing::new(&ours, &theirs);
    if pairing.count() == 0 {
        let error = no_common_sample(
            (&lead.grid, &ours.labels),
            (&table.grid, &theirs.labels),
            "no sample",
        );
        return Err(match pairing.obstacle {
            Some((obstacle, _)) => error.with_help(format!(
                "{obstacle}; give the samples the same IDs in both files, or leave one out with `exclude_samples`"
            )),
            None => error,
        });
    }
    for ((id, &label), partner) in ids.iter_mut().zip(&ours.labels).zip(&pairing.partners) {
        if let Some(partner) = partner.filter(|partner| partner.id != label) {
            partner.id.clone_into(id);
        }
    }
    let (lead, places) = (lead.file(), pairing.places());
    for warning in pairing.warnings(&ours, &theirs, &lead) {
        table.grid.warn(warning);
    }
    if firsts.iter().all(Option::is_some) {
        table.grid.warn(format!(
            "its samples have serial numbers for IDs, as in {lead}, so they are matched by position"
        ));
    }
    Ok(places)
}

fn by_position(lead: &Table, table: &mut Table) -> Result<(), FileError> {
    let [ours, theirs] = [lead, &*table].map(|table| {
        format!("{} in {}", counted(table.samples.len(), "sample"), table.shown_direction())
    });
    let are_arrays = lead.grid.is_array() && table.grid.is_array();
    if lead.samples.len() != table.samples.len() {
        let help = match are_arrays {
            true => "give each one sample a row, with IDs or in the same order",
            false => {
                "give both files IDs, or the same samples in the same order; `amcr inspect` shows how \
                 a file is read, and `samples_in` and `labels` change that"
            }
        };
        let (lead, table) = (lead.file(), table.file());
        return Err(FileError::new(format!(
            "{table} has no sample IDs, and cannot be matched by position: it has {theirs}, and \
             {lead} has {ours}"
        ))
        .with_help(help));
    }
    if are_arrays && lead.sample_axis().labels.is_none() {
        // Position is what the caller of two bare arrays means.
        return Ok(());
    }
    // PLINK has them in the second column.
    if let Some(&variable) =
        table.variables.iter().take(2).find(|&&one| hides_ids(lead, table, one))
    {
        let (name, lead) = (excerpt(&table.name(variable)), lead.file());
        let cause = format!("'{name}' looks like the sample IDs of {lead}, in another order");
        return Err(FileError::in_file(&table.grid.path, cause)
            .with_help("if it is, head it 'sample' or give `labels: both`; if not, add IDs"));
    }
    table.grid.warn(format!(
        "it has no sample IDs, so its {theirs} were matched by position with the {} of {}",
        lead.shown_direction(),
        lead.file()
    ));
    Ok(())
}

/// Numbers under an unknown heading pass for a variable. If they are IDs after all, matching by
/// position would pair strangers.
fn hides_ids(lead: &Table, table: &Table, variable: usize) -> bool {
    let whole_numbers = |table: &Table, variable: usize| {
        let whole = |value: f64| (value.fract() == 0.0).then_some(value as i64);
        table
            .samples
            .iter()
            .map(|&sample| whole(table.value(variable, sample)))
            .collect::<Option<Vec<_>>>()
    };
    let ours = match lead.ids() {
        Some(ids) => ids.iter().map(|id| id.parse().ok()).collect(),
        None => lead.variables.first().and_then(|&first| whole_numbers(lead, first)),
    };
    let Some((ours, theirs)) = ours.zip(whole_numbers(table, variable)) else { return false };
    let [our_set, their_set] = [&ours, &theirs].map(|ids| ids.iter().collect::<HashSet<_>>());
    ours != theirs
        && our_set == their_set
        && 3 * our_set.len() >= ours.len().max(FEWEST_SAMPLES + 2)
}
