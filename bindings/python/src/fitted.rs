//! A fit's tables and files, as Python's objects.

use std::collections::HashMap;
use std::ffi::OsString;
use std::path::PathBuf;
use std::sync::Arc;

use amcr_calls::{Cells, Snapshot};
use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;
use pyo3::types::{PyByteArray, PyBytes};

use crate::errors::raised;

type Files = HashMap<String, Py<PyBytes>>;

#[pyclass(module = "amcr._native", frozen)]
pub(crate) struct Fitted(pub(crate) Arc<amcr_calls::Fitted>);

#[pymethods]
impl Fitted {
    #[staticmethod]
    fn open(py: Python, folder: PathBuf) -> PyResult<Self> {
        py.detach(|| amcr_calls::Fitted::open(&folder)).map(|own| Self(own.into())).map_err(raised)
    }

    #[staticmethod]
    fn thaw(py: Python, files: Files, folder: Option<PathBuf>) -> PyResult<Self> {
        let files = files.into_iter().map(|(name, bytes)| (name, bytes.as_bytes(py).to_vec()));
        let snapshot = Snapshot { files: files.collect(), folder };
        py.detach(|| amcr_calls::Fitted::thaw(snapshot)).map(|own| Self(own.into())).map_err(raised)
    }

    fn snapshot(&self, py: Python) -> PyResult<(Files, Option<OsString>)> {
        let Snapshot { files, folder } = py.detach(|| self.0.snapshot()).map_err(raised)?;
        let files =
            files.into_iter().map(|(name, bytes)| (name, PyBytes::new(py, &bytes).unbind()));
        Ok((files.collect(), folder.map(OsString::from)))
    }

    fn summary(&self) -> String {
        self.0.outcome().summary().to_string()
    }

    fn table_names(&self) -> Vec<&'static str> {
        self.0.outcome().table_names().collect()
    }

    /// Each column with its name. Numbers are the machine's doubles, and whether they are counts.
    fn table(&self, py: Python, name: &str) -> PyResult<Vec<(String, Py<PyAny>, bool)>> {
        let column = |(name, cells)| {
            let are_counts = matches!(cells, Cells::Counts(_));
            let values = match cells {
                Cells::Texts(texts) => texts.into_py_any(py),
                Cells::Numbers(all) => doubles(py, all.iter().map(|one| one.unwrap_or(f64::NAN))),
                Cells::Counts(counts) => doubles(py, counts.iter().map(|&count| count as f64)),
            };
            Ok((name, values?, are_counts))
        };
        py.detach(|| self.0.table(name)).map_err(raised)?.into_iter().map(column).collect()
    }

    fn save(&self, py: Python, folder: PathBuf, force: bool) -> PyResult<()> {
        py.detach(|| self.0.save(&folder, force)).map_err(raised)
    }
}

/// As a buffer that NumPy can take over.
pub(crate) fn doubles(
    py: Python,
    values: impl ExactSizeIterator<Item = f64>,
) -> PyResult<Py<PyAny>> {
    let buffer = PyByteArray::new_with(py, values.len() * size_of::<f64>(), |bytes| {
        bytes
            .as_chunks_mut()
            .0
            .iter_mut()
            .zip(values)
            .for_each(|(to, value)| *to = value.to_ne_bytes());
        Ok(())
    });
    buffer?.into_py_any(py)
}
