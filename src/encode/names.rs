//! The variables that spell a turn. Exports carry these names, and `decode` reads the turn from them alone.

use std::collections::BTreeMap;
use std::fmt;

use itertools::Itertools;

use crate::game::{Direction, Square, Step, Turn};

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
    /// `push d4 left`: the last two in one.
    Push(Square, Direction),
}

impl fmt::Display for Choice {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::From(step, square) => write!(f, "from {step} {square}"),
            Self::To(step, square) => write!(f, "to {step} {square}"),
            Self::Pusher(square) => write!(f, "pusher {square}"),
            Self::Direction(direction) => write!(f, "direction {direction}"),
            Self::Push(square, direction) => write!(f, "push {square} {direction}"),
        }
    }
}

impl Choice {
    /// The choice that a variable's name spells; most variables are not choices.
    pub(crate) fn parse(name: &str) -> Option<Self> {
        Some(match name.split_whitespace().collect_vec()[..] {
            ["from", step, square] => Self::From(step.parse().ok()?, square.parse().ok()?),
            ["to", step, square] => Self::To(step.parse().ok()?, square.parse().ok()?),
            ["pusher", square] => Self::Pusher(square.parse().ok()?),
            ["direction", direction] => Self::Direction(direction.parse().ok()?),
            ["push", square, direction] => Self::Push(square.parse().ok()?, direction.parse().ok()?),
            _ => return None,
        })
    }
}

/// The turn in this position that the variables which are set spell. It is not yet known to be legal.
pub(crate) fn turn_on<V: Copy>(
    _position: &crate::game::Position,
    choices: &[(V, Choice)],
    is_set: impl Fn(V) -> bool,
) -> Result<Turn, crate::runtime::Error> {
    turn(choices, is_set)
}

/// The turn that the variables which are set spell. It is not yet known to be legal.
pub(crate) fn turn<V: Copy>(
    choices: &[(V, Choice)],
    is_set: impl Fn(V) -> bool,
) -> Result<Turn, crate::runtime::Error> {
    let mut moves: BTreeMap<u32, (Vec<Square>, Vec<Square>)> = BTreeMap::new();
    let (mut pushers, mut directions) = (Vec::new(), Vec::new());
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
        }
    }
    let malformed =
        |what: String| crate::runtime::Error::Rejected(format!("the solution does not spell a turn: {what}"));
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
