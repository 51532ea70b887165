//! The upper bounds: turns that empty the king's path, either all at once or a stretch at a time.
//!
//! These are heuristics. A turn that comes out long does no harm, and the engine replays the best one by the
//! plain rules.

use std::collections::VecDeque;

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use super::demand::Demand;
use crate::direct::classes::Stand;
use crate::direct::shuffle::{Shuffle, Spot};
use crate::game::{Cell, MateProgress, Position};
use crate::runtime::{Meter, Stop};

/// The lengths of stretch that [`in_stretches`] tries, besides the whole path.
const STRETCHES: [usize; 6] = [1, 2, 3, 5, 8, 13];

fn offer(shuffle: Shuffle, stand: &Stand, progress: &MateProgress, meter: &mut Meter) -> Result<(), Stop> {
    if let Some(turn) = shuffle.finish(stand.direction, meter)? {
        progress.offer(turn);
    }
    Ok(())
}

/// Offers the turn that just fills the gaps in front of a king that is already on its stand.
pub(super) fn from_stand(
    position: &Position,
    stand: &Stand,
    progress: &MateProgress,
    meter: &mut Meter,
) -> Result<(), Stop> {
    meter.spend(position.board().cell_count() as u64 / 16)?;
    offer(Shuffle::new(position, stand.cell), stand, progress, meter)
}

/// Offers turns that empty the king's whole path through a tree of squares. Only the tree's pieces move, each
/// at most once.
pub(super) fn through_tree(
    position: &Position,
    demand: &Demand,
    tree: &FxHashSet<Cell>,
    progress: &MateProgress,
    meter: &mut Meter,
) -> Result<(), Stop> {
    let usable = |cell: Cell| tree.contains(&cell) || position.is_hole(cell);
    for stand in demand.stands.iter().filter(|stand| tree.contains(&stand.cell)).take(4) {
        let mut shuffle = Shuffle::new(position, demand.king);
        if let Some(path) =
            shuffle.find(demand.king, |_, to| usable(to), |cell, _| cell == stand.cell, meter)?
            && clear(&mut shuffle, &path[1..], usable, meter)?
        {
            shuffle.move_king(stand.cell);
            offer(shuffle, stand, progress, meter)?;
        }
    }
    Ok(())
}

/// Offers turns that take the king along a path with the fewest pieces, one stretch at a time. Each stretch
/// is emptied with the nearest holes, which are often those that the king has just left behind.
pub(super) fn in_stretches(
    position: &Position,
    demand: &Demand,
    progress: &MateProgress,
    meter: &mut Meter,
) -> Result<(), Stop> {
    let stand = &demand.stands[0];
    let start = Shuffle::new(position, demand.king);
    let Some(path) = cheapest_path(&start, &[demand.king], |cell| cell == stand.cell, meter)? else {
        return Ok(());
    };
    let lengths = STRETCHES.into_iter().filter(|&length| length < path.len()).chain([path.len()]);
    'lengths: for length in lengths.filter(|&length| length <= demand.supply as usize) {
        let mut shuffle = Shuffle::new(position, demand.king);
        for stretch in path.chunks(length) {
            let mut set = stretch.to_vec();
            while set.iter().filter(|&&cell| shuffle.spot(cell) == Spot::Hole).count() < stretch.len() {
                let Some(way) =
                    cheapest_path(&shuffle, &set, |cell| shuffle.spot(cell) == Spot::Hole, meter)?
                else {
                    continue 'lengths;
                };
                set.extend(way);
            }
            let set: FxHashSet<Cell> = set.into_iter().collect();
            clear(&mut shuffle, stretch, |cell| set.contains(&cell), meter)?;
            shuffle.move_king(stretch[stretch.len() - 1]);
        }
        offer(shuffle, stand, progress, meter)?;
    }
    Ok(())
}

/// A path with the fewest pieces from `sources` to another cell that is `wanted`. It leaves out the source
/// that it starts from.
pub(in crate::direct) fn cheapest_path(
    shuffle: &Shuffle,
    sources: &[Cell],
    wanted: impl Fn(Cell) -> bool,
    meter: &mut Meter,
) -> Result<Option<Vec<Cell>>, Stop> {
    let mut before: FxHashMap<Cell, Option<Cell>> = sources.iter().map(|&cell| (cell, None)).collect();
    let mut queue: VecDeque<Cell> = sources.iter().copied().collect();
    while let Some(cell) = queue.pop_front() {
        meter.spend(3)?;
        for next in shuffle.board().neighbours(cell) {
            if shuffle.spot(next) == Spot::Wall || before.contains_key(&next) {
                continue;
            }
            before.insert(next, Some(cell));
            if wanted(next) {
                let mut path = std::iter::successors(Some(next), |cell| before[cell]).collect_vec();
                path.pop();
                path.reverse();
                return Ok(Some(path));
            }
            if shuffle.spot(next) == Spot::Hole { queue.push_front(next) } else { queue.push_back(next) }
        }
    }
    Ok(None)
}

/// Empties a path with the holes of the `usable` squares that are joined to it. It returns `false` if they
/// are too few.
///
/// It grows a set from the path until that has enough holes. Then it takes the squares out of the set again,
/// the farthest first, so that the remainder stays connected. If a square is a hole, it is first filled from
/// the remainder. So the holes end up on the path, and no piece moves twice.
fn clear(
    shuffle: &mut Shuffle,
    path: &[Cell],
    usable: impl Fn(Cell) -> bool,
    meter: &mut Meter,
) -> Result<bool, Stop> {
    let mut order = path.to_vec();
    let mut ranks: FxHashMap<Cell, usize> = path.iter().copied().zip(0..).collect();
    let mut holes = path.iter().filter(|&&cell| shuffle.spot(cell) == Spot::Hole).count();
    let mut head = 0;
    while holes < path.len() {
        meter.spend(3)?;
        let Some(&cell) = order.get(head) else { return Ok(false) };
        for next in shuffle.board().neighbours(cell) {
            if holes < path.len()
                && shuffle.spot(next) != Spot::Wall
                && usable(next)
                && !ranks.contains_key(&next)
            {
                holes += usize::from(shuffle.spot(next) == Spot::Hole);
                ranks.insert(next, order.len());
                order.push(next);
            }
        }
        head += 1;
    }
    for (rank, &cell) in order.iter().enumerate().skip(path.len()).rev() {
        if shuffle.spot(cell) == Spot::Hole {
            let remains = |_, to| ranks.get(&to).is_some_and(|&other| other < rank);
            let way = shuffle.find(cell, remains, |_, spot| spot == Spot::Piece, meter)?;
            way.into_iter().for_each(|way| shuffle.shift(&way));
        }
    }
    Ok(true)
}
