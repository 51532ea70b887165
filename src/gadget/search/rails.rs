//! Finds rails with which a placement wastes White's moves, if there are any.
//!
//! A contract has two parts: White can survive, and Black can keep White from ever having a move to spare. A rail
//! only takes mates away from Black. So more rails can only help the first part, and only harm the second.
//!
//! The search therefore starts with every edge open, and adds rails only where White needs them. Suppose that White
//! cannot survive yet. Any rails that let him survive must make some unsafe turn safe, in a position that is now
//! lost. Each such turn is tried, by putting rails on all the edges over which Black mates after it. A branch ends as
//! soon as the second part fails, since no further rail can mend that.

use std::collections::hash_map::Entry;

use rustc_hash::{FxHashMap, FxHashSet};

use super::turns::{EdgeSet, PlacementId, SmallGame};
use crate::runtime::{Budget, Stop};

/// How many rounds ahead White looks for a way to get free, before the whole game is listed.
const QUICK_ROUNDS: u32 = 2;

/// What a placement does with one choice of rails.
enum RailOutcome {
    Wastes,
    /// White gets free, with these rails and with any more.
    Hopeless,
    /// White is mated unless one of these sets of edges gets rails.
    Needs(Vec<EdgeSet>),
}

/// A position with White to move.
struct WhitesOptions {
    /// Whether White has a safe turn with a move to spare.
    is_free: bool,
    /// For each safe turn, the positions after Black's replies, and how many of the first of them the contract lets
    /// Black use.
    safe: Vec<(Vec<usize>, usize)>,
    /// For each other turn, the open edges at which Black mates.
    mated: Vec<EdgeSet>,
}

pub(super) struct RailSearch<'a> {
    pub(super) game: SmallGame<'a>,
    spare_move: bool,
    budget: &'a Budget,
    first_turns: Vec<(PlacementId, EdgeSet)>,
}

impl<'a> RailSearch<'a> {
    pub(super) fn new(game: SmallGame<'a>, spare_move: bool, budget: &'a Budget) -> Self {
        Self { game, spare_move, budget, first_turns: Vec::new() }
    }

    /// A minimal set of open edges with which the placement is a gadget, if there is one.
    pub(super) fn open_edges(&mut self, root: PlacementId) -> Result<Option<EdgeSet>, Stop> {
        let Some(full) = self.game.white_turns(root, Some(EdgeSet::MAX), &mut self.first_turns) else {
            return Ok(None);
        };
        let (with_spare, full) = self.first_turns.split_at(full);
        // Some first turn that takes all the moves must be safe, while every turn with a move to spare stays unsafe.
        let safe =
            full.iter().map(|turn| !turn.1).filter(|open| with_spare.iter().all(|turn| turn.1 & open != 0));
        let (mut untried, mut tried): (Vec<EdgeSet>, _) = (safe.collect(), FxHashSet::default());
        while let Some(open) = untried.pop() {
            if !tried.insert(open) || self.gets_free(root, open, QUICK_ROUNDS) {
                continue;
            }
            match self.outcome(root, open)? {
                RailOutcome::Wastes => return self.fewest_open(root, open).map(Some),
                RailOutcome::Hopeless => {}
                RailOutcome::Needs(rails) => untried.extend(rails.iter().map(|rails| open & !rails)),
            }
        }
        Ok(None)
    }

    /// Puts a rail on each open edge that the gadget can do without.
    fn fewest_open(&mut self, root: PlacementId, mut open: EdgeSet) -> Result<EdgeSet, Stop> {
        for edge in (0..EdgeSet::BITS).map(|bit| 1 << bit) {
            if open & edge != 0 && matches!(self.outcome(root, open & !edge)?, RailOutcome::Wastes) {
                open &= !edge;
            }
        }
        Ok(open)
    }

    /// Whether White can get a move to spare, or leave Black with no push, within some rounds.
    fn gets_free(&mut self, id: PlacementId, open: EdgeSet, rounds: u32) -> bool {
        let mut turns = Vec::new();
        self.game.white_turns(id, Some(open), &mut turns).is_none()
            || rounds > 0
                && turns.iter().filter(|turn| turn.1 & open == 0).any(|turn| {
                    let (replies, with_spare) = self.game.black_turns(turn.0);
                    let replies = if self.spare_move { &replies[..with_spare] } else { replies }.to_vec();
                    replies.into_iter().all(|reply| self.gets_free(reply, open, rounds - 1))
                })
    }

    fn outcome(&mut self, root: PlacementId, open: EdgeSet) -> Result<RailOutcome, Stop> {
        let positions = self.explore(root, open)?;
        let held = greatest_fixed_point(&positions, &|options, held| {
            !options.is_free
                && options
                    .safe
                    .iter()
                    .all(|(replies, usable)| replies[..*usable].iter().any(|&reply| held[reply]))
        });
        if !held[0] {
            return Ok(RailOutcome::Hopeless);
        }
        let survives = greatest_fixed_point(&positions, &|options, survives| {
            options.safe.iter().any(|(replies, _)| replies.iter().all(|&reply| survives[reply]))
        });
        let lost = positions.iter().zip(&survives).filter(|entry| !entry.1);
        Ok(match survives[0] {
            true => RailOutcome::Wastes,
            false => {
                RailOutcome::Needs(lost.flat_map(|(options, _)| options.mated.iter().copied()).collect())
            }
        })
    }

    /// Every position with White to move that safe turns lead to, the root first.
    fn explore(&mut self, root: PlacementId, open: EdgeSet) -> Result<Vec<WhitesOptions>, Stop> {
        let mut found = vec![root];
        let mut places = FxHashMap::from_iter([(root, 0)]);
        let mut positions = Vec::new();
        let mut turns = Vec::new();
        while let Some(&id) = found.get(positions.len()) {
            self.budget.check()?;
            let with_spare = self.game.white_turns(id, None, &mut turns).unwrap_or_default();
            let is_free = turns[..with_spare].iter().any(|turn| turn.1 & open == 0);
            let mut options = WhitesOptions { is_free, safe: Vec::new(), mated: Vec::new() };
            for &(result, threats) in &turns {
                if threats & open != 0 {
                    options.mated.push(threats & open);
                    continue;
                }
                let (replies, with_spare) = self.game.black_turns(result);
                let usable = if self.spare_move { with_spare } else { replies.len() };
                let replies = replies.iter().map(|&reply| match places.entry(reply) {
                    Entry::Occupied(place) => *place.get(),
                    Entry::Vacant(place) => {
                        found.push(reply);
                        *place.insert(found.len() - 1)
                    }
                });
                options.safe.push((replies.collect(), usable));
            }
            positions.push(options);
        }
        Ok(positions)
    }
}

/// The largest set of positions such that `stays` holds for each of them, given that set.
fn greatest_fixed_point(
    positions: &[WhitesOptions],
    stays: &dyn Fn(&WhitesOptions, &[bool]) -> bool,
) -> Vec<bool> {
    let mut set = vec![true; positions.len()];
    let mut shrank = true;
    while std::mem::take(&mut shrank) {
        for (place, options) in positions.iter().enumerate().rev() {
            if set[place] && !stays(options, &set) {
                (set[place], shrank) = (false, true);
            }
        }
    }
    set
}
