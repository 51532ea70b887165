//! Whole turns of two moves and a push, under the plain rules.

use rustc_hash::FxHashSet;

use super::{Checked, Tally};
use crate::game::{Direction, MoveLimit, Position, Square, Step};

fn after(position: &Position, step: Step) -> Option<Position> {
    let mut next = position.clone();
    next.make_move(step).is_ok().then_some(next)
}

/// Every position that the moves of one turn can give, with the fewest moves that give it. Only the moves
/// that `allowed` accepts are made.
pub(super) fn arrangements(
    start: &Position,
    allowed: impl Fn(&Position, Step) -> bool,
    tally: &mut Tally<'_>,
) -> Checked<Vec<(Position, u32)>> {
    let mut seen = FxHashSet::from_iter([start.clone()]);
    let mut found = vec![(start.clone(), 0)];
    let mut next = 0;
    while let Some((position, moves)) =
        found.get(next).filter(|entry| entry.1 < MoveLimit::STANDARD.cap()).cloned()
    {
        for step in position.legal_moves().into_iter().filter(|&step| allowed(&position, step)) {
            tally.count()?;
            found.extend(
                after(&position, step).filter(|new| seen.insert(new.clone())).map(|new| (new, moves + 1)),
            );
        }
        next += 1;
    }
    Ok(found)
}

/// Whether the mover can push an enemy piece off in this turn.
pub(super) fn can_mate(position: &Position, tally: &mut Tally<'_>) -> Checked<bool> {
    let board = position.board();
    let mut stands = FxHashSet::default();
    for cell in board.cells().filter(|&cell| position.holds(cell, position.mover().other())) {
        for side in Direction::ALL.into_iter().filter(|&side| board.is_open(cell, side)) {
            stands.extend(board.ray(cell, side.opposite()).map(|stand| board.square(stand)));
        }
    }
    let kings: Vec<Square> = position.pushers().map(|cell| board.square(cell)).collect();
    mates_within(position, &kings, &stands, MoveLimit::STANDARD.cap(), tally)
}

/// A mating king is on one of the `stands`, in line with an enemy piece at an open edge. If no king is there
/// yet, the last move must bring one there. That is the only short cut.
fn mates_within(
    position: &Position,
    kings: &[Square],
    stands: &FxHashSet<Square>,
    moves: u32,
    tally: &mut Tally<'_>,
) -> Checked<bool> {
    tally.count()?;
    let in_line = kings.iter().any(|king| stands.contains(king));
    if in_line && position.legal_pushes().iter().any(|(_, played)| played.winner() == Some(position.mover()))
    {
        return Ok(true);
    }
    let steps = match moves {
        0 => Vec::new(),
        1 if !in_line => {
            let free = stands.iter().filter(|&&stand| position.piece(stand).is_none());
            free.flat_map(|&to| kings.iter().map(move |&from| Step { from, to })).collect()
        }
        _ => position.legal_moves(),
    };
    for step in steps {
        let Some(next) = after(position, step) else { continue };
        let kings: Vec<Square> =
            kings.iter().map(|&king| if king == step.from { step.to } else { king }).collect();
        if mates_within(&next, &kings, stands, moves - 1, tally)? {
            return Ok(true);
        }
    }
    Ok(false)
}
