//! `pushfight.Turn`.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::sync::Arc;

use pushfight::format::Instance;
use pushfight::game::{self, MoveLimit, Step};
use pushfight::render::Medium;
use pyo3::prelude::*;
use pyo3::types::PyType;

use crate::arguments::{self, Keyword, Object, wrong_type};
use crate::errors::OrRaise;
use crate::picture::Picture;
use crate::position::Position;

/// Some moves and then a push, written as "d1-a2,d3-c3,c2-d2". It is immutable.
///
/// A turn that pushfight returns knows its position, and so can draw itself. Give `position` for the same here. Two turns are
/// equal if their steps are.
#[pyclass(frozen, module = "pushfight")]
pub struct Turn {
    steps: game::Turn,
    /// A `Position`, or its text: a million answers need not keep a million boards.
    position: Option<Py<PyAny>>,
}

impl Turn {
    pub fn on(position: &Object, steps: game::Turn) -> Self {
        Self { steps, position: Some(position.clone().unbind()) }
    }

    /// Another turn on the same position.
    pub fn instead(&self, py: Python<'_>, steps: game::Turn) -> Self {
        Self { steps, position: self.position.as_ref().map(|position| position.clone_ref(py)) }
    }

    /// The turns of a line, each with the position that it is played on.
    pub fn line(py: Python<'_>, start: &Arc<Instance>, line: Vec<game::Turn>) -> PyResult<Vec<Self>> {
        let mut position = Position(start.clone());
        let place = |steps: game::Turn| {
            let after = position.0.after(&position.0.position.play(&steps).or_raise()?);
            let before = Bound::new(py, std::mem::replace(&mut position, after.into()))?;
            Ok(Self::on(&before, steps))
        };
        line.into_iter().map(place).collect()
    }

    /// A `Turn`, or the text of one.
    pub fn of(name: &str, value: &Object) -> PyResult<game::Turn> {
        match (value.cast::<Self>(), arguments::text(value)) {
            (Ok(turn), _) => Ok(turn.get().steps.clone()),
            (_, Some(text)) => arguments::parsed(name, &text),
            _ => Err(wrong_type(name, "a Turn or its text", value)),
        }
    }

    /// A list of turns, or a single one.
    pub fn all_of(name: &str, value: &Object) -> PyResult<Vec<game::Turn>> {
        match value.is_instance_of::<Self>() || arguments::text(value).is_some() {
            true => Ok(vec![Self::of(name, value)?]),
            false => arguments::items(name, value, |name, turn| Self::of(name, &turn)),
        }
    }
}

fn squares(step: &Step) -> (String, String) {
    (step.from.to_string(), step.to.to_string())
}

#[pymethods]
impl Turn {
    #[new]
    #[pyo3(signature = (text, position=None))]
    fn new(text: &Object, position: Keyword) -> PyResult<Self> {
        let position = position.map(|position| Py::new(text.py(), Position::of(&position)?)).transpose()?;
        Ok(Self { steps: Self::of("the turn", text)?, position: position.map(Py::into_any) })
    }

    /// The moves before the push, each as its two squares.
    #[getter]
    fn moves(&self) -> Vec<(String, String)> {
        self.steps.moves().iter().map(squares).collect()
    }

    /// The square that the king pushes from, and the one that it steps to.
    #[getter]
    fn push(&self) -> (String, String) {
        squares(&self.steps.push())
    }

    /// The position that the turn is played on, if it is known.
    #[getter]
    fn position(&self, py: Python<'_>) -> PyResult<Option<Position>> {
        self.position.as_ref().map(|position| Position::of(position.bind(py))).transpose()
    }

    fn __str__(&self) -> String {
        self.steps.to_string()
    }

    fn __repr__(&self) -> String {
        format!("Turn('{}')", self.steps)
    }

    fn __eq__(&self, other: &Self) -> bool {
        self.steps == other.steps
    }

    fn __hash__(&self) -> u64 {
        let mut hasher = DefaultHasher::new();
        self.steps.hash(&mut hasher);
        hasher.finish()
    }

    fn __reduce__<'py>(this: &Bound<'py, Self>) -> (Bound<'py, PyType>, (String, Keyword<'py>)) {
        let turn = this.get();
        (
            this.get_type(),
            (turn.__str__(), turn.position.as_ref().map(|position| position.bind(this.py()).clone())),
        )
    }

    fn _repr_svg_(&self, py: Python<'_>) -> PyResult<Option<String>> {
        let Some(position) = self.position(py)? else { return Ok(None) };
        // The question may have allowed more moves than its position does.
        let instance = (*position.0).clone().with_moves(MoveLimit::Unlimited);
        Picture::of(&instance, std::slice::from_ref(&self.steps))?.draw(py, Medium::Svg).map(Some)
    }
}
