//! Finds a mate by the plain rules, on a board that may be large but has few open edges.
//!
//! It tries every turn, with one shortcut. A mating king stands in the row or column of an enemy piece at an open
//! edge. So if no king stands on such a square before the last move, only the moves that bring one there are tried.

use rustc_hash::FxHashSet;

use super::graph::Ply;
use super::ruling::PositionCounter;
use crate::game::{Arrangements, Direction, MoveLimit, Position, Square, Step, Turn};
use crate::runtime::Stop;

/// The last moves are tried depth first, since on a large board that costs less than telling arrangements apart.
const LAST_MOVES: u32 = 2;

/// A turn that pushes an enemy piece off, if the mover has one.
pub(super) fn mating_turn(
    start: &Position,
    limit: MoveLimit,
    counter: &mut PositionCounter<'_>,
) -> Result<Option<Ply<Position>>, Stop> {
    let stands = stands(start);
    if stands.is_empty() {
        return Ok(None);
    }
    let last_moves = limit.cap().min(LAST_MOVES);
    for (position, mut moves) in
        Arrangements::new(start, MoveLimit::AtMost((limit.cap() - last_moves).into()))
    {
        let kings: Vec<Square> = position.pushers().map(|cell| position.board().square(cell)).collect();
        if let Some(mut steps) = finish(&position, &kings, &stands, last_moves, counter)? {
            let push = steps.pop();
            moves.extend(steps);
            let moves = push.map_or(Vec::new(), |push| Turn::new(moves, push).joined().moves().to_vec());
            return Ok(Some(Ply { moves, push, to: None }));
        }
    }
    Ok(None)
}

/// The steps of a mate with up to this many moves, if there is one. The last step is the push.
fn finish(
    position: &Position,
    kings: &[Square],
    stands: &FxHashSet<Square>,
    moves: u32,
    counter: &mut PositionCounter<'_>,
) -> Result<Option<Vec<Step>>, Stop> {
    counter.count()?;
    let is_in_line = kings.iter().any(|king| stands.contains(king));
    if is_in_line && let Some(push) = mating_push(position) {
        return Ok(Some(vec![push]));
    }
    let steps = match moves {
        0 => Vec::new(),
        1 if !is_in_line => {
            let free = stands.iter().filter(|&&stand| position.piece(stand).is_none());
            free.flat_map(|&to| kings.iter().map(move |&from| Step { from, to })).collect()
        }
        _ => position.legal_moves().collect(),
    };
    for step in steps {
        let mut next = position.clone();
        if next.make_move(step).is_err() {
            continue;
        }
        let kings: Vec<Square> =
            kings.iter().map(|&king| if king == step.from { step.to } else { king }).collect();
        if let Some(rest) = finish(&next, &kings, stands, moves - 1, counter)? {
            return Ok(Some([vec![step], rest].concat()));
        }
    }
    Ok(None)
}

/// The squares in line with an enemy piece at an open edge.
fn stands(position: &Position) -> FxHashSet<Square> {
    let board = position.board();
    let mut stands = FxHashSet::default();
    for cell in board.cells().filter(|&cell| position.holds(cell, position.mover().other())) {
        for side in Direction::ALL.into_iter().filter(|&side| board.is_open(cell, side)) {
            stands.extend(board.ray(cell, side.opposite()).map(|stand| board.square(stand)));
        }
    }
    stands
}

fn mating_push(position: &Position) -> Option<Step> {
    let mut pushes = position.legal_pushes();
    pushes.find(|(_, played)| played.winner() == Some(position.mover())).map(|(push, _)| push)
}
