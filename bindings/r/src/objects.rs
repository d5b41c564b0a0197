//! Builds R's objects.

use amcr_calls::engine::{Check, Error, ErrorKind};
use amcr_calls::{R, explained};
use extendr_api::prelude::*;
use serde_json::Value;

pub(crate) type Fallible<T> = std::result::Result<T, Error>;

pub(crate) fn outcome<T: Into<Robj>>(work: impl FnOnce() -> Fallible<T>) -> List {
    match work() {
        Ok(value) => list!(value = value.into()),
        Err(error) => {
            let is_refusal = error.kind() == ErrorKind::Refused;
            let class = if is_refusal { "amcr_input_error" } else { "amcr_job_error" };
            list!(error = text(&explained::<R>(&error)), class = class)
        }
    }
}

/// R's strings cannot hold a NUL.
pub(crate) fn text(text: &str) -> Rstr {
    text.replace('\0', "\u{fffd}").into()
}

pub(crate) fn texts(all: &[String]) -> Strings {
    all.iter().map(|own| text(own)).collect()
}

pub(crate) fn named(pairs: impl IntoIterator<Item = (String, Robj)>) -> List {
    let (names, values): (Vec<_>, Vec<_>) = pairs.into_iter().unzip();
    let mut list = List::from_values(values);
    let _ = list.set_attrib("names", texts(&names));
    list
}

pub(crate) fn of_check(check: &Check) -> List {
    list!(
        code = text(&check.code),
        message = text(&check.message),
        samples = texts(&check.samples),
        variables = texts(&check.variables)
    )
}

pub(crate) fn of_json(value: &Value) -> Robj {
    match value {
        Value::Null => ().into(),
        Value::Bool(flag) => flag.into(),
        Value::Number(number) => number.as_f64().into(),
        Value::String(own) => text(own).into(),
        Value::Array(values) => List::from_values(values.iter().map(of_json)).into(),
        Value::Object(all) => {
            named(all.iter().map(|(name, own)| (name.clone(), of_json(own)))).into()
        }
    }
}
