//! Walks over the arrangements that the mover's moves lead to: each once, and fewest moves first.

use rustc_hash::FxHashSet;

use crate::direct::bits::{Bits, Key};
use crate::direct::layout::Layout;
use crate::direct::state::{Slide, Slides, State};
use crate::runtime::{Meter, Stop};

/// Which moves are worth making next.
pub(in crate::direct::search) enum Focus<B> {
    Everywhere,
    /// Those of the pieces on these squares.
    From(B),
    /// Those that may begin a change to these squares with the moves that are left. See [`State::near`].
    Changing(B),
}

/// Is given an arrangement and the moves to it, and returns whether the walk is over.
type ArrangementVisitor<'a, B> = dyn FnMut(&State<B>, &[Slide], &mut Meter) -> Result<bool, Stop> + 'a;

/// A breadth-first walk. The caller takes turns at [`Self::advance`] and [`Self::branch`], and so can choose
/// a focus for each arrangement. The start itself is not visited.
pub(in crate::direct::search) struct MoveTree<'a, B> {
    layout: &'a Layout<B>,
    moves: u32,
    /// The arrangement to branch from, and the moves to it.
    state: State<B>,
    slides: Slides,
    /// How many arrangements have been branched from. The start is the first, and then come those queued.
    branched: usize,
    /// The arrangements with moves left, each as the place of an earlier one and a move.
    queue: Vec<(Option<u32>, Slide)>,
    seen: FxHashSet<Key>,
}

impl<'a, B: Bits> MoveTree<'a, B> {
    pub(in crate::direct::search) fn new(layout: &'a Layout<B>, start: &State<B>, moves: u32) -> Self {
        let seen = FxHashSet::from_iter([start.arrangement()]);
        Self {
            layout,
            moves,
            state: start.clone(),
            slides: Slides::new(),
            branched: 0,
            queue: Vec::new(),
            seen,
        }
    }

    pub(in crate::direct::search) fn arrangements(&self) -> usize {
        self.seen.len()
    }

    fn place(&self) -> Option<u32> {
        self.branched.checked_sub(2).map(|place| place as u32)
    }

    /// Goes to the next arrangement that has moves left, and gives it with their number.
    pub(in crate::direct::search) fn advance(&mut self) -> Option<(&State<B>, u32)> {
        if self.moves == 0 || self.branched > self.queue.len() {
            return None;
        }
        self.branched += 1;
        self.slides.drain(..).rev().for_each(|slide| self.state.slide(slide.reversed()));
        let back = std::iter::successors(self.place(), |&place| self.queue[place as usize].0);
        self.slides.extend(back.map(|place| self.queue[place as usize].1));
        self.slides.reverse();
        self.slides.iter().for_each(|&slide| self.state.slide(slide));
        debug_assert!((self.slides.len() as u32) < self.moves);
        Some((&self.state, self.moves - self.slides.len() as u32))
    }

    /// Visits the new arrangements that are one move on. Returns whether the visitor ended the walk.
    pub(in crate::direct::search) fn branch(
        &mut self,
        focus: &Focus<B>,
        meter: &mut Meter,
        visit: &mut ArrangementVisitor<B>,
    ) -> Result<bool, Stop> {
        let layout = self.layout;
        let left = self.moves - self.slides.len() as u32;
        let parent = self.place();
        let mobile = self.state.holes.around(layout.stride).and(&self.state.own);
        let sources = match focus {
            Focus::Everywhere => mobile,
            Focus::From(squares) => mobile.and(squares),
            Focus::Changing(squares) => mobile.and(&self.state.near(layout, squares, left)),
        };
        meter.spend(2 * layout.weight + self.slides.len() as u64)?;
        for from in sources.iter() {
            let mut reach = self.state.reach(layout, from);
            if let Focus::Changing(squares) = focus
                && left == 1
                && !squares.has(from)
            {
                reach = reach.and(squares);
            }
            let kind = self.state.take(from);
            for to in reach.iter() {
                meter.spend(layout.weight)?;
                self.state.put(to, kind);
                if self.seen.insert(self.state.arrangement()) {
                    self.slides.push(Slide { from, to });
                    if visit(&self.state, &self.slides, meter)? {
                        self.moves = 0;
                        return Ok(true);
                    }
                    self.slides.pop();
                    if left > 1 {
                        self.queue.push((parent, Slide { from, to }));
                    }
                }
                self.state.take(to);
            }
            self.state.put(from, kind);
        }
        Ok(false)
    }
}
