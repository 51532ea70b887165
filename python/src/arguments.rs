//! Checks of the arguments that many functions share. A wrong type is a `TypeError`, and a wrong value an `InputError`.

use std::fmt::Display;
use std::path::PathBuf;
use std::str::FromStr;

use pushfight::game::MoveLimit;
use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;
use pyo3::types::{PyBool, PyFloat, PyString};

use crate::errors::bad_input;

pub type Object<'py> = Bound<'py, PyAny>;

/// A keyword that may be left out, or be `None`.
pub type Keyword<'py> = Option<Object<'py>>;

pub fn wrong_type(name: &str, expected: &str, value: &Object) -> PyErr {
    match value.get_type().name() {
        Ok(given) => PyTypeError::new_err(format!("{name} must be {expected}, not {given}")),
        Err(error) => error,
    }
}

/// An integer of Python or of NumPy, within the range of `T`.
pub fn whole<T: FromStr>(name: &str, value: &Object) -> PyResult<T> {
    if value.is_instance_of::<PyBool>() || !value.hasattr("__index__")? {
        return Err(wrong_type(name, "a whole number", value));
    }
    let digits = value.call_method0("__index__")?.to_string();
    digits.parse().map_err(|_| bad_input(format!("{name}: {digits} is out of range")))
}

pub fn optional_whole<T: FromStr>(name: &str, value: &Keyword) -> PyResult<Option<T>> {
    value.as_ref().map(|value| whole(name, value)).transpose()
}

/// A value that is written as on the command line.
pub fn parsed<T: FromStr<Err: Display>>(name: &str, text: &str) -> PyResult<T> {
    text.parse().map_err(|cause| bad_input(format!("{name}: {cause}")))
}

/// The one of `choices` that displays as `text`, in any case.
pub fn choice<T: Copy + Display>(name: &str, text: &str, choices: &[T]) -> PyResult<T> {
    choices.iter().copied().find(|choice| choice.to_string().eq_ignore_ascii_case(text)).ok_or_else(|| {
        let names: Vec<String> = choices.iter().map(T::to_string).collect();
        bad_input(format!("{name}: {text:?} is not one of {}", names.join(", ")))
    })
}

/// A number, `"unlimited"` or infinity.
pub fn move_limit(value: &Keyword) -> PyResult<Option<MoveLimit>> {
    let Some(value) = value else { return Ok(None) };
    Ok(Some(match text(value) {
        Some(text) => parsed("moves", &text)?,
        None if value.cast::<PyFloat>().is_ok_and(|number| number.value() == f64::INFINITY) => {
            MoveLimit::Unlimited
        }
        None => MoveLimit::AtMost(whole("moves", value)?),
    }))
}

pub fn move_limit_object(py: Python<'_>, limit: MoveLimit) -> PyResult<Object<'_>> {
    crate::results::from_json(py, &limit)
}

/// The content of a `str`. Half of a surrogate pair becomes a character that every reader refuses, with its place.
pub fn text(value: &Object) -> Option<String> {
    value.cast::<PyString>().ok().map(|text| text.to_string_lossy().into_owned())
}

/// The path of an `os.PathLike`. Where an argument may be either, a `str` is content, and only such an object is a file.
pub fn path_object(value: &Object) -> PyResult<Option<PathBuf>> {
    value.hasattr("__fspath__")?.then(|| value.extract()).transpose()
}

/// Converts each item of an iterable. `convert` is given the item's name, such as `points[3]`.
pub fn items<'py, T>(
    name: &str,
    iterable: &Object<'py>,
    mut convert: impl FnMut(&str, Object<'py>) -> PyResult<T>,
) -> PyResult<Vec<T>> {
    let items = iterable.try_iter().ok().filter(|_| !iterable.is_instance_of::<PyString>());
    let items = items.ok_or_else(|| wrong_type(name, "a list", iterable))?;
    items
        .enumerate()
        .map(|(index, item)| {
            iterable.py().check_signals().and_then(|()| convert(&format!("{name}[{index}]"), item?))
        })
        .collect()
}
