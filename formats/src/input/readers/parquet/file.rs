//! A Parquet file as named columns of cells.

use std::path::Path;
use std::sync::Arc;

use ::bytes::Bytes;
use amcr_common::wording::excerpt;
use parquet::basic::{ConvertedType, LogicalType, Type};
use parquet::column::reader::ColumnReaderImpl;
use parquet::data_type::{
    BoolType, ByteArrayType, DataType, DoubleType, FloatType, Int32Type, Int64Type,
};
use parquet::errors::ParquetError;
use parquet::file::metadata::{ColumnChunkMetaData, ParquetMetaData, ParquetMetaDataReader};
use parquet::schema::types::ColumnDescriptor;

use super::pages::{Pages, fault};
use crate::FileError;
use crate::input::bytes::damaged;

const ROWS_AT_ONCE: usize = 4096;

pub(super) struct File<'a> {
    path: &'a Path,
    content: Arc<Bytes>,
    footer: ParquetMetaData,
    pub(super) columns: Vec<Column>,
}

pub(super) struct Column {
    pub(super) name: String,
    pub(super) holds: Holds,
}

impl Column {
    /// Empty for an index that had no name.
    pub(super) fn heading(&self) -> &str {
        if self.name.starts_with("__index_level_") { "" } else { &self.name }
    }
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Holds {
    Integers,
    /// Floats, or booleans as 0 and 1.
    Numbers,
    Text,
    /// Dates, lists and the like, which are not read.
    Other,
}

pub(super) enum Cell<'a> {
    Missing,
    Integer(i128),
    Number(f64),
    Text(&'a [u8]),
}

impl<'a> File<'a> {
    pub(super) fn new(path: &'a Path, content: Vec<u8>) -> Result<Self, FileError> {
        if !content.ends_with(b"PAR1") {
            return Err(damaged(path, "Parquet's footer is missing"));
        }
        let content = Bytes::from(content);
        let footer = ParquetMetaDataReader::new()
            .parse_and_finish(&content)
            .map_err(|cause| damaged(path, format!("in the footer: {}", reason(cause))))?;
        let mut rows = footer.row_groups().iter().map(|group| group.num_rows());
        if rows.try_fold(0, i64::checked_add) != Some(footer.file_metadata().num_rows()) {
            return Err(damaged(path, "the footer has two numbers of rows"));
        }
        let columns = footer.file_metadata().schema_descr().columns().iter();
        let columns = columns
            .map(|column| Column { name: column.path().parts()[0].clone(), holds: holds(column) })
            .collect();
        Ok(Self { path, content: Arc::new(content), footer, columns })
    }

    pub(super) fn claimed_rows(&self) -> usize {
        self.footer.file_metadata().num_rows() as usize
    }

    /// What the writer has noted under this key.
    pub(super) fn note(&self, key: &str) -> Option<&str> {
        let notes = self.footer.file_metadata().key_value_metadata()?;
        notes.iter().find(|note| note.key == key)?.value.as_deref()
    }

    /// Hands over a cell for each of the [`Self::claimed_rows`], or fails.
    pub(super) fn read(&self, column: usize, take: &mut dyn FnMut(Cell)) -> Result<(), FileError> {
        for (group, number) in self.footer.row_groups().iter().zip(1..) {
            self.read_chunk(group.column(column), group.num_rows(), take).map_err(|cause| {
                let column = format!("column '{}'", excerpt(&self.columns[column].name));
                match cause {
                    ParquetError::NYI(what) => {
                        FileError::in_file(self.path, format!("{column} cannot be read: it {what}"))
                            .with_help("write it with the defaults of pandas, or with gzip or zstd")
                    }
                    _ => damaged(
                        self.path,
                        format!("in {column} of row group {number}: {}", reason(cause)),
                    ),
                }
            })?;
        }
        Ok(())
    }

    fn read_chunk(
        &self,
        metadata: &ColumnChunkMetaData,
        rows: i64,
        take: &mut dyn FnMut(Cell),
    ) -> Result<(), ParquetError> {
        use ConvertedType::{UINT_32, UINT_64};
        let rows = rows.try_into()?;
        let chunk =
            Chunk { pages: Pages::new(&self.content, metadata, rows)?, metadata, rows, take };
        match (metadata.column_type(), metadata.column_descr().converted_type()) {
            (Type::BOOLEAN, _) => chunk.read::<BoolType>(|&truth| Cell::Number(truth.into())),
            (Type::INT32, UINT_32) => {
                chunk.read::<Int32Type>(|&n| Cell::Integer((n as u32).into()))
            }
            (Type::INT64, UINT_64) => {
                chunk.read::<Int64Type>(|&n| Cell::Integer((n as u64).into()))
            }
            (Type::INT32, _) => chunk.read::<Int32Type>(|&n| Cell::Integer(n.into())),
            (Type::INT64, _) => chunk.read::<Int64Type>(|&n| Cell::Integer(n.into())),
            (Type::FLOAT, _) => chunk.read::<FloatType>(|&number| Cell::Number(number.into())),
            (Type::DOUBLE, _) => chunk.read::<DoubleType>(|&number| Cell::Number(number)),
            (Type::BYTE_ARRAY, _) => chunk.read::<ByteArrayType>(|text| Cell::Text(text.data())),
            (other, _) => Err(ParquetError::NYI(format!("is of type {other}"))),
        }
    }
}

/// One column in one row group.
struct Chunk<'a> {
    pages: Pages,
    metadata: &'a ColumnChunkMetaData,
    rows: usize,
    take: &'a mut dyn FnMut(Cell),
}

impl Chunk<'_> {
    fn read<T: DataType>(self, cell: fn(&T::T) -> Cell) -> Result<(), ParquetError> {
        let column = self.metadata.column_descr_ptr();
        let mut reader = ColumnReaderImpl::<T>::new(column, Box::new(self.pages));
        let (mut left, mut levels, mut values) = (self.rows, Vec::new(), Vec::new());
        loop {
            levels.clear();
            values.clear();
            let (rows, ..) =
                reader.read_records(ROWS_AT_ONCE, Some(&mut levels), None, &mut values)?;
            if rows > left || rows == 0 && left > 0 {
                return Err(fault("it has another number of rows than the footer claims"));
            }
            if rows == 0 {
                return Ok(());
            }
            left -= rows;
            // Level 0 is a null. A column that cannot have nulls has no levels.
            levels.resize(rows, 1);
            let mut values = values.iter();
            for &level in &levels {
                let value = if level == 0 { None } else { values.next() };
                (self.take)(value.map_or(Cell::Missing, cell));
            }
        }
    }
}

fn holds(column: &ColumnDescriptor) -> Holds {
    use ConvertedType::*;
    use LogicalType::{Time, Timestamp};
    let is_nested = column.path().parts().len() > 1 || column.max_rep_level() > 0;
    match (column.physical_type(), column.converted_type()) {
        // In nanoseconds, these have no converted type.
        _ if matches!(column.logical_type_ref(), Some(Time(_) | Timestamp(_))) => Holds::Other,
        _ if is_nested => Holds::Other,
        (Type::BOOLEAN | Type::FLOAT | Type::DOUBLE, NONE) => Holds::Numbers,
        (Type::BYTE_ARRAY, NONE | UTF8 | ENUM) => Holds::Text,
        (Type::INT32 | Type::INT64, NONE) => Holds::Integers,
        (_, INT_8 | INT_16 | INT_32 | INT_64) => Holds::Integers,
        (_, UINT_8 | UINT_16 | UINT_32 | UINT_64) => Holds::Integers,
        _ => Holds::Other,
    }
}

/// Without the crate's own prefixes.
fn reason(cause: ParquetError) -> String {
    match cause {
        ParquetError::General(reason) | ParquetError::EOF(reason) => reason,
        ParquetError::External(cause) => cause.to_string(),
        other => other.to_string(),
    }
}
