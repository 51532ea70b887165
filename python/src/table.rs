//! `pushfight.Table`, and the game from its set-ups.

use std::num::NonZeroU64;
use std::path::PathBuf;

use pushfight::game::Colour;
use pushfight::table::{self, Extent, JobOutcome, Lineup, SetupPair, Setups, TableJob};
use pushfight::{Error, Outcome, Stop};
use pyo3::prelude::*;
use pyo3::types::PyType;

use crate::arguments::{self, Keyword, Object, optional_whole, wrong_type};
use crate::errors::{OrRaise, bad_input};
use crate::position::Position;
use crate::results::{Fields, from_json};
use crate::work::Limits;

/// A solved game: the value of every placement of its pieces. `path` is a file from `Table.build` or `pushfight table`.
#[pyclass(frozen, module = "pushfight")]
pub struct Table {
    table: table::Table,
    /// The table's file.
    #[pyo3(get)]
    path: PathBuf,
}

impl Table {
    /// A `Table`, or the path of one.
    pub fn of(value: &Keyword) -> PyResult<Option<table::Table>> {
        let open = |value: &Object| match (value.cast::<Self>(), value.extract()) {
            (Ok(open), _) => Ok(open.get().table.clone()),
            (_, Ok(path)) => Ok(Self::new(value.py(), path)?.table),
            _ => Err(wrong_type("table", "a Table or its path", value)),
        };
        value.as_ref().map(open).transpose()
    }
}

#[pymethods]
impl Table {
    #[new]
    fn new(py: Python<'_>, path: PathBuf) -> PyResult<Self> {
        Ok(Self {
            table: py.detach(|| table::Table::open(&path)).or_raise()?,
            path: std::path::absolute(path)?,
        })
    }

    /// Solves the game of this position's board and pieces, and writes its table.
    ///
    /// It raises `Unfinished` if time or memory runs out. The same call then goes on from the last finished pass.
    #[staticmethod]
    #[pyo3(signature = (position, path, *, moves=None, timeout=None, threads=None, memory=None))]
    fn build(
        position: &Object,
        path: PathBuf,
        moves: Keyword,
        timeout: Option<f64>,
        threads: Keyword,
        memory: Keyword,
    ) -> PyResult<Self> {
        let (py, position) = (position.py(), Position::of(position)?);
        let job = TableJob::new(&position.0.position, position.limit(&moves)?, &path);
        let table = Limits::new(timeout, &threads, &memory)?.run(py, |budget| match job.run(budget)? {
            JobOutcome::Finished(table) => Ok(table),
            unfinished => Err(unfinished.stopped().unwrap_or(Stop::Interrupted).into()),
        })?;
        Ok(Self { table, path: std::path::absolute(path)? })
    }

    /// The moves in a turn of its game.
    #[getter]
    fn moves<'py>(&self, py: Python<'py>) -> PyResult<Object<'py>> {
        arguments::move_limit_object(py, self.table.moves())
    }

    /// The number of positions with White to move and an anchored black king.
    #[getter]
    fn positions(&self) -> u64 {
        self.table.positions()
    }

    /// How many of those have each value, under keys such as "win 2" and "draw".
    #[getter]
    fn counts<'py>(&self, py: Python<'py>) -> PyResult<Object<'py>> {
        from_json(py, &self.table)?.get_item("counts")
    }

    /// A position's value for its mover, whatever its own limit on moves. `solve(position, table=table)` gives a line too.
    fn value<'py>(&self, position: &Object<'py>) -> PyResult<Object<'py>> {
        let (py, position) = (position.py(), Position::of(position)?);
        let value = py.detach(|| self.table.value(&position.0.position)).or_raise()?;
        Fields::new(py).with("answer", value.name())?.with("depth", value.depth())?.build("Value")
    }

    /// Confirms each value from its successors, or those of a random `sample`.
    ///
    /// It raises `Rejected` for a wrong value, and `Unfinished` if time or memory runs out.
    #[pyo3(signature = (*, sample=None, seed=None, timeout=None, threads=None, memory=None))]
    fn verify(
        &self,
        py: Python<'_>,
        sample: Keyword,
        seed: Keyword,
        timeout: Option<f64>,
        threads: Keyword,
        memory: Keyword,
    ) -> PyResult<()> {
        let extent = match (optional_whole::<NonZeroU64>("sample", &sample)?, optional_whole("seed", &seed)?)
        {
            (Some(positions), seed) => Extent::Sample { positions: positions.get(), seed: seed.unwrap_or(0) },
            (None, None) => Extent::Whole,
            (None, Some(_)) => return Err(bad_input("seed: it is for a sample")),
        };
        Limits::new(timeout, &threads, &memory)?.run(py, |budget| self.table.verify(extent, budget))
    }

    fn __repr__(&self, py: Python<'_>) -> PyResult<String> {
        Ok(format!("Table({})", self.path.as_os_str().into_pyobject(py)?.repr()?))
    }

    fn __reduce__<'py>(this: &Bound<'py, Self>) -> (Bound<'py, PyType>, (PathBuf,)) {
        (this.get_type(), (this.get().path.clone(),))
    }
}

fn pairs<'py>(py: Python<'py>, pairs: &[SetupPair]) -> PyResult<Vec<Object<'py>>> {
    pairs
        .iter()
        .map(|pair| py.check_signals().and_then(|()| Fields::of(py, pair)?.build("SetupPair")))
        .collect()
}

/// Solves the game from its start: White places his pieces, Black replies, and White moves. All values are for White.
///
/// `position` gives the board, the pieces and the moves in a turn. With no `table`, one is built for the call.
#[pyfunction]
#[pyo3(signature = (position, *, table=None, timeout=None, threads=None, memory=None))]
pub fn setups<'py>(
    position: &Object<'py>,
    table: Keyword,
    timeout: Option<f64>,
    threads: Keyword,
    memory: Keyword,
) -> PyResult<Object<'py>> {
    let (py, position, table) = (position.py(), Position::of(position)?, Table::of(&table)?);
    let solved = Limits::new(timeout, &threads, &memory)?.run(py, |budget| {
        match Setups::solve(&position.0, table.as_ref(), budget) {
            Err(Error::Stopped(stop)) => Ok(Err(stop)),
            result => result.map(Ok),
        }
    })?;
    match solved {
        Ok(solution) => Fields::of(py, &solution)?.with("setups", pairs(py, &solution.setups)?),
        Err(stop) => Fields::new(py).with("answer", "unknown")?.with_json("reason", &stop),
    }?
    .build("Setups")
}

/// Black's replies to one set-up, the best for Black first. It raises `Unfinished` if time or memory runs out.
///
/// `white` is written as "Oc2,Od1,Od4,od2,od3", and is otherwise White's pieces in `position`.
#[pyfunction]
#[pyo3(signature = (position, white=None, *, table=None, timeout=None, threads=None, memory=None))]
pub fn replies<'py>(
    position: &Object<'py>,
    white: Option<&str>,
    table: Keyword,
    timeout: Option<f64>,
    threads: Keyword,
    memory: Keyword,
) -> PyResult<Vec<Object<'py>>> {
    let (py, position, table) = (position.py(), Position::of(position)?, Table::of(&table)?);
    let white = white.map(|white| arguments::parsed("white", white)).transpose()?;
    let white = white.unwrap_or_else(|| Lineup::of(&position.0.position, Colour::White));
    let ranked = Limits::new(timeout, &threads, &memory)?
        .run(py, |budget| Setups::replies(&position.0, &white, table.as_ref(), budget))?;
    pairs(py, &ranked)
}
