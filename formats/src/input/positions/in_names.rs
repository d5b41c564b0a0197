//! Positions within the names of variants: `chr1:12345:A:G`, `chr1_12345_A_G_b38`, `22_16218389`.

use crate::input::chromosomes;
use crate::input::readers::base_or_unknown;
use crate::input::sites::Sites;

/// `X_1`, `X_2`, … only count the variables. Positions soon pass this.
const LARGEST_SERIAL_NUMBER: u64 = 100_000;

/// `None` unless every name has one.
pub(super) fn sites(names: &[String]) -> Option<Sites> {
    let (mut sites, mut is_evident) = (Sites::default(), false);
    for name in names {
        let (chromosome, base, has_alleles) = split(name)?;
        let known = sites.chromosomes.len();
        sites.push(chromosome, base);
        if sites.chromosomes.len() > known && !chromosomes::is_usual(chromosome) {
            return None;
        }
        let serial_numbers = LARGEST_SERIAL_NUMBER.max(names.len() as u64);
        is_evident |= has_alleles || name.contains(':') || base > Some(serial_numbers);
    }
    (is_evident && sites.has_any()).then_some(sites)
}

/// The chromosome, the base, and whether letters follow.
fn split(name: &str) -> Option<(&str, Option<u64>, bool)> {
    let (chromosome, rest) = name.split_once([':', '_', '-', '.'])?;
    let (digits, rest) = rest.split_at(rest.bytes().take_while(u8::is_ascii_digit).count());
    let has_alleles = rest.starts_with([':', '_', '-', '.'])
        && rest[1..].starts_with(['A', 'C', 'G', 'T', 'I', 'D', '<']);
    // Without alleles, `1.5` and `1_12.5` are more likely places on a genetic map.
    let is_whole = name[chromosome.len()..].starts_with([':', '_'])
        && (rest.is_empty() || rest.starts_with([':', '_']));
    (!digits.is_empty() && (has_alleles || is_whole))
        .then(|| (chromosome, base_or_unknown(digits), has_alleles))
}
