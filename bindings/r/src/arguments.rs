//! From R's objects to the values of settings. The package has made all text UTF-8.

use amcr_calls::engine::{ArrayBuilder, Error};
use amcr_calls::{Arguments, Value};
use extendr_api::prelude::*;

use crate::objects::{Fallible, outcome};

/// Filled a few variables at a time, and used up by the call that it is given to.
type Builder = ExternalPtr<Option<ArrayBuilder>>;

#[extendr]
fn array_new(role: &str, samples: f64, variables: f64, are_whole: bool) -> List {
    outcome(|| {
        let builder = ArrayBuilder::new(role, (samples as usize, variables as usize), are_whole)?;
        Ok(Builder::new(Some(builder)))
    })
}

/// Appends `count` variables of a matrix or vector, from the one with the index `first`.
#[extendr]
fn array_add(mut array: Builder, values: Robj, first: f64, count: f64) {
    let Some(builder) = &mut *array else { return };
    let samples = builder.samples();
    for variable in first as usize..(first + count) as usize {
        let own = variable * samples..(variable + 1) * samples;
        let widened = |whole: i32| if whole.is_na() { f64::NAN } else { whole.into() };
        if let Some(numbers) = values.as_real_slice() {
            builder.push_numbers(numbers[own].iter().copied());
        } else if let Some(numbers) = values.as_integer_slice() {
            builder.push_numbers(numbers[own].iter().copied().map(widened));
        } else if let Some(flags) = values.as_logical_slice() {
            builder.push_numbers(flags[own].iter().map(|flag| widened(flag.0)));
        } else if let Some(texts) = values.as_str_iter() {
            let texts = texts.skip(own.start).take(samples);
            builder.push_texts(texts.map(|text| (!text.is_na()).then_some(text)));
        }
    }
}

pub(crate) fn arguments(settings: &List) -> Fallible<Arguments> {
    let mut arguments = Arguments::default();
    for (name, given) in settings.iter() {
        let unusable =
            || Error::refused(format!("`{name}` is NA, or of a type that it cannot take"));
        arguments.add(name, value(&given).ok_or_else(unusable)?)?;
    }
    Ok(arguments)
}

fn value(given: &Robj) -> Option<Value> {
    let strings = |of: &Robj| Some(of.as_str_iter()?.map(str::to_owned).collect::<Vec<_>>());
    if given.inherits("amcr_array") {
        let parts: Vec<_> = given.as_list()?.values().collect();
        let [builder, ids, names] = &parts[..] else { return None };
        let mut array = Builder::try_from(builder).ok()?.take()?.finish();
        array = strings(ids).into_iter().fold(array, |array, ids| array.with_ids(ids));
        array = strings(names).into_iter().fold(array, |array, names| array.with_names(names));
        return Some(Value::Array(array));
    }
    if given.inherits("amcr_table") {
        return Some(Value::Table(given.as_str()?.to_owned()));
    }
    let mut values = elements(given)?;
    match given.names() {
        Some(names) => Some(Value::Named(names.map(str::to_owned).zip(values).collect())),
        None if values.len() == 1 && !given.is_list() => values.pop(),
        None => Some(Value::List(values)),
    }
}

fn elements(given: &Robj) -> Option<Vec<Value>> {
    if let Some(list) = given.as_list() {
        let single =
            |item: Robj| (item.len() == 1 && !item.is_list()).then(|| elements(&item)?.pop())?;
        list.values().map(single).collect()
    } else if let Some(flags) = given.as_logical_slice() {
        flags.iter().map(|flag| (!flag.is_na()).then(|| Value::Flag(flag.is_true()))).collect()
    } else if let Some(numbers) = given.as_integer_slice() {
        numbers.iter().map(|&own| (!own.is_na()).then(|| Value::Whole(own.into()))).collect()
    } else if let Some(numbers) = given.as_real_slice() {
        numbers.iter().map(|&own| (!own.is_nan()).then_some(Value::Number(own))).collect()
    } else {
        given
            .as_str_iter()?
            .map(|own| (!own.is_na()).then(|| Value::Text(own.to_owned())))
            .collect()
    }
}

extendr_module! {
    mod arguments;
    fn array_new;
    fn array_add;
}
