//! What a king on one square, with one pool of holes, may do next without passing a limit on moves.

use rustc_hash::FxHashMap;

use super::branches::{Branches, LONG};
use super::estimate::{Estimate, Estimates};
use super::floor::{Floor, HoleSet, Place};
use super::paths::{self, LONGEST, PathId};
use super::window::{Offset, Window};
use crate::runtime::{Meter, Stop};

/// The tables that all searches of one position share.
#[derive(Clone, Copy)]
pub(super) struct Terrain<'a> {
    pub(super) floor: &'a Floor<'a>,
    /// These trees may cross a king. Such a branch is never the best, as it could have joined the king's last path.
    pub(super) branches: &'a Branches<'a>,
    /// Each king, and the trees of its first round, which keep off it.
    pub(super) kings: &'a FxHashMap<Place, Branches<'a>>,
    pub(super) estimates: &'a Estimates,
}

impl<'a> Terrain<'a> {
    pub(super) fn branches_for(&self, king: Place, pool: HoleSet) -> &'a Branches<'a> {
        if pool == HoleSet::NONE { &self.kings[&king] } else { self.branches }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Action {
    /// Completes a round: empties a path, with branches that join it, and moves the king.
    Path(PathId),
    /// Lays a link as far as a square, where a branch joins it.
    Link(Offset),
    /// Joins a branch to the square that the king has left. Only after the first round is that of use.
    Origin(Offset),
}

impl Action {
    /// The squares that its branches may join.
    pub(super) fn roots(self) -> Window {
        match self {
            Self::Path(path) => path.get().squares,
            Self::Link(square) | Self::Origin(square) => Window::single(square),
        }
    }

    /// Where the king is afterwards.
    pub(super) fn end(self) -> Offset {
        match self {
            Self::Path(path) => path.get().end,
            _ => Offset::CENTRE,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Choice {
    pub(super) action: Action,
    pub(super) fetched: HoleSet,
    /// The length of the branches.
    pub(super) branch: i16,
    /// At least the moves from here to a mate, but for the link and the squares that are already empty.
    pub(super) bound: i16,
}

pub(super) struct Menu {
    /// The open squares around the king.
    pub(super) open: Window,
    /// By rising bound.
    pub(super) choices: Vec<Choice>,
    /// A bound on the moves of the choices that make the pool too large to follow, if there are any.
    pub(super) unfollowed: Option<i32>,
}

pub(super) struct Chooser<'a> {
    terrain: Terrain<'a>,
    /// For each number of steps and each set of holes, the shortest forest that joins them to the path so far.
    forests: Vec<Vec<i32>>,
}

/// The choices that fetch one set of holes.
struct Errand<'a> {
    king: Place,
    open: Window,
    pool: HoleSet,
    fetched: HoleSet,
    estimate: Estimate<'a>,
    /// The greatest bound of interest.
    most: i32,
}

impl<'a> Chooser<'a> {
    pub(super) fn new(terrain: Terrain<'a>) -> Self {
        let forests = vec![vec![LONG.into(); terrain.floor.all_holes().index() + 1]; LONGEST as usize + 1];
        Self { terrain, forests }
    }

    /// The choices that may mate in so many moves.
    pub(super) fn menu(
        &mut self,
        king: Place,
        pool: HoleSet,
        moves: i32,
        meter: &mut Meter,
    ) -> Result<Menu, Stop> {
        let Terrain { floor, branches, estimates, .. } = self.terrain;
        let (mut choices, mut unfollowed, open) = (Vec::new(), None, floor.window(king));
        // Each hole of the pool may stand where it saves a move.
        let most = moves + pool.count();
        for fetched in [HoleSet::NONE].into_iter().chain(floor.all_holes().without(pool).subsets()) {
            let Some(estimate) = estimates.of(pool.with(fetched)) else { continue };
            meter.spend(1)?;
            let errand = Errand { king, open, pool, fetched, estimate, most };
            if fetched == HoleSet::NONE {
                meter.spend(self.paths(&errand, &mut choices))?;
                continue;
            }
            // A path and its branches are one tree, which holds the king's square and the path's best.
            let (holes, lengths) = (pool.with(fetched).count(), branches.table(fetched));
            let tree =
                |place: Place| i32::from(lengths[king.index()].max(lengths[place.index()])) - fetched.count();
            let least = tree(king) + 1 + estimate.moves(estimate.within(king, holes));
            if least > most {
                continue;
            }
            if holes > LONGEST {
                unfollowed = unfollowed.into_iter().chain([least - pool.count()]).min();
                continue;
            }
            meter.spend(20)?;
            let promising = |offset: Offset| {
                let (place, spares) = (floor.at(king, offset), holes - offset.length());
                tree(place) + 1 + estimate.moves(estimate.at(place)) - spares <= most
            };
            let centre = Window::single(Offset::CENTRE);
            if (0..holes).fold(centre, |near, _| near | near.around() & open).iter().any(promising) {
                meter.spend(self.paths(&errand, &mut choices))?;
            }
            if pool != HoleSet::NONE && tree(king) + estimate.moves_from(king) <= most {
                meter.spend(30)?;
                self.links(&errand, &mut choices);
            }
        }
        choices.sort_by_key(|choice| choice.bound);
        Ok(Menu { open, choices, unfollowed })
    }

    /// Returns the work done.
    fn paths(&mut self, errand: &Errand, choices: &mut Vec<Choice>) -> u64 {
        let &Errand { king, open, pool, fetched, estimate, most } = errand;
        let (floor, branches) = (self.terrain.floor, self.terrain.branches_for(king, pool));
        let holes = pool.with(fetched).count();
        let mut least = [estimate.at(king); LONGEST as usize + 1];
        // A king's first round has tables of its own, which may have to be made now.
        let mut work = if pool == HoleSet::NONE { floor.span().len() as u64 / 8 } else { 0 };
        paths::walk(|id, path| {
            if !open.has(path.end) {
                return false;
            }
            let (steps, end) = (path.steps.len(), floor.at(king, path.end));
            let (before, after) = self.forests.split_at_mut(steps);
            let forests = &mut after[0];
            for set in fetched.subsets() {
                let whole = branches.length(set, end).min(before[steps - 1][set.index()]);
                forests[set.index()] =
                    set.splits().map(|(a, b)| forests[a.index()] + forests[b.index()]).fold(whole, i32::min);
            }
            work += 1 + 3u64.pow(fetched.count() as u32) / 16;
            let branch = if fetched == HoleSet::NONE { 0 } else { forests[fetched.index()] };
            let (cost, spares) = (path.length() + 1 + branch - fetched.count(), holes - path.length());
            least[steps] = least[steps - 1].min(estimate.at(end));
            let rest = estimate.moves(least[steps]) - spares;
            if cost + rest <= most && branch < LONG.into() {
                let (branch, bound) = (branch as i16, (cost + rest) as i16);
                choices.push(Choice { action: Action::Path(id), fetched, branch, bound });
            }
            // A further step costs a move, and shortens the branches by at most one.
            spares > 0 && cost + rest.min(estimate.moves(estimate.within(end, spares))) <= most
        });
        work
    }

    fn links(&mut self, errand: &Errand, choices: &mut Vec<Choice>) {
        let &Errand { king, open, pool, fetched, estimate, most } = errand;
        let (lengths, rest) = (self.terrain.branches.table(fetched), estimate.moves_from(king));
        for square in open.iter() {
            let branch = lengths[self.terrain.floor.at(king, square).index()];
            // The link has to get there, and then back to where a path can meet it.
            let (out, back) =
                (square.length() - 1, (square.length() - 1 - pool.with(fetched).count()).max(0));
            let bound = 1 + i32::from(branch) - fetched.count() + back + rest;
            if bound + out <= most {
                choices.push(Choice { action: Action::Link(square), fetched, branch, bound: bound as i16 });
            }
        }
    }

    /// The choices that join a branch to the start of the king's last path.
    pub(super) fn at_origin(
        &self,
        king: Place,
        pool: HoleSet,
        path: PathId,
        meter: &mut Meter,
    ) -> Result<Vec<Choice>, Stop> {
        let (Terrain { floor, branches, estimates, .. }, path) = (self.terrain, path.get());
        let choice = |fetched: HoleSet| {
            let estimate = estimates.of(pool.with(fetched))?;
            let branch = branches.table(fetched)[floor.at(king, -path.end).index()];
            let least = estimate.least(floor, king, path.trail);
            let rest = estimate.moves(least) - (pool.with(fetched).count() - path.length());
            let bound = (i32::from(branch) - fetched.count() + rest) as i16;
            Some(Choice { action: Action::Origin(-path.end), fetched, branch, bound })
        };
        let others = floor.all_holes().without(pool);
        meter.spend(1 << others.count())?;
        Ok(others.subsets().filter_map(choice).collect())
    }
}
