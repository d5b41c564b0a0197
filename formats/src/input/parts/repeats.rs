//! Variants that are in two of the files, as when regions overlap or a file is given twice.

use std::collections::{BTreeMap, HashMap, HashSet};

use amcr_common::wording::{counted, listed};

use super::site;
use crate::input::chromosomes;
use crate::input::table::Table;
use crate::input::variant::Variant;

/// A variant is known by its name, or by its position and its alleles in either order.
pub(super) fn warn(parts: &mut [Table]) {
    for ((later, earlier), names) in find(parts) {
        let (count, file) = (counted(names.len(), "variant"), parts[earlier].file());
        let names = listed(names);
        parts[later].grid.warn(format!("it repeats {count} of {file}, and both are kept: {names}"));
    }
}

/// Their names, by the later file and the first that has them.
fn find(parts: &[Table]) -> BTreeMap<(usize, usize), Vec<String>> {
    let shared = shared_chromosomes(parts);
    let (mut by_name, mut by_site) = (HashMap::new(), HashMap::new());
    let mut repeats = BTreeMap::<_, Vec<_>>::new();
    for (file, part) in parts.iter().enumerate() {
        for &variable in &part.variables {
            let name =
                part.variable_axis().label(variable).filter(|&name| !matches!(name, "" | "."));
            let site = part.variant(variable).and_then(|variant| {
                let (chromosome, base) = site(variant)?;
                let mut alleles = [&variant.alleles.counted, &variant.alleles.other];
                alleles.sort();
                Some((shared.get(chromosome)?, base, alleles))
            });
            let firsts = [
                name.map(|name| *by_name.entry(name).or_insert(file)),
                site.map(|site| *by_site.entry(site).or_insert(file)),
            ];
            if let Some(first) = firsts.into_iter().flatten().find(|&first| first < file) {
                let name = name.map(str::to_owned);
                let name = name.or_else(|| part.variant(variable).and_then(Variant::name));
                repeats.entry((file, first)).or_default().extend(name);
            }
        }
    }
    repeats
}

/// The keys of those that are in two files, by each spelling. As a rule there are none, and millions
/// of positions need no looking up.
fn shared_chromosomes(parts: &[Table]) -> HashMap<&str, String> {
    let mut found = Vec::new();
    for (file, part) in parts.iter().enumerate() {
        let sites = part.grid.variants.iter().flatten().filter_map(site);
        let spellings: HashSet<_> = sites.map(|(chromosome, _)| chromosome).collect();
        let known = spellings.into_iter().filter(|spelling| !chromosomes::is_unknown(spelling));
        found.extend(known.map(|spelling| (chromosomes::key(spelling), file, spelling)));
    }
    found.sort();
    let shared =
        found.chunk_by(|a, b| a.0 == b.0).filter(|same| same[0].1 != same[same.len() - 1].1);
    shared.flatten().map(|(key, _, spelling)| (*spelling, key.clone())).collect()
}
