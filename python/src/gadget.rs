//! `pushfight.Gadget`, and the search for one.

use std::num::NonZeroU32;
use std::path::PathBuf;
use std::sync::Arc;

use pushfight::gadget::{self, GadgetSpace, Model, Ruling};
use pushfight::render::{Diagram, DiagramFormat, Medium};
use pushfight::{Error, Shard};
use pyo3::prelude::*;
use pyo3::types::PyType;

use crate::arguments::{self, Keyword, Object, optional_whole, wrong_type};
use crate::errors::{OrRaise, bad_input};
use crate::picture::Picture;
use crate::position::Position;
use crate::results::Fields;
use crate::turn::Turn;
use crate::work::Limits;

/// A drawing with doors, and perhaps a contract, from the text of a gadget file. It is immutable.
///
/// Each `size` below is the n of a drawing that stretches. It is 1 unless given, or the nearest that the drawing has.
#[pyclass(frozen, module = "pushfight")]
pub struct Gadget(pub gadget::Gadget);

impl Gadget {
    fn size(&self, size: &Keyword) -> PyResult<u32> {
        Ok(optional_whole("size", size)?.unwrap_or(self.0.usual_size()))
    }
}

#[pymethods]
impl Gadget {
    #[new]
    fn new(text: &Object) -> PyResult<Self> {
        arguments::text(text)
            .ok_or_else(|| wrong_type("a gadget's text", "a str", text))?
            .parse()
            .map(Self)
            .or_raise()
    }

    /// Reads a gadget file.
    #[staticmethod]
    fn read(py: Python<'_>, path: PathBuf) -> PyResult<Self> {
        py.detach(|| gadget::Gadget::read(path)).map(Self).or_raise()
    }

    /// The drawing as a position.
    #[pyo3(signature = (size=None))]
    fn board(&self, size: Keyword) -> PyResult<Position> {
        self.0.board(self.size(&size)?).map(Position::from).or_raise()
    }

    /// Does the drawing keep its contract?
    #[pyo3(signature = (size=None, *, timeout=None, memory=None))]
    fn check<'py>(
        &self,
        py: Python<'py>,
        size: Keyword,
        timeout: Option<f64>,
        memory: Keyword,
    ) -> PyResult<Object<'py>> {
        let size = self.size(&size)?;
        let fields = Fields::new(py).with("states", self.0.contract(size).or_raise()?)?;
        match Limits::new(timeout, &None, &memory)?.run(py, |budget| self.0.check(size, budget))?.ruling {
            Ruling::Holds => fields.with("holds", true),
            Ruling::Unknown(stop) => fields.with("holds", py.None())?.with_json("reason", &stop),
            Ruling::Broken(breach) => {
                let board = Arc::new(breach.play.board);
                fields
                    .with("holds", false)?
                    .with("reason", breach.reason)?
                    .with("run", breach.run)?
                    .with("line", Turn::line(py, &board, breach.play.line)?)?
                    .with("board", Position(board))
            }
        }?
        .build("Ruling")
    }

    /// What a first visit can do, and how many moves the drawing wastes, as the fields of `gadget describe --json`.
    ///
    /// It raises `Unfinished` if time or memory runs out.
    #[pyo3(signature = (size=None, *, timeout=None, memory=None))]
    fn describe<'py>(
        &self,
        py: Python<'py>,
        size: Keyword,
        timeout: Option<f64>,
        memory: Keyword,
    ) -> PyResult<Object<'py>> {
        let size = self.size(&size)?;
        let behaviour = Limits::new(timeout, &None, &memory)?
            .run(py, |budget| Ok(self.0.describe(size, budget)??))?;
        crate::results::from_json(py, &behaviour)
    }

    /// What any number of visits can do. It raises `Unfinished` if time or memory runs out.
    #[pyo3(signature = (size=None, *, timeout=None, memory=None))]
    fn machine<'py>(
        &self,
        py: Python<'py>,
        size: Keyword,
        timeout: Option<f64>,
        memory: Keyword,
    ) -> PyResult<Object<'py>> {
        let size = self.size(&size)?;
        let machine =
            Limits::new(timeout, &None, &memory)?.run(py, |budget| Ok(self.0.machine(size, budget)??))?;
        // A machine may be too large to draw.
        let mut svg = Vec::new();
        let drawn = Diagram::new(&machine, DiagramFormat::Svg)
            .ok()
            .map(|diagram| diagram.write(&mut svg))
            .transpose()?;
        let transitions =
            machine.transitions().into_iter().map(|visit| (visit.state, visit.from, visit.to, visit.next));
        Fields::of(py, &machine)?
            .with("transitions", transitions.collect::<Vec<_>>())?
            .with("boards", machine.boards().iter().cloned().map(Position::from).collect::<Vec<_>>())?
            .with("svg", drawn.map(|()| String::from_utf8_lossy(&svg)))?
            .build("Machine")
    }

    fn __str__(&self) -> String {
        self.0.to_string()
    }

    fn __repr__(&self, py: Python<'_>) -> PyResult<String> {
        Ok(format!("Gadget({})", self.__str__().into_pyobject(py)?.repr()?))
    }

    fn __reduce__<'py>(this: &Bound<'py, Self>) -> (Bound<'py, PyType>, (String,)) {
        (this.get_type(), (this.get().__str__(),))
    }

    fn _repr_svg_(&self, py: Python<'_>) -> PyResult<String> {
        Picture::of(&self.board(None)?.0, &[])?.draw(py, Medium::Svg)
    }
}

/// Searches drawings of at most `squares` squares, the smallest first, as `pushfight gadget find` does.
///
/// Give `wastes`, the moves that it must take from White on every turn. Or give `like`: the name of a known gadget, such as
/// "crumbler", or the `pathlib.Path` of a file with a contract.
#[pyfunction]
#[pyo3(signature = (*, wastes=None, like=None, squares=None, seed=None, timeout=None, threads=None, memory=None))]
pub fn find_gadget<'py>(
    py: Python<'py>,
    wastes: Keyword,
    like: Option<PathBuf>,
    squares: Keyword,
    seed: Keyword,
    timeout: Option<f64>,
    threads: Keyword,
    memory: Keyword,
) -> PyResult<Object<'py>> {
    let wastes = optional_whole::<NonZeroU32>("wastes", &wastes)?;
    let squares = optional_whole::<NonZeroU32>("squares", &squares)?.map(u32::from);
    let seed = optional_whole("seed", &seed)?.unwrap_or(0);
    if wastes.is_some() == like.is_some() {
        return Err(bad_input("give exactly one of wastes and like"));
    }
    let (found, covered, stop) = Limits::new(timeout, &threads, &memory)?.run(py, |budget| {
        let model = like.map(|like| Model::from_argument(&like, budget)).transpose()?;
        match model.unwrap_or(Model::Wastes(wastes.map_or(1, u32::from))) {
            Model::Wastes(moves) => {
                let mut space = GadgetSpace::new(moves);
                space.squares = squares.unwrap_or(space.squares);
                let hunt = gadget::find(space, seed, Shard::default(), budget)?;
                Ok((hunt.gadget, serde_json::json!(hunt.covered), hunt.stop))
            }
            Model::Passage(wanted) => {
                let squares = squares.unwrap_or(wanted.usual_squares());
                let hunt = gadget::find_like(&wanted, squares, seed, Shard::default(), budget)?;
                Ok((hunt.gadget, serde_json::json!(hunt.covered), hunt.stop))
            }
            _ => Err(Error::Usage("like: there is no search for such a gadget".into())),
        }
    })?;
    Fields::new(py)
        .with("answer", if found.is_some() { "found" } else { stop.map_or("none", |_| "unknown") })?
        .with("gadget", found.map(Gadget))?
        .with_json("covered", &covered)?
        .with_json("reason", &stop)?
        .build("GadgetSearch")
}
