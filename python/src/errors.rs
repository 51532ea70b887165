//! The library's errors as Python's exceptions, and its notes as warnings.

use std::fmt::Display;

use pushfight::Error;
use pyo3::exceptions::{PyOSError, PyUserWarning};
use pyo3::prelude::*;

mod classes {
    pyo3::import_exception!(pushfight.errors, InputError);
    pyo3::import_exception!(pushfight.errors, Rejected);
    pyo3::import_exception!(pushfight.errors, Unfinished);
}

pub use classes::Rejected;

pub fn bad_input(message: impl Display) -> PyErr {
    classes::InputError::new_err(message.to_string())
}

/// The exception for an error. Its message starts with `place`.
pub fn exception(place: &str, error: Error) -> PyErr {
    let message = format!("{place}{error}");
    if let Some(stop) = error.stop() {
        let reason = serde_json::to_value(stop).ok().and_then(|name| name.as_str().map(str::to_owned));
        return classes::Unfinished::new_err((message, reason));
    }
    match error {
        Error::Input(fault) => {
            let (line, column) = fault.line_and_column().unzip();
            classes::InputError::new_err((message, line, column))
        }
        // From the system's number, Python picks a class such as `FileNotFoundError`. A fault with no number, such as a
        // broken archive, lies in the file's content.
        Error::Io { action, source } => match source.raw_os_error() {
            Some(number) => PyOSError::new_err((number, format!("{place}cannot {action}: {source}"))),
            None => bad_input(message),
        },
        Error::Rejected(_) => Rejected::new_err(message),
        _ => bad_input(message),
    }
}

pub trait OrRaise<T> {
    fn or_raise(self) -> PyResult<T>;
}

impl<T, E: Into<Error>> OrRaise<T> for Result<T, E> {
    fn or_raise(self) -> PyResult<T> {
        self.map_err(|error| exception("", error.into()))
    }
}

pub fn warn(py: Python<'_>, notes: impl IntoIterator<Item = impl Display>) -> PyResult<()> {
    notes.into_iter().try_for_each(|note| {
        let arguments = (note.to_string(), py.get_type::<PyUserWarning>());
        py.import("warnings")?.call_method1("warn", arguments).map(drop)
    })
}
