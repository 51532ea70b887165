//! What the order of turns looks at in the position after a turn.

use std::ops::Range;
use std::sync::Arc;

use smallvec::{SmallVec, smallvec};

use super::game::Game;
use crate::direct::bits::Bits;
use crate::direct::kernel;
use crate::direct::state::State;
use crate::format::standard;

/// The counts for each side.
const SIDE_COUNTS: usize = 12;

/// A constant, both sides' counts, and whether the mover is under threat. These suit any board.
const GENERAL_INPUTS: usize = 2 * SIDE_COUNTS + 2;

/// The bits that the standard board takes.
const STANDARD_BITS: usize = 35;

/// On the standard board there is also an input for each square and each side's pawns, kings, and the anchor.
pub const INPUTS: usize = GENERAL_INPUTS + 5 * STANDARD_BITS;

/// The inputs that count pieces or squares. The others are 0 or 1.
pub const COUNTS: Range<usize> = 1..GENERAL_INPUTS - 1;

/// The numbers of the inputs that are not zero, with their amounts.
pub type Inputs = SmallVec<[(u8, i16); 40]>;

/// The inputs for a standard position that is turned half way round, which has the same value.
pub fn turned(inputs: &Inputs) -> Inputs {
    let turn = |input: u8| match usize::from(input).checked_sub(GENERAL_INPUTS) {
        Some(place) => (usize::from(input) + STANDARD_BITS - 1 - 2 * (place % STANDARD_BITS)) as u8,
        None => input,
    };
    inputs.iter().map(|&(input, amount)| (turn(input), amount)).collect()
}

/// The inputs that another board would have.
pub fn general(inputs: &Inputs) -> Inputs {
    inputs.iter().copied().filter(|input| usize::from(input.0) < GENERAL_INPUTS).collect()
}

/// Takes the inputs from the positions of one board.
pub(super) struct Features<B> {
    game: Arc<Game<B>>,
    /// The squares at an open edge, which are the rim, and their neighbours.
    border: B,
    is_standard: bool,
}

impl<B: Bits> Features<B> {
    pub(super) fn new(game: &Arc<Game<B>>) -> Self {
        let is_standard = game.moves == 2 && *game.board == *standard::board();
        Self { game: game.clone(), border: game.layout.around(&game.layout.rim), is_standard }
    }

    #[inline]
    pub(super) fn of(&self, state: &State<B>) -> Inputs {
        let (layout, mut inputs): (_, Inputs) = (&self.game.layout, smallvec![(0, 1)]);
        for (input, count) in (1..).zip(self.counts(state).into_iter().flatten()).filter(|entry| entry.1 > 0)
        {
            inputs.push((input, count as i16));
        }
        if state.own.meets(&layout.rim)
            && kernel::verdict(layout, &state.passed(), self.game.moves.min(2)) == Some(true)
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

    /// For the player who made the last turn, and for the mover.
    #[inline]
    fn counts(&self, state: &State<B>) -> [[u32; SIDE_COUNTS]; 2] {
        let stride = self.game.layout.stride;
        let rim = &self.game.layout.rim;
        let border = &self.border;
        let holes = &state.holes;
        let exits = |zone: &B| holes.minus(zone).fill(holes, stride).around(stride);
        let held_on_rim = rim.minus(&exits(rim));
        let held_on_border = border.minus(&exits(border));
        [(&state.foe, &state.own), (&state.own, &state.foe)].map(|(pieces, enemies)| {
            let kings = pieces.and(&state.kings);
            let passable = holes.or(pieces);
            let loose = enemies.minus(&state.anchor);
            let pawns = pieces.minus(&kings);
            let king_ground = kings.fill(&holes.or(&kings), stride);
            let is_cut_off_from_centre = !pieces.within(&passable.minus(border).fill(&passable, stride));
            let cut_off_from_kings = pawns.minus(&king_ground.fill(&passable, stride));
            let room = king_ground.or(&pawns).fill(&passable, stride).and(holes).minus(rim);
            let targets = king_ground.around(stride).and(&loose).and(border);
            [
                pawns.and(rim).count(),
                kings.and(rim).count(),
                pawns.and(border).count(),
                kings.and(border).count(),
                pieces.and(&held_on_rim).count(),
                pieces.and(&held_on_border).count(),
                is_cut_off_from_centre.into(),
                cut_off_from_kings.count(),
                loose.around(stride).and(&kings).count(),
                room.count(),
                pieces.minus(&holes.around(stride)).count(),
                targets.count(),
            ]
        })
    }
}
