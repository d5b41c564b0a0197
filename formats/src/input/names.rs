//! Distinct names for variables that share one, or have none.

use std::collections::{HashMap, HashSet};

use amcr_common::wording::{counted, listed};

use super::table::Table;
use super::variant::Variant;

/// Those of the table's variables, all different.
pub(super) fn distinct(table: &mut Table) -> Vec<String> {
    let mut names: Vec<_> = table.variables.iter().map(|&variable| table.name(variable)).collect();
    let (mut unnamed, mut repeated) = (Vec::new(), Vec::new());
    let mut seen = HashSet::with_capacity(names.len());
    for (j, &variable) in table.variables.iter().enumerate() {
        match table.variable_axis().label(variable) {
            Some("" | ".") => unnamed.push(j),
            Some(label) if !seen.insert(label) => repeated.push(j),
            _ => {}
        }
    }
    for &j in unnamed.iter().chain(&repeated) {
        if let Some(name) = table.variant(table.variables[j]).and_then(Variant::name) {
            names[j] = name;
        }
    }
    if !unnamed.is_empty() || !repeated.is_empty() {
        add_suffixes(&mut names);
    }
    for (renamed, reason) in [(unnamed, "without a name"), (repeated, "with a repeated name")] {
        if !renamed.is_empty() {
            let (count, names) =
                (counted(renamed.len(), "variable"), renamed.iter().map(|&j| &names[j]));
            table.grid.warn(format!("kept {count} {reason}, as {}", listed(names)));
        }
    }
    let dates: Vec<_> = names.iter().filter(|name| is_gene_as_date(name)).collect();
    if !dates.is_empty() {
        let dates = listed(dates);
        table
            .grid
            .warn(format!("a spreadsheet seems to have turned gene names into dates: {dates}"));
    }
    names
}

/// Renames the second `A` to `A_2`, the third to `A_3` and so on, passing over names that are taken.
fn add_suffixes(names: &mut [String]) {
    let mut taken: HashSet<String> = names.iter().cloned().collect();
    let mut last_suffix: HashMap<String, usize> = HashMap::new();
    for name in names {
        let suffix = last_suffix.entry(name.clone()).or_default();
        *suffix += 1;
        if *suffix > 1 {
            while !taken.insert(format!("{name}_{suffix}")) {
                *suffix += 1;
            }
            *name = format!("{name}_{suffix}");
        }
    }
}

/// MARCH1, SEPT2, OCT4 and DEC1, as Excel shows or stores them.
fn is_gene_as_date(name: &str) -> bool {
    match name.as_bytes() {
        [b'0'..=b'9', b'-', month @ ..] | [b'0' | b'1', b'0'..=b'9', b'-', month @ ..] => {
            matches!(month, b"Mar" | b"Sep" | b"Oct" | b"Dec")
        }
        [b'2', b'0', _, _, b'-', b'0', b'3' | b'9', b'-', b'0' | b'1', b'0'..=b'9'] => true,
        _ => false,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_new_name_never_takes_one_that_the_file_uses() {
        let mut names = ["A", "A", "A_2", "A"].map(String::from);
        add_suffixes(&mut names);
        assert_eq!(names, ["A", "A_3", "A_2", "A_4"]);
    }
}
