//! Generates turns: each arrangement that the moves lead to once, fewest moves first, and then its pushes.
//!
//! Turns that drop a piece are left out. The callers look for mates first, and dropping one's own is no better
//! than having no push.

use itertools::{Itertools, iproduct};
use rustc_hash::FxHashSet;

use super::pairs::MOST_PAIRED;
use super::worker::Worker;
use crate::direct::bits::{Bits, Key};
use crate::direct::layout::Layout;
use crate::direct::state::{Push, Slide, Slides, State};
use crate::game::Direction;
use crate::runtime::Stop;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Wanted {
    All,
    /// The turns after which the opponent has no mate.
    Safe,
    /// The safe turns that leave an enemy piece at an open edge. Nearly all wins in two begin with one.
    Pressing,
    /// Some turn, if there is one; the visitor must stop at the first.
    Any,
}

/// Buffers that are kept from one call to the next.
#[derive(Default)]
pub(super) struct Scratch<B> {
    paired: Vec<B>,
    seen: FxHashSet<Key>,
    /// The arrangements still to be moved on from, each as an earlier one and a move.
    queue: Vec<(Option<u32>, Slide)>,
}

/// Is given the resulting position and the turn, and ends the generation by returning a value.
pub(super) trait Visitor<W, B, T>:
    FnMut(&mut W, &State<B>, &[Slide], Push) -> Result<Option<T>, Stop>
{
}
impl<W, B, T, F: FnMut(&mut W, &State<B>, &[Slide], Push) -> Result<Option<T>, Stop>> Visitor<W, B, T> for F {}

impl<B: Bits> Worker<'_, B> {
    pub(super) fn turns<T>(
        &mut self,
        start: &State<B>,
        wanted: Wanted,
        mut visit: impl FnMut(&mut Self, &State<B>, &[Slide], Push) -> Result<Option<T>, Stop>,
    ) -> Result<Option<T>, Stop> {
        if wanted == Wanted::Pressing {
            self.pressing_from = pressing_from(self.layout(), start);
        }
        let found = self.pushes(start, &[], wanted, &mut visit)?;
        if found.is_some() || self.game.moves == 0 {
            return Ok(found);
        }
        let mut scratch = self.scratch.pop().unwrap_or_default();
        let found = if B::SMALL && self.game.moves == 2 && start.own.count() <= MOST_PAIRED {
            self.pairs(start, wanted, &mut scratch.paired, &mut visit)
        } else {
            self.arrangements(start, wanted, &mut scratch, &mut visit)
        };
        scratch.seen.clear();
        scratch.queue.clear();
        self.scratch.push(scratch);
        found
    }

    #[inline]
    pub(super) fn pushes<T>(
        &mut self,
        state: &State<B>,
        slides: &[Slide],
        wanted: Wanted,
        visit: &mut impl Visitor<Self, B, T>,
    ) -> Result<Option<T>, Stop> {
        self.meter.spend(3 * self.layout().weight)?;
        if !B::SMALL && wanted == Wanted::Safe && self.pushes_lose(state) {
            return Ok(None);
        }
        let (layout, kings) = (self.layout(), state.pushers());
        if wanted == Wanted::Pressing && !kings.meets(&self.pressing_from) {
            return Ok(None);
        }
        let able = Direction::ALL.map(|direction| state.able_to_push(layout, &kings, direction));
        for (direction, kings) in Direction::ALL.into_iter().zip(able) {
            for king in kings.iter() {
                let push = Push { king, direction };
                if let Some(next) = state.after_push(layout, push)
                    && (wanted != Wanted::Pressing || next.own.meets(&layout.rim))
                    && (matches!(wanted, Wanted::All | Wanted::Any) || !self.mates(&next)?)
                    && let Some(found) = visit(self, &next, slides, push)?
                {
                    return Ok(Some(found));
                }
            }
        }
        Ok(None)
    }

    fn arrangements<T>(
        &mut self,
        start: &State<B>,
        wanted: Wanted,
        Scratch { seen, queue, .. }: &mut Scratch<B>,
        visit: &mut impl Visitor<Self, B, T>,
    ) -> Result<Option<T>, Stop> {
        let layout = self.layout();
        let (mut state, mut slides, mut current) = (start.clone(), Slides::new(), None);
        seen.insert(state.arrangement());
        loop {
            let left = self.game.moves - slides.len() as u32;
            let zone = self.zone(&state, wanted, left)?;
            let sources = match &zone {
                Some(zone) => state.near(layout, zone, left).and(&state.own),
                None => state.holes.around(layout.stride).and(&state.own),
            };
            for from in sources.iter() {
                let mut reach = state.reach(layout, from);
                if let Some(zone) = zone.as_ref().filter(|zone| left == 1 && !zone.has(from)) {
                    reach = reach.and(zone);
                }
                let kind = state.take(from);
                for to in reach.iter() {
                    state.put(to, kind);
                    if seen.insert(state.arrangement()) {
                        slides.push(Slide { from, to });
                        let found = self.pushes(&state, &slides, wanted, visit)?;
                        if found.is_some() {
                            return Ok(found);
                        }
                        slides.pop();
                        if left > 1 {
                            queue.push((current, Slide { from, to }));
                        }
                    }
                    state.take(to);
                }
                state.put(from, kind);
            }
            let next = current.map_or(0, |index| index + 1);
            if next as usize == queue.len() {
                return Ok(None);
            }
            current = Some(next);
            slides.drain(..).rev().for_each(|slide| state.slide(slide.reversed()));
            let back = std::iter::successors(current, |&index| queue[index as usize].0);
            slides.extend(back.map(|index| queue[index as usize].1));
            slides.reverse();
            slides.iter().for_each(|&slide| state.slide(slide));
        }
    }

    /// Squares of which the remaining moves must change one to be of use. On a small board it is quicker not to ask.
    fn zone(&mut self, state: &State<B>, wanted: Wanted, moves: u32) -> Result<Option<B>, Stop> {
        let layout = self.layout();
        Ok(match wanted {
            Wanted::Safe if !B::SMALL => self.defences(state, moves)?,
            // No push is possible here, and none will be while the kings and the rows in front of them stay.
            Wanted::Any if !B::SMALL => {
                let mut zone = state.pushers();
                for (king, direction) in iproduct!(state.pushers().iter(), Direction::ALL) {
                    let row = layout.ray(king, direction).take_while_inclusive(|&bit| !state.holes.has(bit));
                    row.for_each(|bit| zone.insert(bit));
                }
                Some(zone)
            }
            _ => None,
        })
    }
}

/// The squares from which a push might leave an enemy piece at an open edge.
fn pressing_from<B: Bits>(layout: &Layout<B>, state: &State<B>) -> B {
    let loose = state.foe.minus(&state.anchor);
    if state.foe.meets(&layout.rim) {
        return layout.squares.clone();
    }
    let behind = |direction: Direction| {
        let near = layout.rim.shifted(-layout.offset(direction)).and(&loose);
        near.iter().fold(B::default(), |all, bit| {
            all.or(&B::from_bits(layout.ray(bit, direction.opposite()).take(4)))
        })
    };
    Direction::ALL.into_iter().fold(B::default(), |all, direction| all.or(&behind(direction)))
}
