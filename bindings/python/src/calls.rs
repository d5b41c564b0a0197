//! Starts calls, and lets Python poll them without holding its lock.

use std::ffi::OsString;
use std::sync::Arc;
use std::time::Duration;

use amcr_calls::engine::{Check, Setting, Spelling};
use amcr_calls::{Answer, Language, Message, Program};
use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::arguments::arguments;
use crate::errors::raised;
use crate::fitted::{Fitted, doubles};

const SPELLING: Spelling = amcr_calls::Python::spell;

/// Its code, its message, and the samples and variables concerned.
type CheckRow = (String, String, Vec<String>, Vec<String>);
/// Its kind and its text, and the check if it is one.
type Said = (&'static str, String, Option<CheckRow>);

fn row(check: Check) -> CheckRow {
    (check.code, check.message, check.samples, check.variables)
}

#[pyclass(module = "amcr._native", frozen)]
pub(crate) struct Call(amcr_calls::Call<Answer>);

#[pymethods]
impl Call {
    fn poll(&self, py: Python, seconds: f64) -> (bool, Option<(String, u64, u64)>, Vec<Said>) {
        let update = py.detach(|| self.0.poll(Duration::from_secs_f64(seconds)));
        let said = update.messages.into_iter().map(|message| match message {
            Message::Note(text) => ("note", text, None),
            Message::Trouble(text) => ("trouble", text, None),
            Message::Warning(text) => ("warning", text, None),
            Message::Check(check) => ("check", check.message.clone(), Some(row(check))),
        });
        (update.is_over, update.progress, said.collect())
    }

    fn cancel(&self, py: Python) {
        py.detach(|| self.0.cancel());
    }

    fn answer(&self, py: Python) -> PyResult<Py<PyAny>> {
        match self.0.answer().map_err(raised)? {
            Answer::Fitted(fitted) => Fitted(fitted).into_py_any(py),
            Answer::Examined(found) => {
                (found.checks.into_iter().map(row).collect::<Vec<_>>(), found.fixes).into_py_any(py)
            }
            Answer::Predicted(predicted) => {
                let values = doubles(py, predicted.values.iter().copied())?;
                (predicted.samples, predicted.responses, values).into_py_any(py)
            }
            Answer::Nothing => Ok(py.None()),
        }
    }

    #[staticmethod]
    fn predict(fitted: &Fitted, settings: &Bound<PyDict>) -> PyResult<Self> {
        let fitted = Arc::clone(&fitted.0);
        amcr_calls::predict(fitted, &mut arguments(settings)?, SPELLING).map(Self).map_err(raised)
    }
}

/// `start` runs the command in another interpreter.
#[pyfunction]
pub(crate) fn fit(settings: &Bound<PyDict>, start: Vec<OsString>) -> PyResult<Call> {
    let program = Program { start, is_static_glibc: false };
    amcr_calls::fit(&mut arguments(settings)?, SPELLING, program).map(Call).map_err(raised)
}

#[pyfunction]
pub(crate) fn check(settings: &Bound<PyDict>) -> PyResult<Call> {
    amcr_calls::check(&mut arguments(settings)?, SPELLING).map(Call).map_err(raised)
}

#[pyfunction]
pub(crate) fn work(settings: &Bound<PyDict>) -> PyResult<Call> {
    amcr_calls::work(&mut arguments(settings)?, SPELLING).map(Call).map_err(raised)
}

#[pyfunction]
pub(crate) fn command(py: Python, start: Vec<OsString>, arguments: Vec<OsString>) -> u8 {
    py.detach(|| amcr_calls::run_command(&Program { start, is_static_glibc: false }, arguments))
}

/// The names of all the engine's.
#[pyfunction]
pub(crate) fn settings() -> Vec<&'static str> {
    Setting::ALL.iter().map(|setting| setting.name()).collect()
}
