//! Which squares a choice may have emptied, so that a spare hole can stay there and save a later round a move.
//!
//! A longer link or branch than the shortest can pay for itself in this way, so there is an answer for each
//! number of extra moves.

use itertools::Itertools;

use super::choices::{Action, Choice, Terrain};
use super::floor::{HoleSet, Place};
use super::memory::{Far, Memory, TIERS, hull};
use super::prices::{Prices, Target};
use super::stage::{Stage, Stance};
use super::window::{Offset, RADIUS, Window};
use crate::game::{Area, Square};

/// A choice as it was taken.
pub(super) struct Taken<'a> {
    pub(super) terrain: Terrain<'a>,
    pub(super) before: Stage,
    pub(super) memory: &'a Memory,
    pub(super) open: Window,
    pub(super) choice: Choice,
    pub(super) after: Stage,
}

impl Taken<'_> {
    /// Adds to the memory for each number of extra moves what the earlier rounds and the link leave.
    pub(super) fn recall_link(&self, memories: &mut [Memory]) {
        let (action, mut prices) = (self.choice.action, Prices::new(self.before, self.open, self.memory));
        let passing = matches!(self.after.stance, Stance::Linking { passing: true, .. });
        let target = match action {
            Action::Path(path) => Some(prices.path(path.get().squares)),
            Action::Link(square) => Some(Target::square(square, passing)),
            Action::Origin(_) => None,
        };
        let mut old = target.map_or(*self.memory, |target| prices.remaining(target));
        if passing {
            old.held.iter_mut().for_each(|held| *held |= self.before.trail());
        }
        let emptied = self.before.trail() | self.memory.laid | action.roots();
        let old = self.carry(Memory { laid: emptied, ..old });
        for (extra, into) in (0..).zip(memories) {
            let link = target.map_or(Window::EMPTY, |target| prices.link_squares(target, extra));
            // A link that leaves the window may empty any square.
            let anywhere = Area { low: Square::new(0, 0), high: Square::new(u32::MAX / 2, u32::MAX / 2) };
            *into = into
                .with(old)
                .with(self.carry(Memory::fresh(link, link.meets(Window::RIM).then_some(anywhere))));
        }
    }

    /// The same for the branches. Only a part with two holes beyond it counts: a lone hole that stays on its branch
    /// could as well be fetched later.
    pub(super) fn recall_branches(&self, memories: &mut [Memory]) {
        let (Choice { action, fetched, branch, .. }, floor) = (self.choice, self.terrain.floor);
        if fetched.count() < 2 {
            return;
        }
        let (king, roots) = (self.before.king, action.roots().iter().collect_vec());
        let branches = self.terrain.branches_for(king, self.before.pool);
        let to_roots =
            |hole| roots.iter().map(|&x| branches.length(hole, floor.at(king, x))).fold(i32::MAX, i32::min);
        let singles = fetched.singles().map(|hole| (hole, to_roots(hole))).collect_vec();
        // At least the length of a forest through a square.
        let through = |square: Offset| {
            let place = floor.at(king, square);
            let trunk = roots.iter().map(|&root| (square + -root).length()).fold(i32::MAX, i32::min);
            let forked = |&(hole, alone): &(HoleSet, i32)| {
                (trunk + alone + branches.length(hole, place).min(trunk + alone) + 1) / 2
            };
            let split = |beyond: HoleSet| {
                let others = singles.iter().filter(|single| single.0.without(beyond) != HoleSet::NONE);
                branches.length(beyond, place) + others.map(forked).fold(trunk, i32::max)
            };
            fetched.subsets().filter(|beyond| beyond.count() > 1).map(split).fold(i32::MAX, i32::min)
        };
        let ends = floor.holes(fetched).chain(roots.iter().map(|&root| floor.at(king, root)));
        let Some(around) = ends.map(|place| self.area(place)).reduce(hull) else { return };
        let slack = i32::from(branch) + roots.len() as i32 + 1 - (around.columns() + around.rows()) as i32;
        let mut squares = action.roots();
        for (extra, into) in (0..).zip(memories) {
            let mut tried = squares;
            while let Some(square) = ((squares.around() & self.open) - tried).iter().next() {
                tried |= Window::single(square);
                if through(square) <= i32::from(branch) + extra {
                    squares |= Window::single(square);
                }
            }
            // A branch that strays from the rectangle of its ends has to come back.
            let stray = ((slack + extra) / 2).max(0) as u32;
            let low = Square::new(
                around.low.column().saturating_sub(stray),
                around.low.row().saturating_sub(stray),
            );
            let high = Square::new(around.high.column() + stray, around.high.row() + stray);
            if squares.meets(Window::RIM) {
                squares |= self
                    .within(Area { low, high }, king, Window::FULL)
                    .iter()
                    .filter(|&x| self.open.has(x) && through(x) <= i32::from(branch) + extra)
                    .collect();
            }
            *into = into.with(
                self.carry(Memory::fresh(squares, squares.meets(Window::RIM).then_some(Area { low, high }))),
            );
        }
    }

    fn area(&self, place: Place) -> Area {
        let square = self.terrain.floor.square(place);
        Area { low: square, high: square }
    }

    /// Those of some squares around a king that lie in an area.
    fn within(&self, area: Area, king: Place, squares: Window) -> Window {
        let king = self.terrain.floor.square(king);
        let bit =
            |column: u32| (i64::from(column) - i64::from(king.column()) + i64::from(RADIUS)).clamp(0, 16);
        let columns = ((1u32 << bit(area.high.column() + 1)) - (1 << bit(area.low.column()))) as u16;
        let rows = area.low.row()..=area.high.row();
        squares
            & Window::from_rows(|up| match king.row().checked_add_signed(up) {
                Some(row) if rows.contains(&row) => columns,
                _ => 0,
            })
    }

    /// A memory as the next stage sees it.
    fn carry(&self, memory: Memory) -> Memory {
        let Stance::After { path, .. } = self.after.stance else { return memory };
        let (end, spares) = (self.choice.action.end(), self.after.spares());
        let taken = path.get().trail | Window::single(Offset::CENTRE);
        let (mut after, still_seen) =
            (Memory { far: memory.far, ..Memory::default() }, Window::FULL.seen_from(-end));
        let newly_seen =
            |far: Far| self.within(far.area, self.after.king, Window::FULL - Window::FULL.seen_from(end));
        for tier in 0..TIERS.min(spares as usize) {
            let squares = memory.held[tier] | memory.laid;
            let from_afar = memory.far.filter(|far| far.tier >= tier).map_or(Window::EMPTY, newly_seen);
            after.held[tier] = (squares.seen_from(end) | from_afar) - taken;
            let lost = ((squares & self.open) - still_seen).iter();
            let lost = lost
                .map(|square| Far { area: self.area(self.terrain.floor.at(self.before.king, square)), tier });
            after.far = lost.chain(after.far).reduce(Far::with);
        }
        after.far = after.far.map(|far| Far { tier: far.tier.min(spares as usize - 1), ..far });
        after
    }
}
