//! The user's own codes for a missing value.

use super::context::{Context, Purpose};
use super::grid::{Grid, Words};

/// Turns the cells that hold one into missing values, and notes the codes that it found.
pub(super) fn clear(grid: &mut Grid, context: Context) {
    // These have codes of their own, and no room for others.
    if grid.packed.is_some() && !grid.is_array() {
        return;
    }
    for code in context.na_values {
        let number = number(code);
        // Unrelated samples have a kinship of 0, whatever that means in the other files.
        if context.purpose == Purpose::Relatedness && number == Some(0.0) {
            continue;
        }
        let is_code = |word: &String| {
            word.eq_ignore_ascii_case(code.trim())
                || number.is_some() && self::number(word) == number
        };
        let words: Vec<_> = grid.words.all().iter().map(is_code).collect();
        let exact = number.unwrap_or(f64::NAN);
        // Binary files and arrays may have held it in 32 bits.
        let is_text = !grid.rows.places.is_empty();
        let rounded = if is_text { exact } else { f64::from(exact as f32) };
        let mut is_found = false;
        let mut clear = |values: &mut [f64]| {
            for value in values {
                if *value == exact
                    || *value == rounded
                    || Words::number(*value).is_some_and(|at| words[at])
                {
                    (*value, is_found) = (f64::NAN, true);
                }
            }
        };
        clear(&mut grid.values);
        grid.packed = grid.packed.take().map(|packed| packed.changed(clear));
        grid.na_values_found.extend(is_found.then(|| code.clone()));
    }
}

fn number(code: &str) -> Option<f64> {
    code.trim().replace('−', "-").replace(',', ".").parse().ok().filter(|code: &f64| !code.is_nan())
}
