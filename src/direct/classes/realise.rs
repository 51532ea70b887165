//! Turns a path of classes into moves.
//!
//! Before each step of the king, holes are passed between the parts around its next square, through that
//! square, until each part has a number of holes from which the rest of the path is possible. The king then
//! steps. At the end of the path, the squares in front of it are filled.

use super::Finding;
use super::approaches::HoleLimits;
use super::cuts::{ByPart, Cuts, Part};
use super::walk::{HoleRange, KingStep};
use crate::direct::shuffle::{Shuffle, Spot};
use crate::game::{Cell, Position};
use crate::runtime::{Meter, Stop};

const PROMISED: &str = "the class graph promised enough holes and pieces";

/// The mate in which the king takes these steps, and then pushes as `limits` says.
pub(super) fn turn(
    position: &Position,
    cuts: Cuts,
    king: Cell,
    steps: &[KingStep],
    limits: &HoleLimits,
    most_moves: usize,
    meter: &mut Meter,
) -> Result<Finding, Stop> {
    let mut builder = TurnBuilder { shuffle: Shuffle::new(position, king), cuts, king };
    for (index, king_step) in steps.iter().enumerate() {
        let most = if index + 1 == steps.len() { limits.holes } else { builder.cuts.sizes(king_step.to) };
        let mut wanted = most.map(|most| HoleRange { least: 0, most });
        wanted[king_step.part] = king_step.holes;
        builder.step(king_step.to, wanted, meter)?;
        // Joining a piece's consecutive moves can shorten the turn by up to the king's steps.
        if builder.shuffle.move_count() > most_moves.saturating_add(steps.len()) {
            return Ok(Finding::TooLong);
        }
    }
    Ok(Finding::Mate(builder.shuffle.finish(limits.direction, meter)?.expect(PROMISED)))
}

struct TurnBuilder<'a> {
    shuffle: Shuffle<'a>,
    cuts: Cuts<'a>,
    king: Cell,
}

impl TurnBuilder<'_> {
    /// Moves the king to the next square `to`, so that each part around it then has a `wanted` number of
    /// holes.
    fn step(&mut self, to: Cell, mut wanted: ByPart<HoleRange>, meter: &mut Meter) -> Result<(), Stop> {
        // The part behind the new square includes the parts that the king cuts off now. Their holes are
        // fixed, so only its squares on the near side of the king can give or take any.
        let entered = self.cuts.part(self.king, to);
        let behind = self.cuts.part(to, self.king);
        let beyond = |counts: ByPart<u32>| counts.total() - counts[entered];
        let fixed = beyond(self.cuts.holes_around(self.king));
        let near_squares = self.cuts.sizes(to)[behind] - beyond(self.cuts.sizes(self.king)) - 1;
        // The square that the king leaves will be one more hole behind.
        wanted[behind].least = (wanted[behind].least.saturating_sub(1)).max(fixed);
        wanted[behind].most = (wanted[behind].most - 1).min(fixed + near_squares);
        // The square `to` is a ferry: it takes a hole from a part that has too many, and hands it to one that
        // has too few.
        loop {
            let held = self.cuts.holes_around(to);
            let find =
                |test: fn(u32, HoleRange) -> bool| Part::ALL.into_iter().find(|&x| test(held[x], wanted[x]));
            let over = find(|held, range| held > range.most);
            let under = find(|held, range| held < range.least);
            if self.shuffle.spot(to) == Spot::Piece {
                let donor = over.or_else(|| find(|held, range| held > range.least)).expect(PROMISED);
                self.exchange(to, donor, Spot::Hole, meter)?;
            } else if over.or(under).is_some() {
                let taker = under.or_else(|| find(|held, range| held < range.most)).expect(PROMISED);
                self.exchange(to, taker, Spot::Piece, meter)?;
            } else {
                break;
            }
        }
        self.shuffle.move_king(to);
        self.cuts.move_hole(to, std::mem::replace(&mut self.king, to));
        Ok(())
    }

    /// Swaps what is on `cell` for the nearest hole or piece, as `spot` says, in one of the parts around it.
    fn exchange(&mut self, cell: Cell, part: Part, spot: Spot, meter: &mut Meter) -> Result<(), Stop> {
        let allowed = |from, to| from != cell || self.cuts.part(cell, to) == part;
        let mut path = self.shuffle.find(cell, allowed, |_, found| found == spot, meter)?.expect(PROMISED);
        if spot == Spot::Hole {
            path.reverse();
        }
        self.shuffle.shift(&path);
        self.cuts.move_hole(path[0], path[path.len() - 1]);
        Ok(())
    }
}
