//! The variables that describe a turn, and their names.
//!
//! Exports list these names in comments, and `decode` reads the turn from them alone. They are therefore part of the
//! format of exports.

use std::collections::BTreeMap;
use std::fmt;

use itertools::Itertools;

use super::clearing::{self, Walk};
use crate::game::{Direction, Position, Square, Step, Turn};
use crate::runtime::Error;

/// What a variable says about the turn if it is true.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Choice {
    /// `from 1 c4`: this move, counted from 1, starts here.
    From(u32, Square),
    /// `to 1 d4`: this move ends here.
    To(u32, Square),
    /// `pusher d4`: the king here pushes.
    Pusher(Square),
    /// `direction left`.
    Direction(Direction),
    /// `push d4 left`: the king here pushes in this direction.
    Push(Square, Direction),
    /// `link a1 a7`: the connected set holds this straight stretch.
    Link(Square, Square),
    /// `walk e2 b2 down`: the turn is read from the connected set. It clears a path for the king on the first square,
    /// which walks to the second and pushes in this direction.
    Walk(Square, Square, Direction),
}

impl fmt::Display for Choice {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::From(step, square) => write!(f, "from {step} {square}"),
            Self::To(step, square) => write!(f, "to {step} {square}"),
            Self::Pusher(square) => write!(f, "pusher {square}"),
            Self::Direction(direction) => write!(f, "direction {direction}"),
            Self::Push(square, direction) => write!(f, "push {square} {direction}"),
            Self::Link(tail, head) => write!(f, "link {tail} {head}"),
            Self::Walk(king, stand, direction) => write!(f, "walk {king} {stand} {direction}"),
        }
    }
}

impl Choice {
    /// The choice that a variable's name describes. Most variables are not choices.
    pub(crate) fn parse(name: &str) -> Option<Self> {
        Some(match name.split_whitespace().collect_vec()[..] {
            ["from", step, square] => Self::From(step.parse().ok()?, square.parse().ok()?),
            ["to", step, square] => Self::To(step.parse().ok()?, square.parse().ok()?),
            ["pusher", square] => Self::Pusher(square.parse().ok()?),
            ["direction", direction] => Self::Direction(direction.parse().ok()?),
            ["push", square, direction] => Self::Push(square.parse().ok()?, direction.parse().ok()?),
            ["link", tail, head] => Self::Link(tail.parse().ok()?, head.parse().ok()?),
            ["walk", king, stand, direction] => {
                Self::Walk(king.parse().ok()?, stand.parse().ok()?, direction.parse().ok()?)
            }
            _ => return None,
        })
    }
}

/// The turn that the true variables describe in this position. It is not yet known to be legal.
pub(crate) fn turn_on<V: Copy>(
    position: &Position,
    choices: &[(V, Choice)],
    is_set: impl Fn(V) -> bool,
) -> Result<Turn, Error> {
    let set = || choices.iter().filter(|choice| is_set(choice.0)).map(|choice| choice.1);
    let Some(Choice::Walk(king, stand, direction)) = set().find(|choice| matches!(choice, Choice::Walk(..)))
    else {
        return turn(choices, is_set);
    };
    let board = position.board();
    let links = set().filter_map(|choice| match choice {
        Choice::Link(tail, head) => Some((tail, head)),
        _ => None,
    });
    let walk = board.cell(king).zip(board.cell(stand)).map(|(king, stand)| Walk { king, stand, direction });
    walk.and_then(|walk| walk.turn(position, &clearing::squares(board, links)))
        .ok_or_else(|| malformed(format!("its links do not clear a way from {king} to {stand}")))
}

/// Like [`turn_on`], for a turn that is given move by move and so does not depend on the position.
pub(super) fn turn<V: Copy>(choices: &[(V, Choice)], is_set: impl Fn(V) -> bool) -> Result<Turn, Error> {
    let mut moves: BTreeMap<u32, (Vec<Square>, Vec<Square>)> = BTreeMap::new();
    let mut pushers = Vec::new();
    let mut directions = Vec::new();
    for &(_, choice) in choices.iter().filter(|choice| is_set(choice.0)) {
        match choice {
            Choice::From(step, square) => moves.entry(step).or_default().0.push(square),
            Choice::To(step, square) => moves.entry(step).or_default().1.push(square),
            Choice::Pusher(square) => pushers.push(square),
            Choice::Direction(direction) => directions.push(direction),
            Choice::Push(square, direction) => {
                pushers.push(square);
                directions.push(direction);
            }
            Choice::Link(..) | Choice::Walk(..) => {}
        }
    }
    let moves = moves.into_iter().map(|(step, (from, to))| match (&from[..], &to[..]) {
        (&[from], &[to]) => Ok(Step { from, to }),
        _ => Err(malformed(format!("move {step} has {} starts and {} ends", from.len(), to.len()))),
    });
    let push = match (&pushers[..], &directions[..]) {
        (&[from], &[direction]) => from.neighbour(direction).map(|to| Step { from, to }),
        _ => None,
    };
    Ok(Turn::new(moves.try_collect()?, push.ok_or_else(|| malformed("it has no single push".into()))?))
}

fn malformed(cause: String) -> Error {
    Error::Rejected(format!("the solution does not spell a turn: {cause}"))
}
