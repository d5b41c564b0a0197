//! What a reader of PGEN or BGEN knows of its variables, besides their values.

use std::borrow::Cow;
use std::path::Path;

use amcr_common::packed::Packed;
use amcr_common::wording::counted;

use super::decode;
use crate::FileError;
use crate::input::grid::{Axis, Format, Grid};
use crate::input::limits::{Memory, check_count};
use crate::input::store::BATCH_VALUES;
use crate::input::variant::Variant;

/// How many variables are decoded together. With few samples, a variant's own cost is what counts.
pub(super) fn batch_length(samples: usize) -> usize {
    (BATCH_VALUES / samples).clamp(1, 4096)
}

/// As [`decode`], with no copy of what needs no change.
pub(super) fn text(bytes: &[u8]) -> Cow<'_, str> {
    match str::from_utf8(bytes) {
        Ok(text) if bytes.iter().all(u8::is_ascii_graphic) => Cow::Borrowed(text),
        _ => Cow::Owned(decode(bytes)),
    }
}

pub(super) struct Variables<'a> {
    path: &'a Path,
    pub(super) names: Vec<String>,
    pub(super) variants: Vec<Variant>,
    /// Variants that gave no variable.
    with_one_allele: usize,
}

impl<'a> Variables<'a> {
    pub(super) fn new(path: &'a Path) -> Self {
        Self { path, names: Vec::new(), variants: Vec::new(), with_one_allele: 0 }
    }

    /// Adds a diploid variable for each allele after the first, and tells how many that was.
    pub(super) fn add_variant<'b>(
        &mut self,
        name: &[u8],
        locus: &str,
        mut alleles: impl Iterator<Item = &'b [u8]> + Clone,
        memory: &mut Memory,
    ) -> Result<usize, FileError> {
        let (name, first) = (text(name), text(alleles.next().unwrap_or_default()));
        let count = alleles.clone().count();
        check_count(self.path, self.names.len() + count, "variant")?;
        for counted in alleles {
            memory.claim_names(2, name.len() + locus.len() + first.len() + counted.len())?;
            self.names.push(name.as_ref().to_owned());
            let variant = Variant::diploid(locus, &text(counted), &first);
            self.variants.push(Variant { reversible: count == 1, ..variant });
        }
        self.with_one_allele += usize::from(count == 0);
        Ok(count)
    }

    pub(super) fn append(&mut self, mut later: Self) {
        self.names.append(&mut later.names);
        self.variants.append(&mut later.variants);
        self.with_one_allele += later.with_one_allele;
    }

    /// Those whose counted allele turned out not to exist. Their places ascend.
    pub(super) fn leave_out(&mut self, places: &[usize]) {
        fn remove<T>(items: &mut Vec<T>, places: &[usize]) {
            let (mut places, mut all) = (places.iter().copied().peekable(), 0..);
            items.retain(|_| all.next().and_then(|place| places.next_if_eq(&place)).is_none());
        }
        remove(&mut self.names, places);
        remove(&mut self.variants, places);
        self.with_one_allele += places.len();
    }

    /// Its columns are the samples, still without their IDs. `source` tells what the values count.
    pub(super) fn into_grid(
        self,
        format: Format,
        packed: Packed,
        source: &str,
    ) -> Result<Grid, FileError> {
        check_count(self.path, self.names.len(), "variant")?;
        if self.names.is_empty() {
            return Err(FileError::in_file(self.path, "it has no variant with a second allele"));
        }
        let samples = Axis { len: packed.samples(), ..Axis::default() };
        let axes = (Axis::labelled(self.names, Vec::new()), samples);
        let mut grid = Grid::of_genotypes(self.path, format, axes, (self.variants, packed));
        grid.details.push(source.to_owned());
        if self.with_one_allele > 0 {
            let count = counted(self.with_one_allele, "variant");
            grid.details.push(format!("{count} with one allele left out"));
        }
        Ok(grid)
    }
}
