//! Builds the dataclasses of `pushfight/results.py`, mostly from the JSON that the command prints.

use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;
use pyo3::types::PyDict;
use serde::Serialize;

use crate::arguments::Object;

pub fn class<'py>(py: Python<'py>, name: &str) -> PyResult<Object<'py>> {
    py.import("pushfight.results")?.getattr(name)
}

pub fn from_json<'py>(py: Python<'py>, value: &impl Serialize) -> PyResult<Object<'py>> {
    let text = serde_json::to_string(value).map_err(|error| PyRuntimeError::new_err(error.to_string()))?;
    py.import("json")?.call_method1("loads", (text,))
}

/// The fields of a result that is being built.
pub struct Fields<'py>(Bound<'py, PyDict>);

impl<'py> Fields<'py> {
    pub fn new(py: Python<'py>) -> Self {
        Self(PyDict::new(py))
    }

    /// Those of a value's JSON.
    pub fn of(py: Python<'py>, value: &impl Serialize) -> PyResult<Self> {
        Ok(Self(from_json(py, value)?.cast_into()?))
    }

    /// Adds a field, or replaces it.
    pub fn with(self, name: &str, value: impl IntoPyObject<'py>) -> PyResult<Self> {
        self.0.set_item(name, value).map(|()| self)
    }

    pub fn with_json(self, name: &str, value: &impl Serialize) -> PyResult<Self> {
        let value = from_json(self.0.py(), value)?;
        self.with(name, value)
    }

    pub fn build(self, class_name: &str) -> PyResult<Object<'py>> {
        class(self.0.py(), class_name)?.call((), Some(&self.0))
    }
}
