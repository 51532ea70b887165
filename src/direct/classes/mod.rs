//! The `classes` engine: the paper's polynomial algorithm for a mate with any number of moves.
//!
//! Follow the king that is to push, and treat the mover's other pieces as pawns. The king and the enemy's
//! pieces cut the board into *parts*. The paper shows that the pawns can be rearranged at will within
//! each part. So all that matters of an arrangement is its *class*: the king's square, and the number of
//! holes in each part.
//!
//! ```text
//! -######-
//! #.oOo.x-      The king has one hole on each side, so it can take one step to the right.
//! -######-      That is enough: after d1-e1 and c1-d1, it pushes the black pawn off.
//! ```
//!
//! There are only polynomially many classes, and a step of the king leads from one to another. There is a
//! mate exactly if a class can be reached in which the king is on a stand, and the parts have pieces enough
//! to fill the squares in front of it.
//!
//! `cuts` finds the parts, `approaches` the stands, `walk` searches the classes, and `realise` turns a path
//! of classes into moves. That turn is legal, but can be far longer than the shortest.

mod approaches;
mod cuts;
mod realise;
mod walk;

pub(super) use approaches::{Approaches, Stand};
pub(super) use cuts::Cuts;
pub(super) use walk::{ClassSearch, HoleRange};

use itertools::Itertools;

use crate::game::{Position, Turn};
use crate::runtime::{Meter, Stop};

/// The memory that this engine's arrays take for each cell.
const CELL_BYTES: u64 = 16;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Finding {
    /// No number of moves mates.
    Hopeless,
    Mate(Turn),
    /// There is a mate, but the turn that was being built grew longer than the caller wants.
    TooLong,
}

/// Decides whether any number of moves mates. It stops building the turn once that is sure to have more than
/// `most_moves`, but a turn that it does return may still be longer than that.
pub(crate) fn decide(position: &Position, most_moves: usize, meter: &mut Meter) -> Result<Finding, Stop> {
    meter.budget().reserve(position.board().cell_count() as u64 * CELL_BYTES)?;
    let cuts = Cuts::new(position, meter)?;
    let approaches = Approaches::new(position, &cuts, meter)?;
    let mut kings = position.pushers().filter(|&king| approaches.in_region(cuts.region(king))).collect_vec();
    // First see whether some king can mate from where it stands.
    for &king in &kings {
        meter.spend(1)?;
        let held = cuts.holes_around(king);
        let fits = |limits: &approaches::HoleLimits| {
            cuts::Part::ALL.iter().all(|&part| held[part] <= limits.holes[part])
        };
        let limits = approaches.hole_limits(&cuts, king).find(fits);
        if let Some(limits) = limits {
            return realise::turn(position, cuts, king, &[], &limits, most_moves, meter);
        }
    }
    // The other kings count as pawns, so the kings of one region all move in the same graph of classes.
    kings.sort_by_key(|&king| cuts.region(king).start);
    let mut walk = ClassSearch::new(position.board(), &cuts);
    for kings in kings.chunk_by(|&a, &b| cuts.region(a) == cuts.region(b)).collect_vec() {
        walk.restart(cuts.holes_in(cuts.region(kings[0])));
        for &king in kings {
            walk.start(king, cuts.holes_around(king).map(HoleRange::exactly));
        }
        let won = walk.run(meter, |arrival| {
            approaches
                .hole_limits(&cuts, arrival.to)
                .find_map(|limits| Some((arrival.ahead_within(&limits)?, limits)))
        })?;
        if let Some((arrival, (ahead, limits))) = won {
            let (king, steps) = walk.steps_to(&arrival, ahead);
            drop(walk);
            return realise::turn(position, cuts, king, &steps, &limits, most_moves, meter);
        }
    }
    Ok(Finding::Hopeless)
}
