//! A quick proof that a side cannot be stuck, wherever a given number of enemy pieces stand.
//!
//! The proof tries to build a *cage* for one of the side's kings, which is a placement of enemies that leaves
//! it no push, and shows that there are too few of them. In a cage, any piece that the king can walk up to
//! must be impossible to push: its row must be full up to the anchor, a rail, or a piece of the king's own
//! side at an open edge. So each square beside those that the king can reach is either a hole, which lets the
//! king reach further, or uses up a whole row of enemies.
//!
//! ```text
//! -#####-
//! #O....#      Suppose that the anchor is elsewhere. An enemy on b1 needs three more behind it, up to the rail.
//! -#####-      If b1 is a hole, an enemy on c1 needs two more, and so on.
//! ```
//!
//! Both cases are followed for each square, until the enemies run out. The anchor can stop a row early, but
//! there is only one. So the proof is made for one *band* of the board at a time, and assumes that the anchor
//! is in that band.
//!
//! The proof is in `docs/methods/proof-two-moves.md#cages`.

use crate::direct::bits::Bits;
use crate::direct::layout::Layout;
use crate::direct::search::tuning::CAGE_STEPS;
use crate::game::Direction;

/// Cuts the board into bands, which are the unbroken runs of squares either across or upwards, whichever are
/// fewer.
pub(super) fn bands<B: Bits>(layout: &Layout<B>) -> Vec<B> {
    let runs = |direction: Direction| {
        let starts = layout.squares.minus(&layout.ahead(&layout.squares, direction));
        starts
            .iter()
            .map(|start| B::from_bits(layout.ray(start, direction).chain([start])))
            .collect::<Vec<_>>()
    };
    std::cmp::min_by_key(runs(Direction::Right), runs(Direction::Up), Vec::len)
}

/// The search for a cage around one king, which may make one move before it pushes.
pub(super) struct Cage<'a, B> {
    layout: &'a Layout<B>,
    /// The side's pieces, but for the king in question.
    others: B,
    enemies: u32,
    /// The squares that cannot have the anchor: those outside the band, and those of the side's own pieces.
    unanchored: B,
    /// For each direction, the squares on which any piece can be pushed, because its row must end at a hole
    /// or drop an enemy.
    yielding: [B; 4],
    /// The steps taken so far. After [`CAGE_STEPS`] the search gives up, and says that a cage may exist.
    steps: u32,
}

impl<'a, B: Bits> Cage<'a, B> {
    /// Returns `true` only if the side has a push or a mate wherever the enemies stand, with their anchor in
    /// the band.
    pub(super) fn is_impossible(
        layout: &'a Layout<B>,
        band: &B,
        pieces: &B,
        kings: &B,
        enemies: u32,
    ) -> bool {
        let unanchored = layout.squares.minus(band).or(pieces);
        let mut yielding = <[B; 4]>::default();
        for direction in Direction::ALL {
            let ends = layout.open[direction.index()].and(&unanchored).minus(pieces);
            yielding[direction.index()] = ends.spread(|set| layout.back(set, direction).and(&unanchored));
        }
        let mut cage = Self { layout, others: B::default(), enemies, unanchored, yielding, steps: 0 };
        // The kings outside the band are the likelier to be free.
        kings.minus(band).iter().chain(kings.and(band).iter()).map(B::single).any(|king| {
            cage.others = pieces.minus(&king);
            cage.steps = 0;
            !cage.may_close(king, B::default())
        })
    }

    /// Whether the cage might be completed. The king is known to reach `ground`, and `placed` is known to
    /// hold enemies.
    fn may_close(&mut self, mut ground: B, mut placed: B) -> bool {
        let layout = self.layout;
        loop {
            self.steps += 1;
            let before = (ground.clone(), placed.clone());
            for direction in Direction::ALL {
                let yielding = &self.yielding[direction.index()];
                let ahead = |set: &B| layout.ahead(set, direction);
                let solid = self.others.or(&placed);
                // The king could push any piece on a yielding square in front of it, so such a square must be
                // a hole.
                let passable = yielding.minus(&self.others).minus(&placed);
                ground = ground.spread(|set| ahead(set).and(&passable));
                // Behind a piece that the king can walk up to there must be no hole, as far as the anchor
                // might be.
                let pressed = ahead(&ground).and(&solid).and(&self.unanchored);
                let free = self.unanchored.or(&ground);
                let row = pressed.spread(|set| ahead(set).and(&free));
                placed = placed.or(&row.minus(&self.others));
                if pressed.meets(yielding) || placed.meets(&ground) {
                    return false;
                }
            }
            if placed.count() > self.enemies {
                return false;
            }
            if before != (ground.clone(), placed.clone()) {
                continue;
            }
            // Nothing more is forced. Choose a square beside the ground, and try it first as a hole and then
            // as an enemy.
            let beside = layout.around(&ground).minus(&ground).minus(&self.others).minus(&placed);
            let next = beside.and(&self.unanchored).iter().next().or_else(|| beside.iter().next());
            let Some(next) = next.filter(|_| self.steps < CAGE_STEPS) else { return true };
            if self.may_close(ground.or(&B::single(next)), placed.clone()) {
                return true;
            }
            placed.insert(next);
        }
    }
}
