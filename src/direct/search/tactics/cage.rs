//! A quick proof that some pieces cannot be stuck, wherever the enemy stands.
//!
//! Suppose that they are. Then any piece that a king can walk up to must be held fast: its row must be full up
//! to the anchor, to a rail, or to a piece of the king's own side at an open edge. So each square beside the
//! king's ground is either a hole, and joins that ground, or takes a whole row of pieces. Trying both soon runs
//! out of enemy pieces. The anchor is only placed in a band of the board, one band after another.
//!
//! The proof is in `docs/methods/proof-two-moves.md#cages`.

use crate::direct::bits::Bits;
use crate::direct::layout::Layout;
use crate::direct::search::tuning::CAGE_STEPS;
use crate::game::Direction;

/// The board's squares, in bands that run the longer way.
pub(super) fn bands<B: Bits>(layout: &Layout<B>) -> Vec<B> {
    let lines = |direction: Direction| {
        let starts = layout.squares.minus(&layout.ahead(&layout.squares, direction));
        starts
            .iter()
            .map(|start| B::from_bits(layout.ray(start, direction).chain([start])))
            .collect::<Vec<_>>()
    };
    std::cmp::min_by_key(lines(Direction::Right), lines(Direction::Up), Vec::len)
}

/// One side's pieces, which have at least one move a turn, against enemies whose anchor is in one band.
pub(super) struct Cage<'a, B> {
    layout: &'a Layout<B>,
    /// The side's pieces, but for the king in question.
    others: B,
    enemies: u32,
    /// The squares where a row cannot end at the anchor.
    loose: B,
    /// For each direction, the squares where a piece could be pushed whatever stands beyond.
    yielding: [B; 4],
    steps: u32,
}

impl<'a, B: Bits> Cage<'a, B> {
    /// True only if the pieces have a push or a mate wherever the enemies stand, if their anchor is in the band.
    pub(super) fn is_impossible(
        layout: &'a Layout<B>,
        band: &B,
        pieces: &B,
        kings: &B,
        enemies: u32,
    ) -> bool {
        let loose = layout.squares.minus(band).or(pieces);
        let mut yielding = <[B; 4]>::default();
        for direction in Direction::ALL {
            let ends = layout.open[direction.index()].and(&loose).minus(pieces);
            yielding[direction.index()] = ends.spread(|set| layout.back(set, direction).and(&loose));
        }
        let mut cage = Self { layout, others: B::default(), enemies, loose, yielding, steps: 0 };
        // The kings outside the band are the likelier to be free.
        kings.minus(band).iter().chain(kings.and(band).iter()).map(B::single).any(|king| {
            (cage.others, cage.steps) = (pieces.minus(&king), 0);
            !cage.may_close(king, B::default())
        })
    }

    /// Whether more enemies might leave the king with no push, given squares that it can get to and squares with enemies.
    fn may_close(&mut self, mut ground: B, mut placed: B) -> bool {
        let layout = self.layout;
        loop {
            self.steps += 1;
            let before = (ground.clone(), placed.clone());
            for direction in Direction::ALL {
                let yielding = &self.yielding[direction.index()];
                let ahead = |set: &B| layout.ahead(set, direction);
                let solid = self.others.or(&placed);
                let passable = yielding.minus(&self.others).minus(&placed);
                ground = ground.spread(|set| ahead(set).and(&passable));
                let pressed = ahead(&ground).and(&solid).and(&self.loose);
                let free = self.loose.or(&ground);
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
            let beside = layout.around(&ground).minus(&ground).minus(&self.others).minus(&placed);
            let next = beside.and(&self.loose).iter().next().or_else(|| beside.iter().next());
            let Some(next) = next.filter(|_| self.steps < CAGE_STEPS) else { return true };
            if self.may_close(ground.or(&B::single(next)), placed.clone()) {
                return true;
            }
            placed.insert(next);
        }
    }
}
