//! The inputs of the network that orders turns.
//!
//! | Inputs | Meaning |
//! | --- | --- |
//! | 0 | the constant 1, which gives each hidden unit its bias |
//! | 1 to 12 | the counts of [`Features::counts`] for the player who has just pushed |
//! | 13 to 24 | the same for the mover |
//! | 25 | whether the mover is under a threat of mate |
//! | from 26 | in the standard game only: five bitboards, for each side's pawns and kings and for the anchor |
//!
//! A change to any of them needs new weights from `examples/fit`.

use std::ops::Range;
use std::sync::Arc;

use smallvec::{SmallVec, smallvec};

use super::game::Game;
use crate::direct::bits::Bits;
use crate::direct::kernel;
use crate::direct::state::State;
use crate::format::standard;

/// The number of counts for each side.
const SIDE_COUNTS: usize = 12;

/// The number of inputs that every board has.
pub(super) const GENERAL_INPUTS: usize = 2 * SIDE_COUNTS + 2;

/// The number of bits in a bitboard of the standard board.
pub(super) const STANDARD_BITS: usize = 35;

/// The number of inputs, with those that only the standard game has.
pub const INPUTS: usize = GENERAL_INPUTS + 5 * STANDARD_BITS;

/// The inputs that count pieces or squares. The others are 0 or 1.
pub const COUNTS: Range<usize> = 1..GENERAL_INPUTS - 1;

/// A sparse vector of inputs: the index and the value of each that is not zero.
pub type Inputs = SmallVec<[(u8, i16); 40]>;

/// Takes the inputs from the positions of one board.
pub(super) struct Features<B> {
    game: Arc<Game<B>>,
    /// The rim and the squares next to it.
    border: B,
    is_standard: bool,
}

impl<B: Bits> Features<B> {
    pub(super) fn new(game: &Arc<Game<B>>) -> Self {
        let is_standard = game.move_limit == 2 && *game.board == *standard::board();
        Self { game: game.clone(), border: game.layout.around(&game.layout.rim), is_standard }
    }

    #[inline]
    pub(super) fn of(&self, state: &State<B>) -> Inputs {
        let layout = &self.game.layout;
        let mut inputs: Inputs = smallvec![(0, 1)];
        for (input, count) in (1..).zip(self.counts(state).into_iter().flatten()).filter(|entry| entry.1 > 0)
        {
            inputs.push((input, count as i16));
        }
        if state.own.meets(&layout.rim)
            && kernel::verdict(layout, &state.passed(), self.game.move_limit.min(2)) == Some(true)
        {
            inputs.push((COUNTS.end as u8, 1));
        }
        if self.is_standard {
            let State { own, foe, kings, anchor, .. } = state;
            let planes = [own.minus(kings), own.and(kings), foe.minus(kings), foe.and(kings), anchor.clone()];
            for (first, plane) in (GENERAL_INPUTS..).step_by(STANDARD_BITS).zip(planes) {
                plane.iter().for_each(|bit| inputs.push(((first + bit.0 as usize) as u8, 1)));
            }
        }
        inputs
    }

    /// Counts that tell how exposed and how active a side is: first for the player who has just pushed, then
    /// for the mover.
    #[inline]
    fn counts(&self, state: &State<B>) -> [[u32; SIDE_COUNTS]; 2] {
        let stride = self.game.layout.stride;
        let rim = &self.game.layout.rim;
        let border = &self.border;
        let holes = &state.holes;
        // These are the squares from which a piece could move to a hole outside the zone.
        let exits = |zone: &B| holes.minus(zone).fill(holes, stride).around(stride);
        let held_on_rim = rim.minus(&exits(rim));
        let held_on_border = border.minus(&exits(border));
        [(&state.foe, &state.own), (&state.own, &state.foe)].map(|(pieces, enemies)| {
            let kings = pieces.and(&state.kings);
            let passable = holes.or(pieces);
            let unanchored = enemies.minus(&state.anchor);
            let pawns = pieces.minus(&kings);
            // The kings can walk over these squares.
            let king_ground = kings.fill(&holes.or(&kings), stride);
            let is_cut_off_from_centre = !pieces.within(&passable.minus(border).fill(&passable, stride));
            let cut_off_from_kings = pawns.minus(&king_ground.fill(&passable, stride));
            // The side could use these holes off the rim.
            let room = king_ground.or(&pawns).fill(&passable, stride).and(holes).minus(rim);
            // A king can walk up to these enemy pieces, which are on or near the rim.
            let targets = king_ground.around(stride).and(&unanchored).and(border);
            [
                pawns.and(rim).count(),
                kings.and(rim).count(),
                pawns.and(border).count(),
                kings.and(border).count(),
                pieces.and(&held_on_rim).count(),
                pieces.and(&held_on_border).count(),
                is_cut_off_from_centre.into(),
                cut_off_from_kings.count(),
                unanchored.around(stride).and(&kings).count(),
                room.count(),
                pieces.minus(&holes.around(stride)).count(),
                targets.count(),
            ]
        })
    }
}
