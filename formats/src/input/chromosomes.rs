//! Which names mean one chromosome, and the order of chromosomes.
//!
//! A key is a name without its spelling: `1` for `chr01`, and `MT` for `chrM`.

/// The autosomes of the mouse, sheep, cow, horse and dog. PLINK numbers X, Y, their shared region
/// and MT after them, and after 22 unless it is told the species.
const AUTOSOMES: [u32; 5] = [19, 26, 29, 31, 38];
const HUMAN_AUTOSOMES: u32 = 22;
/// Of nearly every species that is studied.
const MOST_CHROMOSOMES: u32 = 60;

fn without_prefix(name: &str) -> String {
    let name = name.trim().to_ascii_uppercase();
    let rest = ["CHROMOSOME", "CHROM", "CHR"].iter().find_map(|prefix| name.strip_prefix(prefix));
    rest.unwrap_or(&name).trim_start_matches(['_', ' ', '.', '-']).to_owned()
}

/// pandas writes 1.0 in a column that has a missing value, and NumPy 1.0e+00.
pub(super) fn without_decimals(name: &str) -> String {
    let number = name.replace(',', ".").parse::<f64>().ok();
    let whole = number.filter(|number| name.contains(['.', ',', '+']) && number.fract() == 0.0);
    whole.map_or_else(|| name.to_owned(), |whole| whole.to_string())
}

pub(super) fn key(name: &str) -> String {
    let name = without_prefix(&without_decimals(name));
    if let Ok(number) = name.parse::<u32>() {
        return number.to_string();
    }
    match &*name {
        "M" | "MITO" | "MTDNA" => "MT".to_owned(),
        // PLINK's names for the pseudoautosomal regions, which have X's coordinates.
        "XY" | "PAR1" | "PAR2" => "X".to_owned(),
        _ => name,
    }
}

/// PLINK writes 0.
pub(super) fn is_unknown(name: &str) -> bool {
    matches!(&*key(name), "" | "0" | "NA" | "NAN" | "N/A" | "#N/A" | "<NA>" | "NULL" | "*")
}

/// Whether it names only a part of its chromosome.
pub(super) fn is_pseudoautosomal(name: &str) -> bool {
    matches!(&*without_prefix(name), "XY" | "PAR1" | "PAR2")
}

/// Such as RefSeq's `NC_000022.11` and GenBank's `CM000684.2`.
pub(super) fn is_accession(name: &str) -> bool {
    let Some((stem, version)) = name.split_once('.') else { return name.starts_with("NC_") };
    let digits = stem.trim_start_matches(|c: char| c.is_ascii_uppercase() || c == '_');
    let is_number = |text: &str| text.parse::<u64>().is_ok();
    (2..=7).contains(&(stem.len() - digits.len()))
        && digits.len() >= 6
        && is_number(digits)
        && is_number(version)
}

/// Whether it would be taken for a chromosome with no heading to say so.
pub(super) fn is_usual(name: &str) -> bool {
    let key = key(name);
    let is_labelled = name.get(..3).is_some_and(|start| start.eq_ignore_ascii_case("chr"));
    // Such as 7, the fly's 2L and wheat's 3B.
    let number = key.strip_suffix(char::is_alphabetic).unwrap_or(&key).parse::<u32>();
    is_labelled && key.chars().all(char::is_alphanumeric)
        || number.is_ok_and(|number| number <= MOST_CHROMOSOMES)
        || matches!(&*key, "Y" | "Z" | "W" | "MT")
        || roman(&key).is_some()
}

/// From I to XXXIX.
pub(super) fn roman(key: &str) -> Option<u32> {
    const UNITS: [&str; 10] = ["", "I", "II", "III", "IV", "V", "VI", "VII", "VIII", "IX"];
    let units = key.trim_start_matches('X');
    let number = 10 * (key.len() - units.len()) + UNITS.iter().position(|&one| one == units)?;
    (1..40).contains(&number).then_some(number as u32)
}

/// The keys of two files' chromosomes, equal where they mean the same. Whether `23` is X, or `X`
/// is ten, shows only in the other names.
pub(super) fn common_keys(names: [&[String]; 2]) -> [Vec<String>; 2] {
    let [a, b] = names.map(|names| names.iter().map(|name| key(name)).collect::<Vec<_>>());
    let (a, b) = (without_roman_numerals(&a, &b), without_roman_numerals(&b, &a));
    [without_plink_codes(&a, &b), without_plink_codes(&b, &a)]
}

fn numbers(keys: &[String]) -> impl Iterator<Item = u32> {
    keys.iter().filter_map(|key| key.parse().ok())
}

fn has(keys: &[String], wanted: &str) -> bool {
    keys.iter().any(|key| key == wanted)
}

fn without_roman_numerals(keys: &[String], others: &[String]) -> Vec<String> {
    if numbers(keys).next().is_some() {
        return keys.to_vec();
    }
    let highest =
        |keys: &[String]| keys.iter().filter(|&key| key != "X").filter_map(|key| roman(key)).max();
    // The worm has I to V, and a sex chromosome X.
    let x_is_ten = highest(keys).max(highest(others)) > Some(5)
        || highest(keys).is_some() && has(others, "10") && !has(others, "X");
    let arabic = |key: &String| match roman(key) {
        Some(number) if number != 10 || x_is_ten => number.to_string(),
        _ => key.clone(),
    };
    keys.iter().map(arabic).collect()
}

fn without_plink_codes(keys: &[String], others: &[String]) -> Vec<String> {
    let highest = |keys| numbers(keys).max().unwrap_or(0);
    let is_species = |&count: &u32| {
        highest(others) == count
            && (1..=count).all(|number| has(others, &number.to_string()))
            && has(keys, &(count + 1).to_string())
            // The shared region is seldom split off, and a human's 22 is no mouse's.
            && !has(keys, &(count + 3).to_string())
    };
    let autosomes = AUTOSOMES.into_iter().find(is_species).unwrap_or(HUMAN_AUTOSOMES);
    if highest(others) > autosomes || highest(keys) > autosomes + 4 {
        return keys.to_vec();
    }
    let code = |key: &str| {
        let after = key.parse::<u32>().ok()?.checked_sub(autosomes + 1)?;
        Some(["X", "Y", "X", "MT"][after as usize])
            .filter(|name| has(others, name) && !has(keys, name))
    };
    keys.iter().map(|key| code(key).unwrap_or(key).to_owned()).collect()
}

/// Sorts keys as 1, 2, 2L, …, 10, …, X, Y, W, Z, MT, and then scaffold2 before scaffold10.
pub(super) fn order(key: &str) -> impl Ord + use<> {
    let class = match ["X", "Y", "W", "Z", "MT"].iter().position(|&name| name == key) {
        Some(place) => 1 + place,
        None if key.starts_with(|c: char| c.is_ascii_digit()) => 0,
        None => usize::MAX,
    };
    let runs = key.as_bytes().chunk_by(|a, b| a.is_ascii_digit() == b.is_ascii_digit());
    let by_value = |run: &[u8]| (if run[0].is_ascii_digit() { run.len() } else { 0 }, run.to_vec());
    (class, runs.map(by_value).collect::<Vec<_>>())
}
