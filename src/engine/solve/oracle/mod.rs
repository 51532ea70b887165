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

mod key;
mod learn;
mod listing;
mod local;
mod mates;
pub(crate) mod probe;
mod proposer;
mod session;
#[cfg(test)]
mod tests;

use std::rc::Rc;
use std::sync::Arc;
use std::sync::atomic::AtomicU64;

use rustc_hash::{FxHashMap, FxHashSet};

pub(super) use self::key::{Key, Keyed, Successor};
use self::local::LocalTurns;
use self::mates::Mates;
pub(super) use self::proposer::Proposer;
use self::session::Session;
use super::SolveQuery;
use crate::backend::{Solver, microlp, with_dump};
use crate::encode::pattern_set::PatternSet;
use crate::encode::turn::Turns;
use crate::engine::Engine;
use crate::engine::mate::ilp;
use crate::game::{Board, Colour, Played, Turn};
use crate::runtime::{Budget, Error, Halt};

/// Killer turns are not tried in a position that has this many turns already.
const MOST_KNOWN_FOR_KILLERS: usize = 32;

/// A position with this many safe turns has many more, and the plain rules list those sooner than the shared solver.
const LEAST_KNOWN_FOR_LISTING: usize = 4;

/// Some more turns of a position.
#[derive(Default)]
pub(super) struct Batch {
    pub(super) turns: Vec<Successor>,
    /// Whether there are no others, besides those that were known.
    pub(super) is_complete: bool,
}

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
    /// For each side that proposes, and each thing that it must deny: the shared solver, or the turns of local ones.
    sessions: FxHashMap<(Colour, Deny), Session>,
    local: FxHashMap<(Colour, Deny), LocalTurns>,
    /// What has been learned for each of those: the positions in which the opponent has the denied reply.
    patterns: FxHashMap<(Colour, Deny), PatternSet>,
    mates: Mates,
    /// The positions that are known to have no mate.
    mateless: FxHashSet<Key>,
    /// For each side, turns that were safe in other positions. The one that was last of use comes first.
    killers: FxHashMap<Colour, Vec<Rc<Turn>>>,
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
        Ok(Self {
            query,
            engine,
            proposer,
            budget,
            sessions: FxHashMap::default(),
            local: FxHashMap::default(),
            patterns: FxHashMap::default(),
            mates: Mates::new(board),
            mateless: FxHashSet::default(),
            killers: FxHashMap::default(),
            dumped: Arc::default(),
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

    /// A turn that drops none of the mover's pieces.
    pub(super) fn any_turn(&mut self, from: &Keyed) -> Result<Option<Turn>, Halt> {
        // A push with no move needs no solver, and makes the most general pattern.
        let is_harmless = |played: &Played| played.winner() != Some(from.position.mover().other());
        for pushed in from.position.pushes_within(self.budget) {
            let (push, played) = pushed?;
            if is_harmless(&played) {
                return Ok(Some(Turn::new(Vec::new(), push)));
            }
        }
        if self.proposer == Proposer::Local
            && self.query.moves.allows(1)
            && let Some(turn) = local::walk_and_push(&from.position)
        {
            return Ok(Some(turn));
        }
        match self.propose(from, Deny::Nothing, &[])?.turns.pop() {
            Some((turn, _)) => Ok(Some(Rc::unwrap_or_clone(turn))),
            None => self.mate(&from.position),
        }
    }

    /// For a mover with no mate: some turns that leave the opponent none, with other results than the `known` ones.
    pub(super) fn safe_turns(&mut self, from: &Keyed, known: &[Successor]) -> Result<Batch, Halt> {
        if self.proposer == Proposer::Local {
            return self.propose(from, Deny::Mate, known);
        }
        // The more turns a position has already, the likelier that the killers came from it.
        if known.len() < MOST_KNOWN_FOR_KILLERS {
            let turns = self.try_killers(from, known)?;
            if !turns.is_empty() {
                return Ok(Batch { turns, is_complete: false });
            }
        }
        let batch = match self.proposer == Proposer::Shared && known.len() >= LEAST_KNOWN_FOR_LISTING {
            true => self.list(from, Deny::Mate, known)?,
            false => self.propose(from, Deny::Mate, known)?,
        };
        batch.turns.first().iter().for_each(|found| self.add_killer(from, &found.0));
        Ok(batch)
    }

    /// For a mover with no mate: a turn that leaves the opponent stuck.
    pub(super) fn trapping_turn(&mut self, from: &Keyed) -> Result<Option<Successor>, Halt> {
        Ok(self.propose(from, Deny::AnyTurn, &[])?.turns.pop())
    }

    /// For a mover with no mate: a safe turn that may win in 2, with another result than the `known` ones. If there
    /// is none, no other turn wins in 2. It needs [`Proposer::Shared`].
    pub(super) fn forcing_turn(
        &mut self,
        from: &Keyed,
        known: &[Successor],
    ) -> Result<Option<Successor>, Halt> {
        debug_assert_eq!(self.proposer, Proposer::Shared);
        Ok(self.propose(from, Deny::Escape, known)?.turns.pop())
    }

    /// The same for a win by a mate alone: a turn that leaves the opponent no mate and no safe turn. It does not suit
    /// [`Proposer::Local`].
    pub(super) fn mating_net(&mut self, from: &Keyed) -> Result<Option<Successor>, Halt> {
        debug_assert_ne!(self.proposer, Proposer::Local);
        Ok(self.propose(from, Deny::SafeTurn, &[])?.turns.pop())
    }

    /// Turns that deny what is asked. The batch is complete if it is empty.
    fn propose(&mut self, from: &Keyed, deny: Deny, known: &[Successor]) -> Result<Batch, Halt> {
        match self.proposer {
            Proposer::Shared => self.propose_by_session(from, deny, known),
            Proposer::Local => self.propose_locally(from, deny, known),
            Proposer::Listing => self.list(from, deny, known),
        }
    }

    /// The loop of proposing and refuting.
    fn propose_by_session(&mut self, from: &Keyed, deny: Deny, known: &[Successor]) -> Result<Batch, Halt> {
        self.forget_escapes(from.position.mover(), deny);
        loop {
            self.calls += 1;
            let Some(turn) = self.session(from, deny).turn(from, known)? else {
                return Ok(Batch { turns: Vec::new(), is_complete: true });
            };
            let next = from.after(&turn)?;
            if !self.refutes(&next, deny)? {
                return Ok(Batch { turns: vec![(Rc::new(turn), next.key)], is_complete: false });
            }
        }
    }

    fn session(&mut self, from: &Keyed, deny: Deny) -> &mut Session {
        let side = from.position.mover();
        if self.sessions.get(&(side, deny)).is_none_or(Session::is_worn) {
            let patterns = |deny| self.patterns.get(&(side, deny)).map_or(&[][..], PatternSet::all);
            let mut session = Session::new(&from.position, self.query.moves.cap(), Turns::Quiet, self.open());
            let threats = if Deny::BEYOND_MATE.contains(&deny) { patterns(Deny::Mate) } else { &[] };
            threats.iter().chain(patterns(deny)).for_each(|pattern| session.avoid(pattern));
            self.sessions.insert((side, deny), session);
        }
        self.sessions.get_mut(&(side, deny)).expect("the session has just been made")
    }
}
