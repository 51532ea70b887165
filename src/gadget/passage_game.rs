//! The game in which a passage is judged.
//!
//! In the paper's reduction, the move-wasting gadget takes Black's push in every turn, and Black mates there if White
//! spends a move anywhere else. So on the rest of the board, Black only moves. White only pushes, except that a whole
//! turn is allowed if it mates at once.
//!
//! If the drawing has a black king, Black may also make his push with that. He need not, as he has one somewhere else.

use super::graph::{Graph, Ply};
use super::harness;
use super::mate::mating_turn;
use super::ruling::PositionCounter;
use crate::game::{Arrangements, Colour, MoveLimit, Position};
use crate::runtime::Stop;

/// Every position that can arise on a board. Play stops after a push that `is_end` accepts.
pub(crate) fn explore(
    start: &Position,
    limit: MoveLimit,
    is_end: &dyn Fn(&Position) -> bool,
    counter: &mut PositionCounter<'_>,
) -> Result<Graph, Stop> {
    let mut graph = Graph::new(start);
    while !graph.is_complete() {
        graph.deepen(&mut |position| match position.mover() {
            Colour::White => whites_plies(position, limit, counter),
            Colour::Black if is_end(position) => Ok(Vec::new()),
            Colour::Black => blacks_plies(position, limit, counter),
        })?;
    }
    Ok(graph)
}

pub(super) fn whites_plies(
    start: &Position,
    limit: MoveLimit,
    counter: &mut PositionCounter<'_>,
) -> Result<Vec<Ply<Position>>, Stop> {
    counter.count()?;
    if let Some(mate) = mating_turn(start, limit, counter)? {
        return Ok(vec![mate]);
    }
    Ok(Ply::pushes(start, &[]).collect())
}

pub(super) fn blacks_plies(
    start: &Position,
    limit: MoveLimit,
    counter: &mut PositionCounter<'_>,
) -> Result<Vec<Ply<Position>>, Stop> {
    let mut plies = Vec::new();
    for (position, moves) in Arrangements::new(start, limit) {
        counter.count()?;
        plies.push(Ply { moves: moves.clone(), push: None, to: Some(harness::anchored(&position, None)) });
        plies.extend(Ply::pushes(&position, &moves));
    }
    Ok(plies)
}
