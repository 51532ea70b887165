//! Tests the [`Scope`], by following a mate through each of its limits.
//!
//! `docs/methods/proof-scope.md` shows that a shortest mate keeps to all of them, so a breach by such a mate is a
//! bug.

use rustc_hash::FxHashSet;

use super::ascent::Ascent;
use super::clearing::shortest_path;
use super::network::Network;
use super::reachability::Reachability;
use super::scope::Scope;
use crate::game::{Cell, Turn, flood};
use crate::runtime::{Budget, Stop};

/// A limit of the scope that a turn does not keep to.
#[derive(Debug, thiserror::Error)]
pub(crate) enum Breach {
    #[error("move {0} may not start where it does")]
    Start(u32),
    #[error("move {0} has no path that it may take")]
    Path(u32),
    #[error("move {0} may not bring a king where it does")]
    King(u32),
    #[error("no king may push as the turn does")]
    Push,
    #[error("the king is said to need more than the {0} holes that it uses")]
    Holes(u32),
    #[error("the connected set is said to need {0} pieces")]
    Floor(u32),
    #[error("the position after move {0} is not in its layer of reachability")]
    Layer(u32),
}

/// Checks that a legal mate keeps to the scope.
///
/// If the pushing king moves and the scope states its need, returns how many more holes than that take part in its
/// walk.
pub(crate) fn follow(scope: &Scope, turn: &Turn) -> Result<Option<u32>, Breach> {
    let position = scope.position;
    let board = scope.board();
    let mut holes: FxHashSet<Cell> = board.cells().filter(|&cell| position.is_hole(cell)).collect();
    // Each king's square at the start, and now.
    let mut kings: Vec<(Cell, Cell)> = position.pushers().map(|king| (king, king)).collect();
    let mut touched = FxHashSet::default();
    for (step, chosen) in (1..).zip(turn.moves()) {
        let [from, to] = [chosen.from, chosen.to].map(|square| board.cell_in_box(square));
        if !scope.holds(from) || !scope.may_leave(from, step) {
            return Err(Breach::Start(step));
        }
        let admits = |_, next| holes.contains(&next) && scope.may_enter(next, step);
        touched.extend(shortest_path(board, from, admits, |cell| cell == to).ok_or(Breach::Path(step))?);
        touched.insert(from);
        holes.remove(&to);
        holes.insert(from);
        if let Some((_, now)) = kings.iter_mut().find(|(_, now)| *now == from) {
            *now = to;
            if !scope.may_bring_king(to, step) {
                return Err(Breach::King(step));
            }
        }
    }
    let stand = board.cell_in_box(turn.push().from);
    let direction = turn.push().from.direction_to(turn.push().to);
    if !scope.stands().any(|allowed| (allowed.0, Some(allowed.1)) == (stand, direction)) {
        return Err(Breach::Push);
    }
    let Some(&(start, _)) = kings.iter().find(|&&(start, now)| now == stand && start != stand) else {
        return Ok(None);
    };
    if scope.needs.is_empty() {
        return Ok(None);
    }
    let component = flood(board, &[start], |_, next| touched.contains(&next));
    let used = component.filter(|&(cell, _)| position.is_hole(cell)).count() as u32;
    let need = scope.needs.iter().find(|need| need.0 == start);
    need.and_then(|need| used.checked_sub(need.1)).map(Some).ok_or(Breach::Holes(used))
}

/// Checks a shortest mate against the two restrictions that rest on the scope: the floor of the connected set, and the
/// layers of reachability in each of their forms.
pub(crate) fn follow_further(
    scope: &Scope,
    turn: &Turn,
    budget: &Budget,
) -> Result<Result<(), Breach>, Stop> {
    let floor = Network::new(scope).map_or(0, |network| Ascent::new(&network).least_pieces());
    if floor > turn.move_count() {
        return Ok(Err(Breach::Floor(floor)));
    }
    let Some(mut reachability) = Reachability::new(scope) else { return Ok(Ok(())) };
    let by_pairs = reachability.layers(turn.move_count(), usize::MAX, budget)?;
    let by_tuples = reachability.layers(turn.move_count(), 0, budget)?;
    let resting = Reachability::new(scope).map(|fresh| fresh.layers_up_to_limit(&|work| budget.spend(work)));
    let forms = [
        (by_pairs, turn.move_count()),
        (by_tuples, turn.move_count()),
        (resting.transpose()?.flatten(), scope.moves),
    ];
    for (layers, moves) in forms {
        let mut position = scope.position.clone();
        for step in 0..=moves {
            if !layers.as_ref().is_some_and(|layers| layers.allows(step, &position)) {
                return Ok(Err(Breach::Layer(step)));
            }
            turn.moves().get(step as usize).into_iter().for_each(|&next| _ = position.make_move(next));
        }
    }
    Ok(Ok(()))
}
