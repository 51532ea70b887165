//! `pushfight.Position`.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::PathBuf;
use std::sync::Arc;

use pushfight::format::Instance;
use pushfight::game::{Colour, MoveLimit, Square};
use pushfight::render::Medium;
use pushfight::{analyse, files};
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyType};

use crate::arguments::{self, Keyword, Object, move_limit, optional_whole, wrong_type};
use crate::errors::{OrRaise, bad_input, warn};
use crate::picture::Picture;
use crate::turn::Turn;
use crate::work::Limits;

/// A board with its pieces, and the number of moves in a turn. It is immutable.
///
/// `text` is in any form that the command reads: the rows of a board, JSON, or the letters or index of a standard position.
/// Two positions are equal if their boards, pieces, anchors and limits on moves are.
#[pyclass(frozen, module = "pushfight")]
#[derive(Clone)]
pub struct Position(pub Arc<Instance>);

impl From<Instance> for Position {
    fn from(instance: Instance) -> Self {
        Self(Arc::new(instance))
    }
}

impl Position {
    /// A `Position`, or the text of one.
    pub fn of(value: &Object) -> PyResult<Self> {
        match value.cast::<Self>() {
            Ok(position) => Ok(position.get().clone()),
            Err(_) => Self::new(value),
        }
    }

    /// The limit that the keyword `moves` gives, or else the position's own.
    pub fn limit(&self, moves: &Keyword) -> PyResult<MoveLimit> {
        Ok(move_limit(moves)?.unwrap_or(self.0.move_limit()))
    }

    fn noted(py: Python<'_>, instance: Instance) -> PyResult<Self> {
        warn(py, instance.notes()).map(|()| instance.into())
    }

    fn identity(&self) -> impl Eq + Hash {
        (&self.0.position, self.0.move_limit(), self.0.winner())
    }
}

fn name(colour: Colour) -> String {
    colour.to_string().to_lowercase()
}

#[pymethods]
impl Position {
    #[new]
    fn new(text: &Object) -> PyResult<Self> {
        let content =
            arguments::text(text).ok_or_else(|| wrong_type("a position", "a Position or its text", text))?;
        Self::noted(text.py(), Instance::parse_with_result(&content).or_raise()?)
    }

    /// Reads a file in any form that the command reads. Of a saved game it gives the first position.
    #[staticmethod]
    fn read(py: Python<'_>, path: PathBuf) -> PyResult<Self> {
        Self::noted(py, py.detach(|| Instance::read_with_result(path)).or_raise()?)
    }

    /// Writes a `.pf` or `.json` file, which is compressed if its name then ends in `.gz`, `.xz` or `.bz2`.
    fn save(&self, py: Python<'_>, path: PathBuf) -> PyResult<()> {
        let is_json = files::checked_ending(&path, &["pf", "json"]).or_raise()? == "json";
        let text = if is_json { self.0.to_json() } else { self.0.to_string() };
        py.detach(|| files::write_file(&path, |out| out.write_all(text.as_bytes()))).or_raise()
    }

    /// The side to move: "white" or "black".
    #[getter]
    fn mover(&self) -> String {
        name(self.0.position.mover())
    }

    /// The side that has won, once a piece has fallen, and otherwise None.
    #[getter]
    fn winner(&self) -> Option<String> {
        self.0.winner().map(name)
    }

    /// The moves allowed before the push: a number, or "unlimited".
    #[getter]
    fn moves<'py>(&self, py: Python<'py>) -> PyResult<Object<'py>> {
        arguments::move_limit_object(py, self.0.move_limit())
    }

    /// The square of the anchored king, or None.
    #[getter]
    fn anchor(&self) -> Option<String> {
        self.0.position.anchor().map(|square| square.to_string())
    }

    /// The names of the board's squares.
    #[getter]
    fn squares(&self) -> Vec<String> {
        self.0.position.board().squares().map(|square| square.to_string()).collect()
    }

    /// The piece on each occupied square, such as {"a1": "white king"}.
    #[getter]
    fn pieces<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyDict>> {
        let position = &self.0.position;
        let pieces = PyDict::new(py);
        let entry = |square: Square| Some((square.to_string(), position.piece(square)?.to_string()));
        position
            .board()
            .squares()
            .filter_map(entry)
            .try_for_each(|(square, piece)| pieces.set_item(square, piece))?;
        Ok(pieces)
    }

    /// The 26 letters of a position of the standard game, and None for any other.
    #[getter]
    fn standard_letters(&self) -> Option<String> {
        self.0.position.standard_letters()
    }

    /// The same position, with another limit on the moves in a turn.
    fn with_moves(&self, moves: Object) -> PyResult<Self> {
        Ok((*self.0).clone().with_moves(self.limit(&Some(moves))?).into())
    }

    /// One turn for each position that a turn can lead to, those with the fewest moves first.
    ///
    /// Turns that drop one of the mover's own pieces are included. A large board has millions, so `first` asks for only that
    /// many. It raises `Unfinished` if time or memory runs out.
    #[pyo3(signature = (*, first=None, timeout=None, memory=None))]
    fn turns(
        this: &Bound<Self>,
        first: Keyword,
        timeout: Option<f64>,
        memory: Keyword,
    ) -> PyResult<Vec<Turn>> {
        let instance = &this.get().0;
        let first = optional_whole("first", &first)?.unwrap_or(usize::MAX);
        let turns: Vec<_> = Limits::new(timeout, &None, &memory)?.run(this.py(), |budget| {
            let turns = instance.position.turns_within(instance.move_limit(), budget).take(first);
            turns.map(|listed| Ok(listed?.0)).collect()
        })?;
        Ok(turns.into_iter().map(|turn| Turn::on(this, turn)).collect())
    }

    /// The position after a turn, which may be given as text. An illegal turn raises `InputError`, which says why.
    pub fn play(&self, turn: &Object) -> PyResult<Self> {
        let turn = Turn::of("the turn", turn)?;
        let played = self.0.position.play_within(&turn, self.0.move_limit()).map_err(bad_input)?;
        // A saved game starts from the first position, and not from this one.
        Ok(analyse::with_saved_turns(self.0.after(&played), &[]).into())
    }

    /// The turns of the game that `pushfight play` saved with this position.
    fn saved_turns(&self, py: Python<'_>) -> PyResult<Vec<Turn>> {
        Turn::line(py, &self.0, analyse::saved_turns(&self.0).or_raise()?)
    }

    fn __str__(&self) -> String {
        self.0.to_string()
    }

    fn __repr__(&self, py: Python<'_>) -> PyResult<String> {
        let instance = &self.0;
        let is_usual = instance.move_limit() == MoveLimit::STANDARD && instance.winner().is_none();
        let text = self.standard_letters().filter(|_| is_usual).unwrap_or_else(|| instance.to_string());
        Ok(format!("Position({})", text.into_pyobject(py)?.repr()?))
    }

    fn __eq__(&self, other: &Self) -> bool {
        self.identity() == other.identity()
    }

    fn __hash__(&self) -> u64 {
        let mut hasher = DefaultHasher::new();
        self.identity().hash(&mut hasher);
        hasher.finish()
    }

    fn __reduce__<'py>(this: &Bound<'py, Self>) -> (Bound<'py, PyType>, (String,)) {
        (this.get_type(), (this.get().__str__(),))
    }

    fn _repr_svg_(&self, py: Python<'_>) -> PyResult<String> {
        Picture::of(&self.0, &[])?.draw(py, Medium::Svg)
    }
}
