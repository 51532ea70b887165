//! The listing: a breadth-first search over all the arrangements that moves lead to.
//!
//! It suits a crowded board, where there are few arrangements but a mate takes many moves. Layer n holds the
//! arrangements that take exactly n moves. So the first mate that is met has the fewest moves, and if a layer
//! is empty, there is no mate.
//!
//! Kings and pawns move alike, and only one king pushes. So the search follows each king separately and
//! treats the others as pawns, and an arrangement is just the holes and that king's square.

use rustc_hash::FxHashSet;

use super::approach::{self, Approach};
use crate::direct::bits::{Bit, Bits, Key};
use crate::direct::layout::Layout;
use crate::direct::state::{BitMove, BitTurn, Push, State};
use crate::game::{MateProgress, MoveLimit};
use crate::runtime::{Meter, Stop};

/// The bytes for each arrangement, with room for the tables to double.
const ARRANGEMENT_BYTES: u64 = 160;

/// The listing takes at most the memory divided by this, and leaves the rest to the methods that run beside
/// it.
const MEMORY_SHARE: u64 = 2;

struct Arrangement<B> {
    holes: B,
    king: Bit,
    /// The index of the move that led here in the list of last moves. It is `None` at the start.
    last: Option<u32>,
}

/// Records in `progress` each number of moves that is too few, and then the mate or that there is none.
pub(super) fn list<B: Bits>(
    layout: &Layout<B>,
    start: &State<B>,
    progress: &MateProgress,
    meter: &mut Meter,
) -> Result<(), Stop> {
    let approaches = approach::all(layout, start, u32::MAX);
    // Moves in a part of the board that has no approach cannot matter, so that part is left out.
    let on_approach = B::from_bits(approaches.iter().flat_map(|approach| approach.squares.iter().copied()));
    let free = on_approach.fill(&start.own.or(&start.holes), layout.stride);
    let most = meter.budget().memory_bytes() / MEMORY_SHARE / (ARRANGEMENT_BYTES + layout.set_bytes());
    let kings = start.pushers().and(&free);
    if u64::from(kings.count()) > most {
        return Err(Stop::Memory);
    }
    meter.spend(layout.unit_work * u64::from(kings.count()))?;
    let first = |king| Arrangement { holes: start.holes.and(&free), king, last: None };
    let mut layer: Vec<_> = kings.iter().map(first).collect();
    let key = |arrangement: &Arrangement<B>| arrangement.holes.key(&B::single(arrangement.king));
    let mut seen: FxHashSet<Key> = layer.iter().map(key).collect();
    // For each arrangement this holds the move that led to it, and the index of the move before that.
    let mut last_moves: Vec<(BitMove, Option<u32>)> = Vec::new();
    let offer = |arrangement: &Arrangement<B>, last_moves: &[(BitMove, Option<u32>)]| {
        let push = on_approach.has(arrangement.king).then(|| mating_push(&approaches, arrangement))??;
        let back = std::iter::successors(arrangement.last, |&index| last_moves[index as usize].1);
        let mut moves: Vec<BitMove> = back.map(|index| last_moves[index as usize].0).collect();
        moves.reverse();
        progress.offer(BitTurn::new(&moves, push).to_turn(layout));
        Some(())
    };
    if layer.iter().any(|arrangement| offer(arrangement, &last_moves).is_some()) {
        return Ok(());
    }
    for count in 1.. {
        progress.require(count);
        let Some(open) = progress.open().filter(|open| count <= *open.end()) else { return Ok(()) };
        // Layers seldom shrink before a mate. So give up now if they could not catch up with another method's
        // lower bound within the memory.
        if layer.len() as u64 * u64::from(open.start().saturating_sub(count)) > most {
            return Err(Stop::Memory);
        }
        for Arrangement { holes, king, last } in std::mem::take(&mut layer) {
            // Any piece beside a connected set of holes, here called a room, can move to any hole of it.
            let mut rest = holes.clone();
            while let Some(seed) = { rest.iter().next() } {
                let room = B::single(seed).fill(&holes, layout.stride);
                rest = rest.minus(&room);
                for from in room.around(layout.stride).and(&free).minus(&holes).iter() {
                    if seen.len() as u64 + u64::from(room.count()) > most {
                        return Err(Stop::Memory);
                    }
                    meter.spend(layout.unit_work * u64::from(room.count()))?;
                    for to in room.iter() {
                        let king = if from == king { to } else { king };
                        let mut holes = holes.clone();
                        holes.insert(from);
                        holes.remove(to);
                        let next = Arrangement { holes, king, last: Some(last_moves.len() as u32) };
                        if seen.insert(key(&next)) {
                            last_moves.push((BitMove { from, to }, last));
                            if offer(&next, &last_moves).is_some() {
                                return Ok(());
                            }
                            layer.push(next);
                        }
                    }
                }
            }
        }
        if layer.is_empty() {
            break;
        }
    }
    progress.rule_out(MoveLimit::Unlimited);
    Ok(())
}

fn mating_push<B: Bits>(
    approaches: &[Approach],
    Arrangement { holes, king, .. }: &Arrangement<B>,
) -> Option<Push> {
    let mates = |approach: &&Approach| {
        approach.squares.iter().take_while(|&&bit| !holes.has(bit)).any(|bit| bit == king)
    };
    approaches.iter().find(mates).map(|approach| approach.push_from(*king))
}
