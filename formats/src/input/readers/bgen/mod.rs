//! BGEN 1.1 to 1.3. The format has no reference allele, so there is one variable for each allele
//! after the first. A sample's value is the number of copies that its probabilities expect.

mod batch;
mod copies;
mod header;
mod inflation;
mod ploidy;
mod probabilities;
mod samples;
mod site;

use std::fs::File;
use std::io::Read;
use std::iter;
use std::path::Path;

use amcr_common::packed::Packed;

use super::binary::{Part, Stream};
use super::variables::Variables;
use crate::FileError;
use crate::input::bytes::{Opened, unreadable};
use crate::input::context::Context;
use crate::input::grid::{Format, Grid};
use crate::input::instructions::Haploid;
use crate::input::limits::{Memory, check_count};
use crate::input::store;
use batch::{Batch, Decoding};
use header::Header;
use samples::Ids;
use site::Site;

pub(super) fn read(path: &Path, opened: Opened, context: Context) -> Result<Grid, FileError> {
    let mut memory = Memory::new(path);
    let mut stream = Stream::new(path, opened.content, opened.size);
    let mut header = Header::read(&mut stream, &mut memory)?;
    let (n, expected) = (header.samples, count_variables(&stream, &header)?.unwrap_or(0));
    let ids = Ids::find(path, n, header.ids.take(), &mut memory)?;

    let is_doubled = context.haploid == Some(Haploid::Double);
    let decoding = Decoding { path, header: &header, is_doubled };
    let mut unread = 0..header.variants;
    let first = Batch::read(&mut stream, &header, &mut unread, &mut memory)?;
    // On the header's word alone, damage would pass for a lack of memory.
    first.iter().try_for_each(|batch| batch.confirm_samples(&decoding))?;
    check_count(path, n, "sample")?;
    memory.claim((expected as u64).saturating_mul(n.div_ceil(4) as u64))?;

    let later =
        iter::from_fn(|| Batch::read(&mut stream, &header, &mut unread, &mut memory).transpose());
    let mut variables = Variables::new(path);
    let packed = store::fill(
        path,
        (n, context.threads),
        first.map(Ok).into_iter().chain(later),
        |batch, packed: &mut Packed| batch.decode(&decoding, packed),
        |found| variables.append(found),
    )?;
    stream.finish(Part::Variant(header.variants - 1, b""))?;

    let mut grid = variables.into_grid(Format::BGEN, packed, "copies of the second allele")?;
    grid.details.extend(is_doubled.then(|| "haploid calls doubled".to_owned()));
    ids.label(&mut grid);
    Ok(grid)
}

/// Jumps from variant to variant, where the file allows that. So a file that is truncated, or too
/// large for the memory, is refused before its variants are inflated.
fn count_variables(from: &Stream<impl Read>, header: &Header) -> Result<Option<usize>, FileError> {
    if from.size().is_none() {
        return Ok(None);
    }
    let file = File::open(from.path).map_err(|cause| unreadable(from.path, &cause))?;
    let (mut stream, mut site, mut count) =
        (Stream::new(from.path, file, from.size()), Site::default(), 0);
    stream.jump(Part::Header, from.position())?;
    for number in 0..header.variants {
        let length = site.read(&mut stream, header, number)?;
        stream.jump(Part::Variant(number, site.name()), length)?;
        count += site.alleles().len() - 1;
    }
    stream.finish(Part::Variant(header.variants - 1, b""))?;
    Ok(Some(count))
}
