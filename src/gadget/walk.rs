//! The game that is left beside a move-wasting gadget.
//!
//! That gadget takes Black's push, and mates a White who spends a move anywhere else. So White only pushes, unless
//! a whole turn mates at once, and Black only moves.

use super::graph::{Graph, Ply};
use super::mate::mating_turn;
use super::rig;
use super::ruling::Tally;
use crate::game::{Arrangements, Colour, MoveLimit, Position};
use crate::runtime::Stop;

/// Every position that can arise on a board with no black king. Play stops after a push that `is_end` accepts.
pub(crate) fn explore(
    start: &Position,
    limit: MoveLimit,
    is_end: &dyn Fn(&Position) -> bool,
    tally: &mut Tally<'_>,
) -> Result<Graph, Stop> {
    let mut graph = Graph::new(start);
    while !graph.is_complete() {
        graph.deepen(&mut |position| match position.mover() {
            Colour::White => whites_plies(position, limit, tally),
            Colour::Black if is_end(position) => Ok(Vec::new()),
            Colour::Black => blacks_plies(position, limit, tally),
        })?;
    }
    Ok(graph)
}

fn whites_plies(
    start: &Position,
    limit: MoveLimit,
    tally: &mut Tally<'_>,
) -> Result<Vec<Ply<Position>>, Stop> {
    tally.count()?;
    if let Some(mate) = mating_turn(start, limit, tally)? {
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
    tally: &mut Tally<'_>,
) -> Result<Vec<Ply<Position>>, Stop> {
    let ply = |(position, moves): (std::sync::Arc<Position>, _)| {
        tally.count().map(|()| Ply { moves, push: None, to: Some(rig::anchored(&position, None)) })
    };
    Arrangements::new(start, limit).map(ply).collect()
}
