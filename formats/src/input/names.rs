//! Distinct names for variables that share one.

use std::collections::{HashMap, HashSet};

/// Renames the second `A` to `A_2`, the third to `A_3` and so on, passing over names that are
/// taken. Returns the new names.
pub(super) fn make_distinct(names: &mut [String]) -> Vec<String> {
    let mut taken: HashSet<String> = names.iter().cloned().collect();
    let mut last_suffix: HashMap<String, usize> = HashMap::new();
    let mut renamed = Vec::new();
    for name in names {
        let suffix = last_suffix.entry(name.clone()).or_default();
        *suffix += 1;
        if *suffix > 1 {
            while !taken.insert(format!("{name}_{suffix}")) {
                *suffix += 1;
            }
            *name = format!("{name}_{suffix}");
            renamed.push(name.clone());
        }
    }
    renamed
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_new_name_never_takes_one_that_the_file_uses() {
        let mut names = ["A", "A", "A_2", "A"].map(String::from);
        assert_eq!(make_distinct(&mut names), ["A_3", "A_4"]);
        assert_eq!(names, ["A", "A_3", "A_2", "A_4"]);
    }
}
