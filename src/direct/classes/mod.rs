//! The `classes` engine: the paper's polynomial algorithm for unlimited moves.
//!
//! With the king fixed, the other pieces can be rearranged at will within each part of the board that the
//! king and the enemy leave connected. So a class of positions is the king's square and the number of holes
//! in each part. `walk` searches the classes, and `realise` turns a path of them into moves.

mod cuts;
mod goals;
mod realise;
mod walk;

pub(super) use cuts::Cuts;
pub(super) use goals::{Goals, Stand};
pub(super) use walk::{Holes, Walk};

use itertools::Itertools;

use crate::game::{Position, Turn};
use crate::runtime::{Meter, Stop};

/// Bytes for each cell in the arrays of this engine.
const CELL_BYTES: u64 = 16;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Finding {
    Hopeless,
    Mate(Turn),
    /// There is a mate, but the turn found would have more moves than were asked for.
    Lengthy,
}

/// Whether any number of moves mates. A turn is spelt out only if it needs at most `most_moves`.
pub(crate) fn decide(position: &Position, most_moves: usize, meter: &mut Meter) -> Result<Finding, Stop> {
    meter.budget().reserve(position.board().cell_count() as u64 * CELL_BYTES)?;
    let cuts = Cuts::new(position, meter)?;
    let goals = Goals::new(position, &cuts, meter)?;
    let mut kings = position.pushers().filter(|&king| goals.in_region(cuts.region(king))).collect_vec();
    for &king in &kings {
        meter.spend(1)?;
        let held = cuts.holes_around(king);
        let fits = |room: &goals::Room| cuts::Part::ALL.iter().all(|&part| held[part] <= room.holes[part]);
        let room = goals.rooms(&cuts, king).find(fits);
        if let Some(room) = room {
            return realise::turn(position, cuts, king, &[], &room, most_moves, meter);
        }
    }
    // The other kings count as pawns, so the kings of one region all move in the same graph of classes.
    kings.sort_by_key(|&king| cuts.region(king).start);
    let mut walk = Walk::new(position.board(), &cuts);
    for kings in kings.chunk_by(|&a, &b| cuts.region(a) == cuts.region(b)).collect_vec() {
        walk.restart(cuts.holes_in(cuts.region(kings[0])));
        for &king in kings {
            walk.start(king, cuts.holes_around(king).map(Holes::exactly));
        }
        let won = walk.run(meter, |arrival| {
            goals.rooms(&cuts, arrival.to).find_map(|room| Some((arrival.ahead_within(&room)?, room)))
        })?;
        if let Some((arrival, (ahead, room))) = won {
            let (king, strides) = walk.strides_to(&arrival, ahead);
            drop(walk);
            return realise::turn(position, cuts, king, &strides, &room, most_moves, meter);
        }
    }
    Ok(Finding::Hopeless)
}
