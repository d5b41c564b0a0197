//! A sample as PLINK names it: by a family's ID, and its own ID within that family.

#[derive(Clone, Debug)]
pub(super) struct Person {
    pub(super) family: String,
    pub(super) individual: String,
    pub(super) sex: Option<Sex>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Sex {
    Male,
    Female,
}

impl Person {
    pub(super) fn new(family: &str, individual: &str, sex: &str) -> Self {
        let sex = match sex {
            "1" | "M" | "m" => Some(Sex::Male),
            "2" | "F" | "f" => Some(Sex::Female),
            _ => None,
        };
        Self { family: family.to_owned(), individual: individual.to_owned(), sex }
    }

    /// As PLINK writes the two IDs where there is room for one.
    pub(super) fn joined(&self) -> String {
        format!("{}_{}", self.family, self.individual)
    }

    pub(super) fn has_family(&self) -> bool {
        !matches!(&*self.family, "" | "0")
    }
}

/// Not if their family IDs only fill the column: with zeros, or with copies of their own IDs.
pub(super) fn are_in_families<'a>(people: impl IntoIterator<Item = &'a Person>) -> bool {
    people.into_iter().any(|person| person.has_family() && person.family != person.individual)
}

/// Their own IDs, unless two families have one in common.
pub(super) fn labels(people: &[Person]) -> Vec<String> {
    let mut families = std::collections::HashMap::new();
    let is_shared = people.iter().any(|Person { family, individual, .. }| {
        families.insert(individual, family).is_some_and(|other| other != family)
    });
    people.iter().map(|one| if is_shared { one.joined() } else { one.individual.clone() }).collect()
}
