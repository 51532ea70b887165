//! Breadth-first search over the arrangements, which settles a board in the time that it takes to list them.
//!
//! Only one king need be told from the pawns, so an arrangement is the holes and that king's square.

use rustc_hash::FxHashSet;

use super::lines::{self, Line};
use crate::direct::bits::{Bit, Bits, Key};
use crate::direct::layout::Layout;
use crate::direct::state::{Play, Push, Slide, State};
use crate::game::{MateProgress, MoveLimit};
use crate::runtime::{Meter, Stop};

/// The bytes for each arrangement, with room for the tables to double.
const ARRANGEMENT_BYTES: u64 = 160;

/// The listing leaves the rest of the memory to the methods that run beside it.
const MEMORY_SHARE: u64 = 2;

struct Arrangement<B> {
    holes: B,
    king: Bit,
    /// The place in the list of last moves; `None` at the start.
    last: Option<u32>,
}

pub(super) fn list<B: Bits>(
    layout: &Layout<B>,
    start: &State<B>,
    progress: &MateProgress,
    meter: &mut Meter,
) -> Result<(), Stop> {
    let lines = lines::lines(layout, start, u32::MAX);
    // Moves in a part of the board with no stand change nothing.
    let stands = B::from_bits(lines.iter().flat_map(|line| line.squares.iter().copied()));
    let free = stands.fill(&start.own.or(&start.holes), layout.stride);
    let first = |king| Arrangement { holes: start.holes.and(&free), king, last: None };
    let mut layer: Vec<_> = start.pushers().and(&free).iter().map(first).collect();
    let key = |arrangement: &Arrangement<B>| arrangement.holes.key(&B::single(arrangement.king));
    let mut seen: FxHashSet<Key> = layer.iter().map(key).collect();
    let mut last_moves: Vec<(Slide, Option<u32>)> = Vec::new();
    let most = meter.budget().memory_bytes() / MEMORY_SHARE / (ARRANGEMENT_BYTES + layout.set_bytes());
    let offer = |arrangement: &Arrangement<B>, last_moves: &[(Slide, Option<u32>)]| {
        let push = stands.has(arrangement.king).then(|| mating_push(&lines, arrangement))??;
        let back = std::iter::successors(arrangement.last, |&index| last_moves[index as usize].1);
        let mut slides: Vec<Slide> = back.map(|index| last_moves[index as usize].0).collect();
        slides.reverse();
        progress.offer(Play::new(&slides, push).turn(layout));
        Some(())
    };
    if layer.iter().any(|arrangement| offer(arrangement, &last_moves).is_some()) {
        return Ok(());
    }
    for moves in 1.. {
        progress.require(moves);
        let Some(open) = progress.open().filter(|open| moves <= *open.end()) else { return Ok(()) };
        // Layers seldom shrink before a mate, so the listing could not catch up with another method's bound.
        if layer.len() as u64 * u64::from(open.start().saturating_sub(moves)) > most {
            return Err(Stop::Memory);
        }
        for Arrangement { holes, king, last } in std::mem::take(&mut layer) {
            let mut rest = holes.clone();
            while let Some(seed) = { rest.iter().next() } {
                let room = B::single(seed).fill(&holes, layout.stride);
                rest = rest.minus(&room);
                for from in room.around(layout.stride).and(&free).minus(&holes).iter() {
                    meter.spend(layout.weight * u64::from(room.count()))?;
                    for to in room.iter() {
                        let king = if from == king { to } else { king };
                        let mut holes = holes.clone();
                        holes.insert(from);
                        holes.remove(to);
                        let next = Arrangement { holes, king, last: Some(last_moves.len() as u32) };
                        if seen.insert(key(&next)) {
                            last_moves.push((Slide { from, to }, last));
                            if offer(&next, &last_moves).is_some() {
                                return Ok(());
                            }
                            layer.push(next);
                        }
                    }
                    if seen.len() as u64 > most {
                        return Err(Stop::Memory);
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

fn mating_push<B: Bits>(lines: &[Line], Arrangement { holes, king, .. }: &Arrangement<B>) -> Option<Push> {
    let mates = |line: &&Line| line.squares.iter().take_while(|&&bit| !holes.has(bit)).any(|bit| bit == king);
    lines.iter().find(mates).map(|line| line.push_from(*king))
}
