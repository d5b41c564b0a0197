//! From Python's objects to the values of settings.

use amcr_calls::engine::{ArrayBuilder, Error};
use amcr_calls::{Arguments, Value};
use pyo3::prelude::*;
use pyo3::types::{PyBool, PyDict, PyFloat, PyInt, PyList, PyString};

use crate::errors::raised;

/// Filled a few variables at a time, and used up by the call that it is given to.
#[pyclass(module = "amcr._native")]
pub(crate) struct Array {
    builder: Option<ArrayBuilder>,
    #[pyo3(set)]
    ids: Option<Vec<String>>,
    #[pyo3(set)]
    names: Option<Vec<String>>,
}

#[pymethods]
impl Array {
    #[new]
    fn new(role: &str, shape: (usize, usize), are_whole: bool) -> PyResult<Self> {
        let builder =
            ArrayBuilder::new(role, shape, are_whole).map_err(|cause| raised(cause.into()))?;
        Ok(Self { builder: Some(builder), ids: None, names: None })
    }

    /// Whole variables, end to end, as the machine's doubles.
    fn add_numbers(&mut self, py: Python, doubles: &[u8]) {
        let Some(builder) = &mut self.builder else { return };
        py.detach(|| {
            for variable in doubles.as_chunks().0.chunks(builder.samples().max(1)) {
                builder.push_numbers(variable.iter().copied().map(f64::from_ne_bytes));
            }
        });
    }

    fn add_texts(&mut self, texts: Vec<Option<String>>) {
        self.builder.iter_mut().for_each(|own| own.push_texts(texts.iter().map(Option::as_deref)));
    }
}

impl Array {
    fn take(&mut self) -> Option<Value> {
        let mut array = self.builder.take()?.finish();
        array = self.ids.take().into_iter().fold(array, |array, ids| array.with_ids(ids));
        array = self.names.take().into_iter().fold(array, |array, names| array.with_names(names));
        Some(Value::Array(array))
    }
}

/// A data frame, as the text of its file.
#[pyclass(module = "amcr._native", frozen)]
pub(crate) struct Table(String);

#[pymethods]
impl Table {
    #[new]
    fn new(text: String) -> Self {
        Self(text)
    }
}

pub(crate) fn arguments(settings: &Bound<PyDict>) -> PyResult<Arguments> {
    let mut arguments = Arguments::default();
    for (name, given) in settings {
        let name: String = name.extract()?;
        let Some(value) = value(&given) else {
            let kind = given.get_type().name()?;
            return Err(raised(Error::refused(format!("`{name}` cannot take this {kind}"))));
        };
        arguments.add(&name, value).map_err(raised)?;
    }
    Ok(arguments)
}

fn value(given: &Bound<PyAny>) -> Option<Value> {
    if let Ok(list) = given.cast::<PyList>() {
        list.iter().map(|item| single(&item)).collect::<Option<_>>().map(Value::List)
    } else if let Ok(named) = given.cast::<PyDict>() {
        let pair = |(name, item): (Bound<PyAny>, _)| Some((name.extract().ok()?, single(&item)?));
        named.iter().map(pair).collect::<Option<_>>().map(Value::Named)
    } else if let Ok(array) = given.cast::<Array>() {
        array.try_borrow_mut().ok()?.take()
    } else if let Ok(table) = given.cast::<Table>() {
        Some(Value::Table(table.get().0.clone()))
    } else {
        single(given)
    }
}

fn single(given: &Bound<PyAny>) -> Option<Value> {
    if given.is_instance_of::<PyBool>() {
        given.extract().ok().map(Value::Flag)
    } else if given.is_instance_of::<PyInt>() {
        given.extract().ok().map(Value::Whole)
    } else if given.is_instance_of::<PyFloat>() {
        given.extract().ok().map(Value::Number)
    } else if let Some(text) = given.cast::<PyString>().ok().and_then(|text| text.extract().ok()) {
        Some(Value::Text(text))
    } else {
        given.extract().ok().map(Value::Path)
    }
}
