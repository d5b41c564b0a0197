//! The datasets of an HDF5 file, each compared with the room that it takes before it is read.

use std::fmt::Display;
use std::path::Path;

use amcr_common::wording::excerpt;
use hdf5_pure::{AttrValue, DType, Dataset, File, Layout};

use crate::FileError;
use crate::input::bytes::{self, Opened, damaged};
use crate::input::limits::Memory;
use crate::input::readers::decode;

/// Of gzip, which packs more tightly than HDF5's other filters.
const MOST_GROWTH: u64 = 1032;
/// HDF5's numbers for gzip, shuffling, Fletcher's checksum, scaling and LZF.
const KNOWN_FILTERS: [u16; 5] = [1, 2, 3, 6, 32000];

pub(super) struct Hdf5<'a> {
    pub(super) path: &'a Path,
    pub(super) memory: Memory<'a>,
    file: File,
}

impl<'a> Hdf5<'a> {
    pub(super) fn open(path: &'a Path, opened: Opened) -> Result<Self, FileError> {
        let mut memory = Memory::new(path);
        // The layers that are not wanted may be far larger than the one that is.
        let file = match opened.size {
            Some(_) => File::open_streaming(path),
            None => File::from_bytes(bytes::read_whole(path, opened, &mut memory)?),
        };
        let file = file.map_err(|cause| damaged(path, format!("in its header: {cause}")))?;
        let (size, claimed) = (file.file_size(), file.superblock().eof_address);
        if size < claimed {
            return Err(damaged(
                path,
                format!("it has {size} bytes, and its header claims {claimed}"),
            ));
        }
        Ok(Self { path, memory, file })
    }

    pub(super) fn fault(&self, name: &str, cause: impl Display) -> FileError {
        damaged(self.path, format!("in '{}': {cause}", excerpt(name)))
    }

    pub(super) fn is_group(&self, name: &str) -> bool {
        self.file.dataset(name).is_err() && self.file.group(name).is_ok()
    }

    /// The names in a group, sorted.
    pub(super) fn members(&self, name: &str) -> Result<Vec<String>, FileError> {
        let list = || {
            let group = if name == "/" { self.file.root() } else { self.file.group(name)? };
            Ok([group.datasets()?, group.groups()?].concat())
        };
        let mut members = list().map_err(|cause: hdf5_pure::Error| self.fault(name, cause))?;
        members.sort();
        Ok(members)
    }

    /// Of a group.
    pub(super) fn attribute<T>(
        &self,
        name: &str,
        key: &str,
        convert: impl FnOnce(&AttrValue) -> Option<T>,
    ) -> Result<T, FileError> {
        let all = self.file.group(name).and_then(|group| group.attrs());
        let all = all.map_err(|cause| self.fault(name, cause))?;
        all.get(key).and_then(convert).ok_or_else(|| self.fault(name, format!("it has no '{key}'")))
    }

    pub(super) fn shape(&self, name: &str) -> Result<Vec<u64>, FileError> {
        self.file.dataset(name).and_then(|all| all.shape()).map_err(|cause| self.fault(name, cause))
    }

    /// Row after row. Booleans are 0 and 1.
    pub(super) fn numbers(&mut self, name: &str) -> Result<Vec<f64>, FileError> {
        let (dataset, count) = self.checked(name)?;
        self.memory.claim(count.saturating_mul(8))?;
        dataset.read_f64().map_err(|cause| self.fault(name, cause))
    }

    pub(super) fn texts(&mut self, name: &str) -> Result<Vec<String>, FileError> {
        let (dataset, count) = self.checked(name)?;
        self.memory.claim_names(count as usize, 0)?;
        let of_type = dataset.dtype().map_err(|cause| self.fault(name, cause))?;
        let bytes = match of_type {
            DType::VariableLengthString => dataset.vlen_string_payload_size(),
            DType::String => dataset.element_size().map(|size| size * count),
            _ => return Ok(self.numbers(name)?.iter().map(f64::to_string).collect()),
        };
        self.memory.claim(bytes.map_err(|cause| self.fault(name, cause))?)?;
        let texts = dataset.read_string().map_err(|cause| self.fault(name, cause))?;
        Ok(texts.iter().map(|text| decode(text.as_bytes())).collect())
    }

    /// With the number of its values.
    fn checked(&self, name: &str) -> Result<(Dataset, u64), FileError> {
        let dataset = self.file.dataset(name).map_err(|cause| self.fault(name, cause))?;
        if let Some(filter) = dataset.filters().iter().find(|id| !KNOWN_FILTERS.contains(id)) {
            let cause = format!("'{}' is compressed with HDF5's filter {filter}", excerpt(name));
            return Err(FileError::in_file(self.path, cause)
                .with_help("write it with compression=\"gzip\", or with none"));
        }
        let count = product(&self.shape(name)?);
        match is_stored(&dataset, count, self.file.file_size()) {
            Ok(true) => Ok((dataset, count)),
            Ok(false) => Err(self.fault(name, "it claims more values than it holds")),
            Err(cause) => Err(self.fault(name, cause)),
        }
    }
}

fn product(lengths: &[u64]) -> u64 {
    lengths.iter().copied().fold(1, u64::saturating_mul)
}

/// HDF5 would fill with zeros whatever is not stored. anndata stores everything.
fn is_stored(dataset: &Dataset, count: u64, file_size: u64) -> Result<bool, hdf5_pure::Error> {
    let bytes = |count: u64| dataset.element_size().map(|size| size.saturating_mul(count));
    Ok(match dataset.layout()? {
        _ if count == 0 => true,
        Layout::Compact { size } | Layout::Contiguous { address: Some(_), size } => {
            bytes(count)? == size && size <= file_size
        }
        Layout::Chunked { chunk_shape, .. } => {
            let (shape, mut chunks) = (dataset.shape()?, dataset.chunks()?);
            let stored = chunks.iter().map(|chunk| chunk.storage_size).fold(0, u64::saturating_add);
            let axes =
                || shape.iter().zip(&chunk_shape).map(|(&length, &step)| (length, step.max(1)));
            chunks.retain(|chunk| {
                axes().zip(&chunk.offset).all(|((length, step), &at)| at < length && at % step == 0)
            });
            chunks.dedup_by(|a, b| a.offset == b.offset);
            let needed =
                product(&axes().map(|(length, step)| length.div_ceil(step)).collect::<Vec<_>>());
            shape.len() == chunk_shape.len()
                && chunks.len() as u64 == needed
                && stored <= file_size
                && bytes(needed.saturating_mul(product(&chunk_shape)))? / MOST_GROWTH <= stored
        }
        _ => false,
    })
}
