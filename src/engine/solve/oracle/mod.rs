//! Answers questions about single turns with a solver, by counterexample-guided abstraction refinement.
//!
//! The solver proposes a turn. If the opponent then has a reply that the turn was meant to deny, the oracle learns
//! the pattern of all the positions in which that reply works, and asks for a turn that avoids it. A pattern holds
//! for the whole game, so a few serve many positions.
//!
//! ```text
//! # X . o        Black's king can move to b1 and push the white pawn over the open edge.
//! ```
//!
//! From that reply White learns: "a black king on a1, a hole on b1, and a white piece on c1". No turn of White's that
//! leaves those three squares so is proposed again, whatever the rest of the board holds.
//!
//! This is exact, since a pattern excludes only positions in which its reply really works. It ends, since each pattern
//! excludes at least the turn that was just proposed.

mod learn;
mod listing;
mod proposer;
mod session;
#[cfg(test)]
mod tests;

use std::sync::Arc;
use std::sync::atomic::AtomicU64;

use rustc_hash::{FxHashMap, FxHashSet};

pub(super) use self::proposer::Proposer;
use self::session::Session;
use super::SolveQuery;
use crate::backend::{Solver, microlp, with_dump};
use crate::encode::focus;
use crate::encode::pattern::Pattern;
use crate::encode::turn::Turns;
use crate::engine::Engine;
use crate::engine::mate::{ilp, sat};
use crate::game::{Board, Colour, MateProgress, Position, Turn};
use crate::runtime::{Budget, Error, Halt};

/// Killer turns are not tried in a position that has this many turns already.
const MOST_KNOWN_FOR_KILLERS: usize = 32;

/// A turn and its result.
pub(super) type Successor = (Turn, Position);

/// What a proposed turn must leave the opponent without. A turn is *safe* if it allows no mate, and a *trap* leaves
/// no turn at all.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Deny {
    Nothing,
    Mate,
    /// A mate, or a safe turn.
    SafeTurn,
    /// A mate, or a safe turn that also allows no trap.
    Escape,
    AnyTurn,
}

impl Deny {
    /// The kinds that deny a mate among other things.
    const BEYOND_MATE: [Self; 2] = [Self::SafeTurn, Self::Escape];
}

pub(super) struct Oracle<'a> {
    query: &'a SolveQuery,
    engine: Engine,
    pub(super) proposer: Proposer,
    budget: &'a Budget,
    /// A solver for each side that proposes, and for each thing that it must deny.
    sessions: FxHashMap<(Colour, Deny), Session>,
    /// What has been learned for each of those: the positions in which the opponent has the denied reply.
    patterns: FxHashMap<(Colour, Deny), Vec<Pattern>>,
    /// For each side, the shared solver of its mates.
    mates: FxHashMap<Colour, Session>,
    /// For each side, turns that were safe in other positions. The one that was last of use comes first.
    killers: FxHashMap<Colour, Vec<Turn>>,
    /// The listed positions in which the solver has found no mate.
    mateless: FxHashSet<Position>,
    dumped: Arc<AtomicU64>,
    /// Questions put to solvers so far.
    pub(super) calls: u64,
}

impl<'a> Oracle<'a> {
    pub(super) fn new(
        board: &Board,
        query: &'a SolveQuery,
        engine: Engine,
        budget: &'a Budget,
    ) -> Result<Self, Error> {
        if let Some(folder) = &query.dump {
            std::fs::create_dir_all(folder).map_err(Error::io("make the folder", folder))?;
        }
        let proposer = Proposer::suiting(board, query, engine);
        let (sessions, patterns, mates, killers, mateless, dumped) = Default::default();
        Ok(Self {
            query,
            engine,
            proposer,
            budget,
            sessions,
            patterns,
            mates,
            killers,
            mateless,
            dumped,
            calls: 0,
        })
    }

    fn open(&self) -> Box<dyn Solver> {
        let solver = self.query.solver.clone();
        let budget = self.budget.clone();
        match (self.engine, &self.query.dump) {
            (Engine::Ilp, _) => {
                microlp::as_sat_solver(move |program| ilp::minimise(&solver, program, &budget))
            }
            (_, Some(folder)) => with_dump(solver.open(&budget), folder, &self.dumped),
            (_, None) => solver.open(&budget),
        }
    }

    /// A mate with the fewest moves.
    pub(super) fn mate(&mut self, position: &Position) -> Result<Option<Turn>, Halt> {
        self.calls += 1;
        let progress = MateProgress::new(self.query.moves, true);
        match self.engine {
            Engine::Ilp => ilp::settle(position, &progress, &self.query.solver, self.budget)?,
            _ => sat::settle(position, &progress, &|| self.open(), self.budget)?,
        }
        Ok(progress.known().best.filter(|turn| self.query.moves.allows(turn.move_count())))
    }

    /// A mate, from the quickest source.
    fn any_mate(&mut self, position: &Position) -> Result<Option<Turn>, Halt> {
        if self.mateless.contains(position) {
            return Ok(None);
        }
        if self.proposer != Proposer::Shared {
            let mate = self.mate(position)?;
            self.mateless
                .extend((mate.is_none() && self.proposer == Proposer::Listing).then(|| position.clone()));
            return Ok(mate);
        }
        self.calls += 1;
        let session = self.mates.remove(&position.mover());
        let session = session.unwrap_or_else(|| {
            Session::anywhere(position, self.query.moves.cap(), Turns::Mating, &|| self.open())
        });
        self.mates.entry(position.mover()).or_insert(session).turn(position, &[])
    }

    /// A turn that drops none of the mover's pieces.
    pub(super) fn any_turn(&mut self, position: &Position) -> Result<Option<Successor>, Halt> {
        // A push with no move needs no solver, and makes the most general pattern.
        let harmless = |push: &(_, crate::game::Played)| push.1.winner() != Some(position.mover().other());
        if let Some((push, played)) = position.legal_pushes().find(harmless) {
            return Ok(Some((Turn::new(Vec::new(), push), played.position)));
        }
        // On a large board, a move near a king nearly always does, and its formula is far smaller.
        if self.proposer == Proposer::Local {
            let moves = self.query.moves.cap().min(1);
            let near = focus::near_kings(position);
            if let Some(turn) =
                Session::within(position, moves, &near, &|| self.open()).turn(position, &[])?
            {
                return self.played(position, turn).map(Some);
            }
        }
        match self.propose(position, Deny::Nothing, &[])?.pop() {
            None => self.any_mate(position)?.map(|turn| self.played(position, turn)).transpose(),
            found => Ok(found),
        }
    }

    /// For a mover with no mate: some turns that leave the opponent none, and lead to none of the `known`
    /// positions. An empty list means that there are none.
    pub(super) fn safe_turns(
        &mut self,
        position: &Position,
        known: &[&Position],
    ) -> Result<Vec<Successor>, Halt> {
        let is_shared = self.proposer == Proposer::Shared;
        // The more turns a position has already, the likelier that the killers came from it.
        let from_killers = if is_shared && known.len() < MOST_KNOWN_FOR_KILLERS {
            self.try_killers(position, known)?
        } else {
            Vec::new()
        };
        if !from_killers.is_empty() {
            return Ok(from_killers);
        }
        let found = self.propose(position, Deny::Mate, known)?;
        found.iter().filter(|_| is_shared).for_each(|found| self.add_killer(position, &found.0));
        Ok(found)
    }

    /// For a mover with no mate: a turn that leaves the opponent stuck.
    pub(super) fn trapping_turn(&mut self, position: &Position) -> Result<Option<Successor>, Halt> {
        Ok(self.propose(position, Deny::AnyTurn, &[])?.pop())
    }

    /// For a mover with no mate: a safe turn that may win in 2, and leads to none of the `known` positions. If there
    /// is none, no other turn wins in 2. It needs [`Proposer::Shared`].
    pub(super) fn forcing_turn(
        &mut self,
        position: &Position,
        known: &[&Position],
    ) -> Result<Option<Successor>, Halt> {
        debug_assert_eq!(self.proposer, Proposer::Shared);
        Ok(self.propose(position, Deny::Escape, known)?.pop())
    }

    /// The same for a win by a mate alone: a turn that leaves the opponent no mate and no safe turn.
    pub(super) fn mating_net(&mut self, position: &Position) -> Result<Option<Successor>, Halt> {
        debug_assert_eq!(self.proposer, Proposer::Shared);
        Ok(self.propose(position, Deny::SafeTurn, &[])?.pop())
    }

    fn played(&self, position: &Position, turn: Turn) -> Result<Successor, Halt> {
        match position.play_within(&turn, self.query.moves) {
            Ok(played) => Ok((turn, played.position)),
            Err(fault) => {
                Err(Error::Rejected(format!("the solver's turn {turn} was rejected: {fault}")).into())
            }
        }
    }

    /// The loop of proposing and refuting. It gives turns that deny what is asked, and none only if there are none.
    fn propose(
        &mut self,
        position: &Position,
        deny: Deny,
        known: &[&Position],
    ) -> Result<Vec<Successor>, Halt> {
        if self.proposer == Proposer::Listing {
            return self.list(position, deny, known);
        }
        self.forget_escapes(position.mover(), deny);
        loop {
            self.calls += 1;
            let turn = self.session(position, deny)?.turn(position, known)?;
            let Some(turn) = turn else { return Ok(Vec::new()) };
            let found = self.played(position, turn)?;
            if !self.refutes(&found.1, deny)? {
                return Ok(vec![found]);
            }
        }
    }

    fn session(&mut self, position: &Position, deny: Deny) -> Result<&mut Session, Halt> {
        let side = position.mover();
        let moves = self.query.moves.cap();
        if !self.sessions.get(&(side, deny)).is_some_and(|session| session.serves(position)) {
            let patterns = |deny| self.patterns.get(&(side, deny)).map_or(&[][..], Vec::as_slice);
            let mut session = match self.proposer {
                Proposer::Shared => Session::anywhere(position, moves, Turns::Quiet, &|| self.open()),
                _ => Session::at(position, moves, patterns(deny), &|| self.open(), self.budget)?,
            };
            let threats = if Deny::BEYOND_MATE.contains(&deny) { patterns(Deny::Mate) } else { &[] };
            threats.iter().chain(patterns(deny)).for_each(|pattern| session.avoid(pattern));
            self.sessions.insert((side, deny), session);
        }
        Ok(self.sessions.get_mut(&(side, deny)).expect("the session has just been made"))
    }
}
