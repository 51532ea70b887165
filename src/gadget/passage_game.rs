//! The game in which a passage is judged.
//!
//! In the paper's reduction, the move-wasting gadget takes Black's push in every turn, and Black mates there if White
//! spends a move anywhere else. So on the rest of the board, Black only moves. White only pushes, except that a whole
//! turn is allowed if it mates at once.

use super::graph::{Graph, Ply};
use super::harness;
use super::mate::mating_turn;
use super::ruling::PositionCounter;
use crate::game::{Arrangements, Colour, MoveLimit, Position};
use crate::runtime::Stop;

/// Every position that can arise on a board with no black king. Play stops after a push that `is_end` accepts.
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

fn whites_plies(
    start: &Position,
    limit: MoveLimit,
    counter: &mut PositionCounter<'_>,
) -> Result<Vec<Ply<Position>>, Stop> {
    counter.count()?;
    if let Some(mate) = mating_turn(start, limit, counter)? {
        return Ok(vec![mate]);
    }
    let pushes = start.legal_pushes().filter(|(_, played)| played.fallen.is_none());
    Ok(pushes
        .map(|(push, played)| Ply { moves: Vec::new(), push: Some(push), to: Some(played.position) })
        .collect())
}

fn blacks_plies(
    start: &Position,
    limit: MoveLimit,
    counter: &mut PositionCounter<'_>,
) -> Result<Vec<Ply<Position>>, Stop> {
    let ply = |(position, moves): (std::sync::Arc<Position>, _)| {
        counter.count().map(|()| Ply { moves, push: None, to: Some(harness::anchored(&position, None)) })
    };
    Arrangements::new(start, limit).map(ply).collect()
}
