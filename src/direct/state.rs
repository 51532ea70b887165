//! A position as bitboards, with moves and pushes on it.
//!
//! A [`State`] has no colours. It knows the pieces of the player to move as `own` and the opponent's as
//! `foe`, and a push swaps the two. A position and its copy with the colours exchanged are therefore the same
//! state.
//!
//! An *arrangement* is a position in the middle of a turn, after some moves and before the push.

use std::ops::ControlFlow;

use smallvec::SmallVec;

use super::bits::{Bit, Bits, Key};
use super::layout::Layout;
use crate::game::{Colour, Direction, Kind, Position, Square, Step, Turn};

/// A position as the player to move sees it. Each square of the board is in exactly one of `own`, `foe` and
/// `holes`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct State<B> {
    pub(super) own: B,
    pub(super) foe: B,
    pub(super) holes: B,
    /// The kings of both sides.
    pub(super) kings: B,
    /// The square of the anchored king, which is the opponent's. The set is empty before the first push.
    pub(super) anchor: B,
}

/// A move in bit numbers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct BitMove {
    pub(super) from: Bit,
    pub(super) to: Bit,
}

impl BitMove {
    pub(super) fn reversed(self) -> Self {
        Self { from: self.to, to: self.from }
    }
}

/// A push, given by the square on which the king stands before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Push {
    pub(super) king: Bit,
    pub(super) direction: Direction,
}

pub(super) type BitMoves = SmallVec<[BitMove; 2]>;

/// A turn in bit numbers.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct BitTurn {
    pub(super) moves: BitMoves,
    pub(super) push: Push,
}

impl BitTurn {
    pub(super) fn new(moves: &[BitMove], push: Push) -> Self {
        Self { moves: BitMoves::from_slice(moves), push }
    }

    /// The same turn in the terms of the plain rules.
    pub(super) fn to_turn<B: Bits>(&self, layout: &Layout<B>) -> Turn {
        let plain = |from, to| Step { from: layout.square(from), to: layout.square(to) };
        let push = plain(self.push.king, layout.beside(self.push.king, self.push.direction));
        Turn::new(self.moves.iter().map(|step| plain(step.from, step.to)).collect(), push)
    }
}

impl<B: Bits> State<B> {
    pub(super) fn new(layout: &Layout<B>, position: &Position) -> Self {
        // Each square is entered in the set for its content, with no branch that would depend on that.
        let mut sets = <[B; 5]>::default();
        let board = position.board();
        for row in 0..board.height() {
            for square in (0..board.width()).map(|column| Square::new(column, row)) {
                let Some(cell) = board.cell(square) else { continue };
                let content =
                    position.at(cell).map_or(4, |piece| 2 * piece.colour as usize + piece.kind as usize);
                sets[content].insert(layout.bit(square));
            }
        }
        let [white_pawns, white_kings, black_pawns, black_kings, holes] = sets;
        let kings = white_kings.or(&black_kings);
        let (white, black) = (white_pawns.or(&white_kings), black_pawns.or(&black_kings));
        let (own, foe) = if position.mover() == Colour::White { (white, black) } else { (black, white) };
        let anchor = B::from_bits(position.anchor().map(|square| layout.bit(square)));
        Self { own, foe, holes, kings, anchor }
    }

    /// A 128-bit hash of the whole position.
    pub(super) fn key(&self) -> Key {
        let anchor = self.anchor.iter().next().map_or(u64::MAX, |bit| bit.0.into());
        let sides = self.own.key(&self.foe);
        let kings = self.kings.key(&B::default());
        Key::of_words(&[sides.0, sides.1, kings.0, kings.1, anchor])
    }

    /// A key that tells apart the arrangements of one turn. Only the mover's pieces can differ among them.
    #[inline]
    pub(super) fn arrangement(&self) -> Key {
        self.own.key(&self.kings)
    }

    /// The mover's kings.
    #[inline]
    pub(super) fn pushers(&self) -> B {
        self.kings.and(&self.own)
    }

    /// The position as if the mover had passed: the opponent is to move, and no king is anchored. A mate
    /// there is a threat.
    pub(super) fn passed(&self) -> Self {
        let holes = self.holes.clone();
        let kings = self.kings.clone();
        Self { own: self.foe.clone(), foe: self.own.clone(), holes, kings, anchor: B::default() }
    }

    /// The squares that these legal moves start on, cross or end on, if each takes a shortest path.
    pub(super) fn crossed(&self, layout: &Layout<B>, moves: &[BitMove]) -> B {
        let mut holes = self.holes.clone();
        let mut crossed = B::default();
        for step in moves {
            let path = layout.path(step.from, step.to, &holes).expect("the move is legal");
            path.into_iter().chain([step.from]).for_each(|bit| crossed.insert(bit));
            holes.insert(step.from);
            holes.remove(step.to);
        }
        crossed
    }

    /// Puts a piece of the mover's on an empty square.
    #[inline]
    pub(super) fn put(&mut self, bit: Bit, kind: Kind) {
        self.own.insert(bit);
        self.holes.remove(bit);
        if kind == Kind::King {
            self.kings.insert(bit);
        }
    }

    /// Takes a piece of the mover's off the board.
    #[inline]
    pub(super) fn take(&mut self, bit: Bit) -> Kind {
        let kind = if self.kings.has(bit) { Kind::King } else { Kind::Pawn };
        self.own.remove(bit);
        self.kings.remove(bit);
        self.holes.insert(bit);
        kind
    }

    #[inline]
    pub(super) fn make_move(&mut self, step: BitMove) {
        let kind = self.take(step.from);
        self.put(step.to, kind);
    }

    /// The holes that the piece on this square can move to.
    #[inline]
    pub(super) fn reach(&self, layout: &Layout<B>, from: Bit) -> B {
        layout.reach(&B::single(from), &self.holes)
    }

    /// The squares joined to `seed` by a path over holes and at most `pieces` of the mover's pieces, counting
    /// both ends.
    ///
    /// This is where a search has to look if that many moves are to change a square of `seed`. Each move
    /// clears at most one piece out of a path, so a piece that is further away cannot take part. Moves whose
    /// paths do not meet can be made in either order, so those that take no part can be put last.
    /// `docs/methods/certificates.md#the-zone-lemma` has the proof.
    pub(super) fn near(&self, layout: &Layout<B>, seed: &B, pieces: u32) -> B {
        let mut near = Near::new(layout, self, seed);
        for _ in 0..pieces {
            if !near.widen() {
                break;
            }
        }
        near.region
    }

    /// A quick filter for the kings that can push in this direction without dropping a piece. It is exact,
    /// except that on a large board it lets a few kings through untested.
    #[inline]
    pub(super) fn able_to_push(&self, layout: &Layout<B>, kings: &B, direction: Direction) -> B {
        if !B::SMALL {
            return self.without_blocked_rows(layout, kings, direction);
        }
        let unanchored = self.own.or(&self.foe).minus(&self.anchor);
        let back = -layout.offset(direction);
        // A piece can be pushed if the next square is a hole, or holds a piece that can be pushed.
        let further = |movable: &B| movable.or(&self.holes).shifted(back).and(&unanchored);
        let mut movable = further(&further(&B::default()));
        loop {
            let once = further(&movable);
            movable = further(&once);
            if movable == once {
                return movable.shifted(back).and(kings);
            }
        }
    }

    /// The filter for a large board. It walks back from the holes, so the kings of one row share a walk. Trying each
    /// of their pushes would take time that grows with the square of their number.
    fn without_blocked_rows(&self, layout: &Layout<B>, kings: &B, direction: Direction) -> B {
        const FEW_KINGS: u32 = 64;
        if kings.count() <= FEW_KINGS {
            return kings.clone();
        }
        let unanchored = self.own.or(&self.foe).minus(&self.anchor);
        let last_pieces = layout.back(&self.holes, direction).and(&unanchored);
        let rows = last_pieces
            .iter()
            .flat_map(|last| layout.ray(last, direction.opposite()).take_while(|&bit| unanchored.has(bit)));
        B::from_bits(rows).and(kings)
    }

    /// Gives `visit` each push that keeps every piece on the board, with its result, until it breaks off.
    #[inline]
    pub(super) fn each_push<T>(
        &self,
        layout: &Layout<B>,
        mut visit: impl FnMut(Push, &Self) -> ControlFlow<T>,
    ) -> ControlFlow<T> {
        let kings = self.pushers();
        let able = |direction| self.able_to_push(layout, &kings, direction);
        let able =
            [able(Direction::Up), able(Direction::Down), able(Direction::Left), able(Direction::Right)];
        for direction in Direction::ALL {
            for king in able[direction.index()].iter() {
                let push = Push { king, direction };
                if let Some(next) = self.after_push(layout, push) {
                    visit(push, &next)?;
                }
            }
        }
        ControlFlow::Continue(())
    }

    /// The position after a push, as the other player sees it. It is `None` if the push is illegal or drops a
    /// piece.
    #[inline(always)]
    pub(super) fn after_push(&self, layout: &Layout<B>, push: Push) -> Option<Self> {
        if !B::SMALL {
            return self.after_push_by_squares(layout, push);
        }
        let ahead = layout.ray_until(push.king, push.direction, &self.holes);
        let king = B::single(push.king);
        let pushed = ahead.minus(&self.holes);
        // The push fails if it meets no hole, if there is nothing to push, or if the row holds the anchor.
        if pushed == ahead || pushed.is_empty() || pushed.meets(&self.anchor) {
            return None;
        }
        let row = pushed.or(&king);
        let anchor = layout.ahead(&king, push.direction);
        let moved = |set: &B| set.minus(&row).or(&layout.ahead(&set.and(&row), push.direction));
        let holes = self.holes.minus(&ahead).or(&king);
        Some(Self { own: moved(&self.foe), foe: moved(&self.own), holes, kings: moved(&self.kings), anchor })
    }

    /// The same for a large board, where changing a row square by square is quicker than shifting whole sets.
    fn after_push_by_squares(&self, layout: &Layout<B>, push: Push) -> Option<Self> {
        let ray = || layout.ray(push.king, push.direction);
        let pushed = ray().position(|bit| self.holes.has(bit)).filter(|&pushed| pushed > 0)?;
        let row: SmallVec<[Bit; 16]> = [push.king].into_iter().chain(ray().take(pushed + 1)).collect();
        if row.iter().any(|&bit| self.anchor.has(bit)) {
            return None;
        }
        // Each square of the row takes over the membership of the square before it, which `arriving` carries
        // along.
        let moved = |set: &B, mut arriving: bool| {
            let mut moved = set.clone();
            for &bit in &row {
                match (arriving, set.has(bit)) {
                    (true, false) => moved.insert(bit),
                    (false, true) => moved.remove(bit),
                    _ => continue,
                }
                arriving = !arriving;
            }
            moved
        };
        let [own, foe, kings] = [&self.foe, &self.own, &self.kings].map(|set| moved(set, false));
        Some(Self { own, foe, holes: moved(&self.holes, true), kings, anchor: B::single(row[1]) })
    }

    /// The position after a turn that is known to be legal, unless it drops a piece.
    #[inline]
    pub(super) fn after_legal(&self, layout: &Layout<B>, turn: &BitTurn) -> Option<Self> {
        let mut state = self.clone();
        turn.moves.iter().for_each(|&step| state.make_move(step));
        state.after_push(layout, turn.push)
    }

    /// The position after a turn, if it is legal and keeps every piece on the board.
    #[inline]
    pub(super) fn after(&self, layout: &Layout<B>, turn: &BitTurn) -> Option<Self> {
        let mut state = self.clone();
        for &step in &turn.moves {
            let ends = state.own.has(step.from) && state.holes.has(step.to);
            if !ends || !state.reach(layout, step.from).has(step.to) {
                return None;
            }
            state.make_move(step);
        }
        let king = turn.push.king;
        (state.own.has(king) && state.kings.has(king)).then(|| state.after_push(layout, turn.push))?
    }
}

/// Works out [`State::near`] step by step: first for no pieces, and then for one more at each call of
/// `widen`.
pub(super) struct Near<'a, B> {
    layout: &'a Layout<B>,
    state: &'a State<B>,
    /// The squares that have been reached.
    pub(super) region: B,
    /// The squares from which the next piece may be entered.
    frontier: B,
}

impl<'a, B: Bits> Near<'a, B> {
    #[inline]
    pub(super) fn new(layout: &'a Layout<B>, state: &'a State<B>, seed: &B) -> Self {
        let region = seed.fill(&state.holes, layout.stride);
        Self { layout, state, frontier: region.around(layout.stride).or(seed), region }
    }

    /// Allows one more piece, and says whether that added anything.
    #[inline]
    pub(super) fn widen(&mut self) -> bool {
        let State { own, holes, .. } = self.state;
        let stride = self.layout.stride;
        let entered = self.frontier.and(own).minus(&self.region);
        if entered.is_empty() {
            return false;
        }
        self.frontier = entered.around(stride);
        self.region = self.region.or(&entered);
        let opened = self.frontier.and(holes).minus(&self.region);
        if !opened.is_empty() {
            let opened = opened.fill(holes, stride);
            self.frontier = self.frontier.or(&opened.around(stride));
            self.region = self.region.or(&opened);
        }
        true
    }
}
