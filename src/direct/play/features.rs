//! What the order of turns looks at in the position after a turn.

use crate::direct::bits::Bits;
use crate::direct::kernel;
use crate::direct::play::game::Game;
use crate::direct::state::State;

/// What is counted for each side, first for the player who made the turn. The rim is the squares at an open
/// edge, and the border is those and their neighbours.
pub(super) const SIDE_FEATURES: [&str; 12] = [
    "pawns on the rim",
    "kings on the rim",
    "pawns on the border",
    "kings on the border",
    "pieces that cannot leave the rim",
    "pieces that cannot leave the border",
    "1 if the enemy cuts a piece off from the centre",
    "pawns that the enemy cuts off from the kings",
    "kings beside an enemy piece that is not anchored",
    "squares off the rim that a piece can move to",
    "pieces that cannot move",
    "enemy pieces on the border that a king can move up to",
];

/// The last feature is 1 if the turn threatens a mate.
pub(super) const FEATURES: usize = 2 * SIDE_FEATURES.len() + 1;

pub(super) type Features = [i16; FEATURES];

#[inline]
pub(super) fn features<B: Bits>(game: &Game<B>, border: &B, state: &State<B>) -> Features {
    let (stride, rim, holes) = (game.layout.stride, &game.layout.rim, &state.holes);
    let exits = |zone: &B| holes.minus(zone).fill(holes, stride).around(stride);
    let (held_on_rim, held_on_border) = (rim.minus(&exits(rim)), border.minus(&exits(border)));
    let mut features = [0; FEATURES];
    let sides = [(&state.foe, &state.own), (&state.own, &state.foe)];
    for (counts, (pieces, enemies)) in features.chunks_exact_mut(SIDE_FEATURES.len()).zip(sides) {
        let (kings, passable, loose) =
            (pieces.and(&state.kings), holes.or(pieces), enemies.minus(&state.anchor));
        let (pawns, count) = (pieces.minus(&kings), |set: B| set.count() as i16);
        let king_ground = kings.fill(&holes.or(&kings), stride);
        counts.copy_from_slice(&[
            count(pawns.and(rim)),
            count(kings.and(rim)),
            count(pawns.and(border)),
            count(kings.and(border)),
            count(pieces.and(&held_on_rim)),
            count(pieces.and(&held_on_border)),
            i16::from(!pieces.within(&passable.minus(border).fill(&passable, stride))),
            count(pawns.minus(&king_ground.fill(&passable, stride))),
            count(loose.around(stride).and(&kings)),
            count(king_ground.or(&pawns).fill(&passable, stride).and(holes).minus(rim)),
            count(pieces.minus(&holes.around(stride))),
            count(king_ground.around(stride).and(&loose).and(border)),
        ]);
    }
    let threatens = state.own.meets(rim)
        && kernel::verdict(&game.layout, &state.passed(), game.moves.min(2)) == Some(true);
    features[FEATURES - 1] = i16::from(threatens);
    features
}
