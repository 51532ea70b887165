//! Turns the choices of a search into real moves.
//!
//! Going backwards settles which squares each round empties, and which of them spare holes must hold for later
//! rounds. Going forwards then makes the moves. Where the search allowed too much, the turn is longer than it reckoned.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use super::choices::Action;
use super::floor::{Floor, Place};
use super::graph::{Graph, Way};
use super::memory::Memory;
use super::recall::Taken;
use super::stage::Stance;
use super::window::Window;
use crate::direct::bound::cheapest_path;
use crate::direct::shuffle::{Shuffle, Spot};
use crate::game::{Cell, Position, Turn};
use crate::runtime::{Meter, Stop};

#[derive(Default)]
struct Round {
    path: Vec<Cell>,
    /// The link and the branches.
    squares: FxHashSet<Cell>,
    /// Where spare holes must be afterwards.
    held: Vec<Cell>,
}

/// A mate that ends in this way. Among ways that are as good, `variant` says which to take.
pub(super) fn turn(
    position: &Position,
    graph: &Graph,
    ending: &Way,
    variant: usize,
    meter: &mut Meter,
) -> Result<Option<Turn>, Stop> {
    let last = graph.taken(ending);
    let floor = last.terrain.floor;
    let (mut rounds, mut wanted, mut way) = (Vec::<Round>::new(), Vec::new(), ending);
    let start = loop {
        meter.spend(100)?;
        let taken = graph.taken(way);
        plan(&taken, &mut wanted, &mut rounds);
        let (ways, extra) = (graph.ways(graph.source(way)), graph.source(way).extra);
        let missing = |way: &&Way| {
            let memory = if wanted.is_empty() { None } else { graph.recall(&[**way], extra + 1).pop() };
            let known = memory.map_or(Vec::new(), |memory| remembered(floor, taken.before.king, &memory));
            wanted.iter().filter(|square| !known.contains(square)).count()
        };
        match ways.iter().cycle().skip(variant % ways.len().max(1)).take(ways.len()).min_by_key(missing) {
            Some(earlier) => way = earlier,
            None => break taken.before.king,
        }
    };
    let (mut shuffle, mut king) = (Shuffle::new(position, floor.cell(start)), floor.cell(start));
    for round in rounds.iter().rev() {
        if !play(&mut shuffle, king, round, meter)? {
            return Ok(None);
        }
        king = round.path[round.path.len() - 1];
        shuffle.move_king(king);
    }
    let Some((_, direction)) = floor.finish(last.after.king, last.after.pool) else { return Ok(None) };
    shuffle.finish(direction, meter)
}

fn places(floor: &Floor, king: Place, squares: Window) -> Vec<Place> {
    squares.iter().map(|square| floor.at(king, square)).collect()
}

fn remembered(floor: &Floor, king: Place, memory: &Memory) -> Vec<Place> {
    places(floor, king, memory.held[0] | memory.laid)
}

/// Adds a choice's squares to the earliest round so far. `wanted` holds the squares that later choices expect to
/// find empty.
fn plan(taken: &Taken, wanted: &mut Vec<Place>, rounds: &mut Vec<Round>) {
    let (floor, king, action) = (taken.terrain.floor, taken.before.king, taken.choice.action);
    let (roots, held) = (places(floor, king, action.roots()), places(floor, king, taken.memory.held[0]));
    let (trail, mut spares) = match taken.before.stance {
        Stance::Start => (Vec::new(), 0),
        Stance::After { path, .. } => (places(floor, king, path.get().trail), taken.before.spares()),
        Stance::Linking { end, .. } => (vec![floor.at(king, end)], taken.before.spares()),
    };
    wanted.retain(|square| !roots.contains(square));
    if let Action::Path(path) = action {
        wanted.retain(|&square| square != king);
        let path = path.get().steps.iter().map(|&step| floor.cell(floor.at(king, step))).collect();
        rounds.push(Round {
            path,
            held: wanted.iter().map(|&x| floor.cell(x)).collect(),
            ..Round::default()
        });
    }
    let old = [remembered(floor, king, taken.memory), trail.clone()].concat();
    let mut fresh = wanted.extract_if(.., |square| !old.contains(square)).collect_vec();
    let mut squares =
        taken.terrain.branches_for(king, taken.before.pool).forest(taken.choice.fetched, &roots, &fresh);
    fresh.retain(|square| !squares.contains(square));
    let mut reused = Vec::new();
    match action {
        Action::Path(_) => reused.extend(roots.iter().filter(|x| held.contains(x)).take(spares as usize)),
        _ => spares = (spares - taken.after.spares()).max(0),
    }
    if !matches!(action, Action::Origin(_)) {
        let spares = spares as usize - reused.len();
        for (square, is_held) in link(floor, king, &trail, &roots, (&held, spares), &fresh) {
            squares.push(square);
            reused.extend(is_held.then_some(square));
        }
    }
    wanted.extend(fresh.into_iter().filter(|square| !squares.contains(square)).chain(reused));
    *wanted = wanted.iter().copied().unique().collect();
    if let Some(round) = rounds.last_mut() {
        round.squares.extend(squares.into_iter().map(|square| floor.cell(square)));
    }
}

/// The squares of the cheapest link, each with whether a spare hole holds it. Some of the `held` squares are free, and
/// so are all that are `wanted` anyway.
fn link(
    floor: &Floor,
    king: Place,
    from: &[Place],
    to: &[Place],
    (held, spares): (&[Place], usize),
    wanted: &[Place],
) -> Vec<(Place, bool)> {
    type Node = (Place, usize);
    let mut before: FxHashMap<Node, Option<Node>> = FxHashMap::default();
    // The order is by moves, then by the wanted squares that are passed, then by spare holes.
    let mut heap: BinaryHeap<_> = from.iter().map(|&square| Reverse((0, 0i32, 0, square, None))).collect();
    while let Some(Reverse((moves, passed, used, square, previous))) = heap.pop() {
        if before.contains_key(&(square, used)) {
            continue;
        }
        before.insert((square, used), previous);
        if to.contains(&square) {
            let nodes = std::iter::successors(Some((square, used)), |node| before[node]);
            return nodes.tuple_windows().map(|(node, earlier)| (node.0, node.1 > earlier.1)).collect();
        }
        for next in floor.neighbours(square).filter(|&next| next != king) {
            let (is_wanted, previous) = (wanted.contains(&next), Some((square, used)));
            let cost = u32::from(!is_wanted && !to.contains(&next));
            heap.push(Reverse((moves + cost, passed - i32::from(is_wanted), used, next, previous)));
            if cost > 0 && used < spares && held.contains(&next) {
                heap.push(Reverse((moves, passed, used + 1, next, previous)));
            }
        }
    }
    Vec::new()
}

/// Empties the path of a round, and leaves the spare holes where they are wanted or else beside the trail.
///
/// The squares are retired farthest first, so the rest stay connected and each is emptied once.
fn play(shuffle: &mut Shuffle, king: Cell, round: &Round, meter: &mut Meter) -> Result<bool, Stop> {
    let (board, path, mut squares) = (shuffle.board(), &round.path, round.squares.clone());
    let is_hole = |shuffle: &Shuffle, cell: Cell| shuffle.spot(cell) == Spot::Hole;
    let spread = |seeds: &[Cell], usable: &dyn Fn(Cell) -> bool| {
        let mut order = seeds.iter().map(|&cell| (cell, None)).collect_vec();
        let (mut seen, mut head) = (seeds.iter().copied().collect::<FxHashSet<_>>(), 0);
        while let Some(&(cell, _)) = order.get(head) {
            order.extend(
                board.neighbours(cell).filter(|&x| usable(x) && seen.insert(x)).map(|x| (x, Some(head))),
            );
            head += 1;
        }
        order
    };
    let (tree, spares) = loop {
        let tree = spread(path, &|cell| cell != king && squares.contains(&cell) || is_hole(shuffle, cell));
        meter.spend(tree.len() as u64 * 4)?;
        let cells = tree.iter().map(|node| node.0).collect_vec();
        if let Some(spares) =
            cells.iter().filter(|&&cell| is_hole(shuffle, cell)).count().checked_sub(path.len())
        {
            break (tree, spares);
        }
        let Some(way) = cheapest_path(shuffle, &cells, |cell| is_hole(shuffle, cell), meter)? else {
            return Ok(false);
        };
        squares.extend(way);
    };
    let others: FxHashSet<Cell> = tree[path.len()..].iter().map(|node| node.0).collect();
    let trail = [&[king], &path[..path.len() - 1]].concat();
    let beside_trail = spread(&trail, &|cell| others.contains(&cell)).into_iter().map(|node| node.0);
    let kept = round.held.iter().copied().chain(beside_trail).filter(|cell| others.contains(cell));
    let kept = kept.unique().take(spares).collect_vec();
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
            && let Some(mut way) = shuffle.find(cell, remains, |_, spot| spot == leave, meter)?
        {
            if leave == Spot::Hole {
                way.reverse();
            }
            shuffle.shift(&way);
        }
    }
    Ok(path.iter().all(|&cell| is_hole(shuffle, cell)))
}
