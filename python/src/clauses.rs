//! `pushfight.encode` and `pushfight.decode`, for a SAT solver in Python.

use std::collections::HashSet;

use pushfight::export::{self, MateEncoding};
use pyo3::prelude::*;
use pyo3::types::{PyIterator, PyList};

use crate::arguments::{self, Keyword, Object};
use crate::errors::bad_input;
use crate::position::Position;
use crate::turn::Turn;
use crate::work::{Limits, share_python};

/// A formula from `encode`. It iterates over its clauses, so python-sat takes it as `bootstrap_with`.
#[pyclass(frozen, module = "pushfight")]
pub struct Encoding {
    /// The clauses, each a list of literals as in DIMACS.
    #[pyo3(get)]
    clauses: Py<PyList>,
    position: Py<Position>,
    key: MateEncoding,
}

#[pymethods]
impl Encoding {
    /// The number of variables, which are numbered from 1.
    #[getter]
    fn variables(&self) -> u32 {
        self.key.variables()
    }

    fn __iter__<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyIterator>> {
        self.clauses.bind(py).try_iter()
    }

    fn __len__(&self, py: Python<'_>) -> usize {
        self.clauses.bind(py).len()
    }

    fn __repr__(&self, py: Python<'_>) -> String {
        format!("<Encoding of {} variables and {} clauses>", self.variables(), self.__len__(py))
    }
}

/// A formula that has a model exactly if the mover mates within `moves`. It is the CNF of `pushfight encode mate`.
///
/// It raises `Unfinished` if time or memory runs out.
#[pyfunction]
#[pyo3(signature = (position, *, moves=None, timeout=None, memory=None))]
pub fn encode(
    position: &Object,
    moves: Keyword,
    timeout: Option<f64>,
    memory: Keyword,
) -> PyResult<Encoding> {
    let py = position.py();
    let position = Position::of(position)?;
    let moves = position.limit(&moves)?;
    // As in DIMACS, a zero ends each clause.
    let mut literals: Vec<i32> = Vec::new();
    let key = Limits::new(timeout, &None, &memory)?.run(py, |budget| {
        export::encode_mate(&position.0.position, moves, budget, |clause| {
            literals.extend(clause.iter().chain(&[0]))
        })
    })?;
    let clauses = PyList::empty(py);
    for (index, clause) in literals.split_inclusive(|&literal| literal == 0).enumerate() {
        share_python(py, index)?;
        clauses.append(PyList::new(py, &clause[..clause.len() - 1])?)?;
    }
    Ok(Encoding { clauses: clauses.unbind(), position: Py::new(py, position)?, key })
}

/// The mate that a model of the formula spells, after it has been replayed by the plain rules.
///
/// `model` lists literals, as python-sat's `get_model()` does. One that spells no mate raises `InputError`.
#[pyfunction]
pub fn decode(encoding: &Encoding, model: &Object) -> PyResult<Turn> {
    if model.is_none() {
        return Err(bad_input("model: it is None, so the solver has found no mate to decode"));
    }
    let literals = arguments::items("model", model, |name, literal| arguments::whole(name, &literal))?;
    let literals: HashSet<i32> = literals.into_iter().collect();
    if let Some(variable) =
        literals.iter().filter(|&&literal| literal > 0 && literals.contains(&-literal)).min()
    {
        return Err(bad_input(format!("model: variable {variable} is both true and false")));
    }
    let turn = encoding.key.turn(|variable| literals.contains(&variable));
    Ok(Turn::on(
        encoding.position.bind(model.py()),
        turn.map_err(|cause| bad_input(format!("model: {cause}")))?,
    ))
}
