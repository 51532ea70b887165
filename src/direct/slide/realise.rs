//! Plays the rounds of a plan with real moves.
//!
//! The lower bound is hopeful about where the spare holes lie. Where a plan has counted on a hole that is not
//! there, another is fetched, and the turn comes out longer than planned. The rounds at which that happens
//! are reported, so that the next plan can avoid them.

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use super::plan::PlannedRound;
use super::search::Transition;
use crate::direct::bound::cheapest_path;
use crate::direct::classes::Stand;
use crate::direct::shuffle::{Shuffle, Spot};
use crate::game::{Cell, Position, Turn};
use crate::runtime::{Meter, Stop};

/// Plays these rounds with the king on `king`, and returns the mate if they can be played and end on a stand.
/// It adds to `blamed` each round that falls further behind the plan, with the one before it, and always the
/// last round.
pub(super) fn turn(
    position: &Position,
    mut king: Cell,
    rounds: &[PlannedRound],
    stands: &[Stand],
    blamed: &mut Vec<Transition>,
    meter: &mut Meter,
) -> Result<Option<Turn>, Stop> {
    let mut shuffle = Shuffle::new(position, king);
    let mut behind = 0;
    blamed.extend(rounds.last().map(|last| last.transition));
    for (index, round) in rounds.iter().enumerate() {
        let is_played = play(&mut shuffle, king, round, rounds.get(index + 1), meter)?;
        let now_behind = shuffle.move_count() as i32 + 1 - i32::from(round.transition.moves);
        if !is_played || now_behind > behind {
            // The round before may have left its spare holes badly.
            blamed.extend(rounds[index.saturating_sub(1)..=index].iter().map(|round| round.transition));
        }
        if !is_played {
            return Ok(None);
        }
        king = round.path[round.path.len() - 1];
        behind = behind.max(now_behind);
        shuffle.move_king(king);
    }
    let gaps = |&direction: &_| {
        position.board().ray(king, direction).filter(|&cell| shuffle.spot(cell) == Spot::Hole).count()
    };
    let direction =
        stands.iter().filter(|stand| stand.cell == king).map(|stand| stand.direction).min_by_key(gaps);
    direction.map_or(Ok(None), |direction| shuffle.finish(direction, meter))
}

/// Empties the path of a round, and leaves the spare holes where the plan wants them, or else near the next
/// round. It returns whether the path is then empty.
///
/// The round's squares are taken out of play one by one, the farthest from the path first, and each is given
/// its final content from those that remain. So the remainder stays connected, and no square is emptied
/// twice.
fn play(
    shuffle: &mut Shuffle,
    king: Cell,
    round: &PlannedRound,
    next: Option<&PlannedRound>,
    meter: &mut Meter,
) -> Result<bool, Stop> {
    let board = shuffle.board();
    let path = &round.path;
    let mut squares = round.squares.clone();
    let is_hole = |shuffle: &Shuffle, cell: Cell| shuffle.spot(cell) == Spot::Hole;
    // A breadth-first search, which lists each cell with the index of its parent.
    let spread = |seeds: &[Cell], usable: &dyn Fn(Cell) -> bool| {
        let mut order = seeds.iter().map(|&cell| (cell, None)).collect_vec();
        let mut seen = seeds.iter().copied().collect::<FxHashSet<_>>();
        let mut head = 0;
        while let Some(&(cell, _)) = order.get(head) {
            order.extend(
                board.neighbours(cell).filter(|&x| usable(x) && seen.insert(x)).map(|x| (x, Some(head))),
            );
            head += 1;
        }
        order
    };
    // Add paths to further holes until the round's squares have enough.
    let (tree, spares) = loop {
        let tree = spread(path, &|cell| cell != king && squares.contains(&cell) || is_hole(shuffle, cell));
        meter.spend(tree.len() as u64 * 4)?;
        let cells = tree.iter().map(|node| node.0).collect_vec();
        if let Some(spares) =
            cells.iter().filter(|&&cell| is_hole(shuffle, cell)).count().checked_sub(path.len())
        {
            break (tree, spares);
        }
        let Some(route) = cheapest_path(shuffle, &cells, |cell| is_hole(shuffle, cell), meter)? else {
            return Ok(false);
        };
        squares.extend(route);
    };
    // Choose the squares that keep the spare holes.
    let others: FxHashSet<Cell> = tree[path.len()..].iter().map(|node| node.0).collect();
    let trail = [&[king], &path[..path.len() - 1]].concat();
    let ahead = next.iter().flat_map(|next| next.path.iter().chain(next.squares.iter().sorted())).copied();
    let seeds = ahead.chain(trail).unique().collect_vec();
    let near_next = spread(&seeds, &|cell| others.contains(&cell)).into_iter().map(|node| node.0);
    let kept = round.held.iter().copied().chain(near_next).filter(|cell| others.contains(cell));
    let kept = kept.unique().take(spares).collect_vec();
    // The squares that join those to the path are taken out of play last.
    let mut inner = vec![false; tree.len()];
    for (index, &(cell, parent)) in tree.iter().enumerate().rev() {
        inner[index] |= parent.is_none() || kept.contains(&cell);
        parent.inspect(|&parent| inner[parent] |= inner[index]);
    }
    let order =
        (0..tree.len()).sorted_by_key(|&index| !inner[index]).map(|index| tree[index].0).collect_vec();
    let ranks: FxHashMap<Cell, usize> = order.iter().copied().zip(0..).collect();
    for (rank, &cell) in order.iter().enumerate().skip(path.len()).rev() {
        let leave = if kept.contains(&cell) { Spot::Hole } else { Spot::Piece };
        let remains = |_, to| ranks.get(&to).is_some_and(|&other| other < rank);
        if shuffle.spot(cell) != leave
            && let Some(mut route) = shuffle.find(cell, remains, |_, spot| spot == leave, meter)?
        {
            if leave == Spot::Hole {
                route.reverse();
            }
            shuffle.shift(&route);
        }
    }
    Ok(path.iter().all(|&cell| is_hole(shuffle, cell)))
}
