//! Decides whether the mover has a mate. Most positions are settled by what the solver has said of others.

use rustc_hash::{FxHashMap, FxHashSet};

use super::key::Keyed;
use super::session::Session;
use super::{Oracle, Proposer};
use crate::encode::pattern::Pattern;
use crate::encode::pattern_set::PatternSet;
use crate::encode::situation::Situation;
use crate::encode::turn::Turns;
use crate::engine::Engine;
use crate::engine::mate::{ilp, sat};
use crate::game::{Board, Cell, Colour, Direction, MateProgress, Position, Turn};
use crate::runtime::Halt;

/// Old reasons seldom fit again, and slow the search for one that does.
const MOST_REASONS: usize = 4000;

pub(super) struct Mates {
    open_edges: Vec<(Cell, Direction)>,
    /// For [`Proposer::Shared`] and each side: the solver of its mates, and the solver's reasons where there was none.
    sessions: FxHashMap<Colour, Session>,
    reasons: FxHashMap<Colour, PatternSet>,
    /// For [`Proposer::Local`]: the situations in which there is none.
    harmless: FxHashSet<Situation>,
}

impl Mates {
    pub(super) fn new(board: &Board) -> Self {
        let edges = itertools::iproduct!(board.cells(), Direction::ALL);
        Self {
            open_edges: edges.filter(|&(cell, side)| board.is_open(cell, side)).collect(),
            sessions: FxHashMap::default(),
            reasons: FxHashMap::default(),
            harmless: FxHashSet::default(),
        }
    }
}

impl Oracle<'_> {
    /// A mate with the fewest moves.
    pub(in crate::engine::solve) fn mate(&mut self, position: &Position) -> Result<Option<Turn>, Halt> {
        self.calls += 1;
        let progress = MateProgress::new(self.query.moves, true);
        match self.engine {
            Engine::Ilp => ilp::settle(position, &progress, &self.query.solver, self.budget)?,
            _ => sat::settle(position, &progress, &|| self.open(), self.budget)?,
        }
        Ok(progress.known().best.filter(|turn| self.query.moves.allows(turn.move_count())))
    }

    /// A mate, from the quickest source.
    pub(super) fn any_mate(&mut self, from: &Keyed) -> Result<Option<Turn>, Halt> {
        if self.mateless.contains(&from.key) {
            return Ok(None);
        }
        let mate = match self.proposer {
            Proposer::Shared => self.mate_or_reason(from)?.ok(),
            Proposer::Local => self.local_mate(&from.position)?,
            Proposer::Listing => self.mate(&from.position)?,
        };
        if mate.is_none() {
            self.budget.reserve_entry(&self.mateless)?;
            self.mateless.insert(from.key);
        }
        Ok(mate)
    }

    /// A mate, or else a pattern of positions that have none. It needs [`Proposer::Shared`].
    pub(super) fn mate_or_reason(&mut self, from: &Keyed) -> Result<Result<Turn, Pattern>, Halt> {
        let side = from.position.mover();
        if let Some(reason) = self.mates.reasons.entry(side).or_default().find(&from.position) {
            return Ok(Err(reason.clone()));
        }
        self.calls += 1;
        let session = self.mates.sessions.remove(&side);
        let session = session.unwrap_or_else(|| {
            Session::new(&from.position, self.query.moves.cap(), Turns::Mating, self.open())
        });
        let session = self.mates.sessions.entry(side).or_insert(session);
        if let Some(mate) = session.turn(from, &[])? {
            return Ok(Ok(mate));
        }
        let reason = session.reason(&from.position);
        let reasons = self.mates.reasons.entry(side).or_default();
        if reasons.all().len() == MOST_REASONS {
            *reasons = PatternSet::default();
        }
        reasons.add(reason.clone());
        Ok(Err(reason))
    }

    fn local_mate(&mut self, position: &Position) -> Result<Option<Turn>, Halt> {
        let moves = self.query.moves.cap();
        let situation = Situation::of_mate(position, &self.mates.open_edges, moves);
        let Some(situation) = situation.filter(|situation| !self.mates.harmless.contains(situation)) else {
            return Ok(None);
        };
        let mate = self.mate(position)?;
        self.mates.harmless.extend(mate.is_none().then_some(situation));
        Ok(mate)
    }
}
