//! A position as bitboards, seen by the player to move, with moves and pushes on it.

use std::ops::ControlFlow;

use smallvec::SmallVec;

use super::bits::{Bit, Bits, Key};
use super::layout::Layout;
use crate::game::{Direction, Kind, Position, Step, Turn};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct State<B> {
    pub(super) own: B,
    pub(super) foe: B,
    pub(super) holes: B,
    /// The kings of both sides.
    pub(super) kings: B,
    /// The anchored king, which is the foe's; empty before the first push.
    pub(super) anchor: B,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Slide {
    pub(super) from: Bit,
    pub(super) to: Bit,
}

impl Slide {
    pub(super) fn reversed(self) -> Self {
        Self { from: self.to, to: self.from }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Push {
    pub(super) king: Bit,
    pub(super) direction: Direction,
}

pub(super) type Slides = SmallVec<[Slide; 2]>;

/// A turn in bit numbers.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Play {
    pub(super) slides: Slides,
    pub(super) push: Push,
}

impl Play {
    pub(super) fn new(slides: &[Slide], push: Push) -> Self {
        Self { slides: Slides::from_slice(slides), push }
    }

    pub(super) fn turn<B: Bits>(&self, layout: &Layout<B>) -> Turn {
        let step = |from, to| Step { from: layout.square(from), to: layout.square(to) };
        let push = step(self.push.king, layout.beside(self.push.king, self.push.direction));
        Turn::new(self.slides.iter().map(|slide| step(slide.from, slide.to)).collect(), push)
    }
}

impl<B: Bits> State<B> {
    pub(super) fn new(layout: &Layout<B>, position: &Position) -> Self {
        let [mut own, mut foe, mut holes, mut kings] = <[B; 4]>::default();
        let mover = position.mover();
        for cell in position.board().cells() {
            let bit = layout.bit(position.board().square(cell));
            let Some(piece) = position.at(cell) else {
                holes.insert(bit);
                continue;
            };
            if piece.colour == mover { &mut own } else { &mut foe }.insert(bit);
            if piece.kind == Kind::King {
                kings.insert(bit);
            }
        }
        let anchor = B::from_bits(position.anchor().map(|square| layout.bit(square)));
        Self { own, foe, holes, kings, anchor }
    }

    pub(super) fn key(&self) -> Key {
        let anchor = self.anchor.iter().next().map_or(u64::MAX, |bit| bit.0.into());
        let sides = self.own.key(&self.foe);
        let kings = self.kings.key(&B::default());
        Key::of_words(&[sides.0, sides.1, kings.0, kings.1, anchor])
    }

    /// Tells apart the positions that moves alone lead to.
    #[inline]
    pub(super) fn arrangement(&self) -> Key {
        self.own.key(&self.kings)
    }

    #[inline]
    pub(super) fn pushers(&self) -> B {
        self.kings.and(&self.own)
    }

    /// The position with the other player to move, as if the mover had passed and so freed the anchor.
    pub(super) fn passed(&self) -> Self {
        let holes = self.holes.clone();
        let kings = self.kings.clone();
        Self { own: self.foe.clone(), foe: self.own.clone(), holes, kings, anchor: B::default() }
    }

    /// The squares that these legal moves leave or cross.
    pub(super) fn crossed(&self, layout: &Layout<B>, slides: &[Slide]) -> B {
        let mut holes = self.holes.clone();
        let mut crossed = B::default();
        for slide in slides {
            let way = layout.way(slide.from, slide.to, &holes).expect("the move is legal");
            way.into_iter().chain([slide.from]).for_each(|bit| crossed.insert(bit));
            holes.insert(slide.from);
            holes.remove(slide.to);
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
    pub(super) fn slide(&mut self, slide: Slide) {
        let kind = self.take(slide.from);
        self.put(slide.to, kind);
    }

    #[inline]
    pub(super) fn reach(&self, layout: &Layout<B>, from: Bit) -> B {
        layout.reach(&B::single(from), &self.holes)
    }

    /// The squares joined to `seed` by a path over holes and at most `pieces` of the mover's pieces, counting
    /// both ends.
    ///
    /// A move vacates one square, and moves whose paths do not meet can be made in either order. So of some
    /// moves that change `seed`, the first can be taken to start within that many pieces of it.
    pub(super) fn near(&self, layout: &Layout<B>, seed: &B, pieces: u32) -> B {
        let mut near = Near::new(layout, self, seed);
        for _ in 0..pieces {
            if !near.widen() {
                break;
            }
        }
        near.region
    }

    /// Some of `kings`, among them all that can push this way and drop nothing. On a small board, just those.
    #[inline]
    pub(super) fn able_to_push(&self, layout: &Layout<B>, kings: &B, direction: Direction) -> B {
        if !B::SMALL {
            return kings.clone();
        }
        let loose = self.own.or(&self.foe).minus(&self.anchor);
        let back = -layout.offset(direction);
        let further = |movable: &B| movable.or(&self.holes).shifted(back).and(&loose);
        let mut movable = further(&further(&B::default()));
        loop {
            let once = further(&movable);
            movable = further(&once);
            if movable == once {
                return movable.shifted(back).and(kings);
            }
        }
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

    /// The position after a push that keeps every piece on the board, seen by the other player.
    #[inline(always)]
    pub(super) fn after_push(&self, layout: &Layout<B>, push: Push) -> Option<Self> {
        if !B::SMALL {
            return self.after_push_by_squares(layout, push);
        }
        let ahead = layout.ray_until(push.king, push.direction, &self.holes);
        let king = B::single(push.king);
        let pushed = ahead.minus(&self.holes);
        if pushed == ahead || pushed.is_empty() || pushed.meets(&self.anchor) {
            return None;
        }
        let row = pushed.or(&king);
        let anchor = layout.ahead(&king, push.direction);
        let moved = |set: &B| set.minus(&row).or(&layout.ahead(&set.and(&row), push.direction));
        let holes = self.holes.minus(&ahead).or(&king);
        Some(Self { own: moved(&self.foe), foe: moved(&self.own), holes, kings: moved(&self.kings), anchor })
    }

    /// On a large board, changing a row square by square is quicker than shifting whole sets.
    fn after_push_by_squares(&self, layout: &Layout<B>, push: Push) -> Option<Self> {
        let ray = || layout.ray(push.king, push.direction);
        let pushed = ray().position(|bit| self.holes.has(bit)).filter(|&pushed| pushed > 0)?;
        let row: SmallVec<[Bit; 16]> = [push.king].into_iter().chain(ray().take(pushed + 1)).collect();
        if row.iter().any(|&bit| self.anchor.has(bit)) {
            return None;
        }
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
    pub(super) fn after_legal(&self, layout: &Layout<B>, play: &Play) -> Option<Self> {
        let mut state = self.clone();
        play.slides.iter().for_each(|&slide| state.slide(slide));
        state.after_push(layout, play.push)
    }

    /// The position after a turn, if it is legal and keeps every piece on the board.
    #[inline]
    pub(super) fn after(&self, layout: &Layout<B>, play: &Play) -> Option<Self> {
        let mut state = self.clone();
        for &slide in &play.slides {
            let ends = state.own.has(slide.from) && state.holes.has(slide.to);
            if !ends || !state.reach(layout, slide.from).has(slide.to) {
                return None;
            }
            state.slide(slide);
        }
        let king = play.push.king;
        (state.own.has(king) && state.kings.has(king)).then(|| state.after_push(layout, play.push))?
    }
}

/// [`State::near`] for one number of pieces after another, from 0.
pub(super) struct Near<'a, B> {
    layout: &'a Layout<B>,
    state: &'a State<B>,
    pub(super) region: B,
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
