//! Some lines of a VCF, whose calls any thread can read.

use std::path::Path;

use amcr_common::packed::Packed;
use amcr_common::wording::{counted, excerpt};
use compact_str::format_compact;

use super::probabilities::Scale;
use super::record::{Keys, Record};
use crate::FileError;
use crate::input::instructions::Haploid;
use crate::input::readers::decode;
use crate::input::variant::{Variant, shared_alleles};

/// The columns before the samples.
pub(super) const FIXED: usize = 9;

/// A record with an ALT allele.
pub(super) struct Line {
    pub(super) number: u64,
    pub(super) text: Vec<u8>,
    pub(super) keys: Keys,
}

/// What a batch holds besides its values.
#[derive(Default)]
pub(super) struct Found {
    pub(super) variants: Vec<Variant>,
    pub(super) lacks_ploidy: bool,
    pub(super) has_dosages: bool,
    pub(super) scales: Vec<Scale>,
}

/// The fixed fields, and then all the calls.
pub(super) fn fields(line: &[u8]) -> Option<[&[u8]; FIXED + 1]> {
    let mut fields = line.splitn(FIXED + 1, |&byte| byte == b'\t');
    let all = std::array::from_fn(|_| fields.next());
    all[FIXED].map(|_| all.map(Option::unwrap_or_default))
}

pub(super) fn read(
    (path, haploid): (&Path, Option<Haploid>),
    lines: Vec<Line>,
    packed: &mut Packed,
) -> Result<Found, FileError> {
    let (n, mut found, mut values) = (packed.samples(), Found::default(), Vec::new());
    for Line { number, text, keys } in lines {
        let [chromosome, position, _, reference, alt, _, _, _, format, calls] =
            fields(&text).expect("its fields were counted");
        let alts = alt.split(|&byte| byte == b',');
        let count = alts.clone().count();
        values.clear();
        values.resize(count * n, 0.0);
        let mut record = Record::new(keys, n, &mut values);
        record.read(calls).map_err(|(sample, call)| {
            let cause = format!(
                "'{}' is not a call of the form {} for {}",
                excerpt(&decode(call)),
                excerpt(&decode(format)),
                counted(count, "ALT allele")
            );
            FileError::at_cell(path, number, FIXED + sample + 1, cause)
        })?;
        record.count_haploid(haploid);
        found.lacks_ploidy |= keys.genotype.is_none() && !record.took_probabilities;
        found.has_dosages |= keys.dosage.is_some();
        let scale = keys.probabilities.filter(|_| record.took_probabilities);
        found.scales.extend(scale.map(|(_, scale)| scale));
        found.variants.extend(alts.map(|alt| Variant {
            alleles: shared_alleles(&decode(alt), &decode(reference)),
            locus: format_compact!("{}:{}", decode(chromosome), decode(position)),
            haploid: record.haploid.clone(),
            has_contrary_dosages: record.has_contrary_dosages(),
            ploidy: record.ploidy(),
            reversible: count == 1 && record.has_one_ploidy(),
        }));
        values.chunks(n).for_each(|values| packed.push(values));
    }
    Ok(found)
}
