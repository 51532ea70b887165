//! The boards of the paper's two reductions.

use std::num::NonZeroUsize;

use pushfight::Error;
use pushfight::format::{Formula, Literal, Parsed, PointSet, Quantifier, Scale, Variable};
use pushfight::game::MoveLimit;
use pushfight::reduce::q3sat::{self, Gadgets};
use pushfight::reduce::steiner;
use pyo3::prelude::*;

use crate::arguments::{self, Keyword, Object, items, optional_whole, whole};
use crate::errors::{OrRaise, bad_input, warn};
use crate::gadget::Gadget;
use crate::position::Position;
use crate::work::Limits;

fn noted<T>(py: Python<'_>, parsed: Result<Parsed<T>, Error>) -> PyResult<T> {
    let parsed = parsed.or_raise()?;
    warn(py, &parsed.notes).map(|()| parsed.value)
}

fn pair<'py>(name: &str, value: &Object<'py>) -> PyResult<[Object<'py>; 2]> {
    items(name, value, |_, item| Ok(item))?
        .try_into()
        .map_err(|_| bad_input(format!("{name}: expected a pair")))
}

fn point_set(points: &Object, problem: Option<NonZeroUsize>, scale: Option<Scale>) -> PyResult<PointSet> {
    let py = points.py();
    if let Some(text) = arguments::text(points) {
        return noted(py, PointSet::parse_with_notes(&text, problem, scale.unwrap_or_default()));
    } else if let Some(path) = arguments::path_object(points)? {
        return noted(py, py.detach(|| PointSet::read(path, problem, scale.unwrap_or_default())));
    } else if problem.is_some() || scale.is_some() {
        return Err(bad_input("problem, scale and round are for a text or a file, and pairs were given"));
    }
    let point = |name: &str, point| {
        let [x, y] = pair(name, &point)?;
        Ok((whole::<i64>(name, &x)?, whole::<i64>(name, &y)?))
    };
    PointSet::new(items("points", points, point)?).or_raise()
}

/// The board on which White mates in `length + 3` moves exactly if the points have a rectilinear tree of that length.
///
/// `points` is pairs of whole numbers, the text of a file of points, or a `pathlib.Path`. For the last two, `problem` picks
/// one of several from 1, and `scale` multiplies the coordinates, which `round` then rounds. With no `length` it finds a
/// shortest tree, and raises `Unfinished` if time or memory runs out.
#[pyfunction]
#[pyo3(signature = (points, length=None, *, problem=None, scale=None, round=false, timeout=None, memory=None))]
pub fn reduce_steiner(
    points: &Object,
    length: Keyword,
    problem: Keyword,
    scale: Option<f64>,
    round: bool,
    timeout: Option<f64>,
    memory: Keyword,
) -> PyResult<Position> {
    let length: Option<u32> = optional_whole("length", &length)?;
    let scale: Option<Scale> =
        scale.map(|scale| arguments::parsed("scale", &scale.to_string())).transpose()?;
    let scale = if round { Some(scale.unwrap_or_default().rounding()) } else { scale };
    let set = point_set(points, optional_whole("problem", &problem)?, scale)?;
    Limits::new(timeout, &None, &memory)?.run(points.py(), |budget| {
        steiner::check_size_at(&set, scale.unwrap_or_default(), "points")?;
        let board = match length {
            Some(length) => steiner::board(&set, length.into())?,
            None => {
                steiner::check_solvable(&set)?;
                let tree = steiner::shortest_tree(&set, budget)?;
                steiner::board(&set, tree.length())?.with_tree(&tree)
            }
        };
        Ok(board.instance().clone().into())
    })
}

fn formula(clauses: &Object, prefix: &Keyword) -> PyResult<Formula> {
    let py = clauses.py();
    let read = match (arguments::text(clauses), arguments::path_object(clauses)?) {
        (Some(text), _) => Some(Formula::parse_with_notes(&text)),
        (_, Some(path)) => Some(py.detach(|| Formula::read(path))),
        _ => None,
    };
    match (read, prefix) {
        (Some(_), Some(_)) => return Err(bad_input("prefix: a text or a file has its own quantifiers")),
        (Some(read), None) => return noted(py, read),
        (None, _) => {}
    }
    let out_of_range =
        |name: &str| bad_input(format!("{name}: this is no variable's number; they start at 1"));
    let literal =
        |name: &str, literal| Literal::from_dimacs(whole(name, &literal)?).ok_or_else(|| out_of_range(name));
    let quantified = |name: &str, entry| {
        let [letter, variable] = pair(name, &entry)?;
        let quantifier = match arguments::choice(name, &letter.to_string(), &["a", "e"])? {
            "a" => Quantifier::Forall,
            _ => Quantifier::Exists,
        };
        Ok((quantifier, Variable::new(whole(name, &variable)?).ok_or_else(|| out_of_range(name))?))
    };
    let prefix = prefix.as_ref().map(|prefix| items("prefix", prefix, quantified)).transpose()?;
    let clauses = items("formula", clauses, |name, clause| items(name, &clause, literal))?;
    Formula::new(prefix.unwrap_or_default(), clauses).or_raise()
}

/// The board on which White wins exactly if a quantified formula is true.
///
/// `formula` is QDIMACS text, a `pathlib.Path`, or clauses as lists of literals. For clauses, `prefix` gives the quantifiers
/// from the outermost, such as `[("a", 1), ("e", 2)]`, and any other variable is existential and comes first.
///
/// `moves` is the game's moves in a turn, 2 unless given. `corridors` builds the board of corridors, and `gadgets` replaces
/// built-in gadgets.
#[pyfunction]
#[pyo3(signature = (formula, prefix=None, *, moves=None, corridors=false, gadgets=None))]
pub fn reduce_q3sat(
    formula: &Object,
    prefix: Keyword,
    moves: Keyword,
    corridors: bool,
    gadgets: Keyword,
) -> PyResult<Position> {
    let py = formula.py();
    let formula = self::formula(formula, &prefix)?;
    let moves = arguments::move_limit(&moves)?.unwrap_or(MoveLimit::STANDARD);
    let own =
        gadgets.map(|own| items("gadgets", &own, |_, gadget| Ok(gadget.cast::<Gadget>()?.get().0.clone())));
    let own = own.transpose()?.unwrap_or_default();
    Limits::default().run(py, |_| {
        let gadgets = Gadgets::with_own(moves, &own)?;
        let gadgets = if corridors { gadgets.with_corridors()? } else { gadgets };
        Ok(q3sat::board_from(&gadgets, &formula)?.instance().clone().into())
    })
}
