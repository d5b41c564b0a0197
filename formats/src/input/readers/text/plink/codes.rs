//! What PLINK takes for missing in its phenotypes and covariates, besides NA.

use amcr_common::wording::{counted, listed};

use crate::input::grid::Grid;

pub(super) fn clear(grid: &mut Grid, are_phenotypes: bool) {
    let no_category = grid.words.find("NONE").map(f64::to_bits);
    let counts = [
        ("-9", clear_where(grid.values.iter_mut(), |value| value == -9.0)),
        ("NONE", clear_where(grid.values.iter_mut(), |value| Some(value.to_bits()) == no_category)),
    ];
    for (code, count) in counts.into_iter().filter(|&(_, count)| count > 0) {
        let (cells, verb) = (counted(count, "cell"), if count == 1 { "was" } else { "were" });
        grid.warn(format!("{code} is PLINK's code for missing, and {cells} {verb} read so"));
    }

    let (width, mut names) = (grid.columns.len, Vec::new());
    for column in 0..width {
        let name = grid.columns.label(column);
        let is_binary = are_phenotypes || name.is_some_and(|name| name.eq_ignore_ascii_case("sex"));
        if is_binary && is_coded_1_and_2(grid.values[column..].iter().step_by(width)) {
            names.push(
                name.map_or_else(
                    || format!("column {}", grid.columns.places[column]),
                    str::to_owned,
                ),
            );
            clear_where(grid.values[column..].iter_mut().step_by(width), |value| value == 0.0);
        }
    }
    if !names.is_empty() {
        grid.warn(format!(
            "0 is PLINK's code for missing in a sex or phenotype of 1 and 2, and was read so in {}",
            listed(names)
        ));
    }
}

fn clear_where<'a>(
    values: impl Iterator<Item = &'a mut f64>,
    is_code: impl Fn(f64) -> bool,
) -> usize {
    values.filter(|value| is_code(**value)).map(|value| *value = f64::NAN).count()
}

/// With some zeros. Where they are most of the values, the variable is a count.
fn is_coded_1_and_2<'a>(values: impl Iterator<Item = &'a f64>) -> bool {
    let mut counts = [0; 3];
    for value in values.filter(|value| !value.is_nan()) {
        match [0.0, 1.0, 2.0].iter().position(|code| code == value) {
            Some(code) => counts[code] += 1,
            None => return false,
        }
    }
    !counts.contains(&0) && counts[0] < counts[1] + counts[2]
}
