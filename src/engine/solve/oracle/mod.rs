//! Answers questions about single turns with a solver, by counterexample-guided abstraction refinement.
//!
//! The solver proposes a turn. If the opponent then has a reply that the turn was meant to deny, the oracle learns
//! the pattern of all the positions in which that reply works, and asks for a turn that avoids it. A pattern holds
//! for the whole game, so a few serve many positions.

mod session;
#[cfg(test)]
mod tests;

use std::sync::Arc;
use std::sync::atomic::AtomicU64;

use rustc_hash::{FxHashMap, FxHashSet};

use self::session::Session;
use super::SolveQuery;
use crate::backend::{SatSolver, Solver, microlp, with_dump};
use crate::encode::focus;
use crate::encode::pattern::Pattern;
use crate::encode::turn::Turns;
use crate::engine::Engine;
use crate::engine::mate::{ilp, sat};
use crate::game::{Arrangements, Board, Colour, MateProgress, Position, Turn};
use crate::runtime::{Budget, Error, Halt};

/// The most moves that the formula of a turn spells out.
const MOST_ENCODED_MOVES: u32 = 12;

/// Up to this many squares and moves, one formula for all positions is quicker than a smaller one for each.
const MOST_SHARED: (usize, u32) = (100, 3);

/// Up to this many sequences of moves, listing them is far quicker than an integer program.
const MOST_LISTED: f64 = 1e6;

/// Old escapes seldom fit again, and slow the solver, so it starts afresh after this many.
const MOST_ESCAPES: usize = 2000;

/// A turn and its result.
pub(super) type Found = (Turn, Position);

/// Where the turns to try come from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Proposer {
    /// One incremental solver for all positions, which also explains its failures.
    Shared,
    /// A new solver for each position.
    Local,
    /// The plain rules. The solver only looks for mates.
    Listing,
}

impl Proposer {
    pub(super) fn suiting(board: &Board, query: &SolveQuery, engine: Engine) -> Self {
        let moves = query.moves.cap();
        // Pieces times holes is at most this for each move.
        let sequences = (board.area() as f64 / 2.0).powf(2.0 * f64::from(moves));
        let is_incremental = engine == Engine::Sat && query.solver == SatSolver::Varisat;
        if moves > MOST_ENCODED_MOVES || (engine == Engine::Ilp && sequences <= MOST_LISTED) {
            Self::Listing
        } else if is_incremental && board.area() <= MOST_SHARED.0 && moves <= MOST_SHARED.1 {
            Self::Shared
        } else {
            Self::Local
        }
    }
}

/// What a proposed turn must leave the opponent without.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Deny {
    Nothing,
    Mate,
    /// A mate, or a turn that allows neither a mate nor a trap.
    Escape,
    AnyTurn,
}

pub(super) struct Oracle<'a> {
    query: &'a SolveQuery,
    engine: Engine,
    pub(super) proposer: Proposer,
    budget: &'a Budget,
    /// For each side that proposes, and what it must deny.
    sessions: FxHashMap<(Colour, Deny), Session>,
    lessons: FxHashMap<(Colour, Deny), Vec<Pattern>>,
    /// For each side, the shared solver of its mates.
    mates: FxHashMap<Colour, Session>,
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
        let (sessions, lessons, mates, dumped) = Default::default();
        Ok(Self { query, engine, proposer, budget, sessions, lessons, mates, dumped, calls: 0 })
    }

    fn open(&self) -> Box<dyn Solver> {
        let (solver, budget) = (self.query.solver.clone(), self.budget.clone());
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
            Engine::Ilp => ilp::settle_on(position, &progress, &self.query.solver, self.budget)?,
            _ => sat::settle(position, &progress, &|| self.open(), self.budget)?,
        }
        Ok(progress.known().best.filter(|turn| self.query.moves.allows(turn.move_count())))
    }

    /// A mate, from the quickest source.
    fn any_mate(&mut self, position: &Position) -> Result<Option<Turn>, Halt> {
        if self.proposer != Proposer::Shared {
            return self.mate(position);
        }
        self.calls += 1;
        let session = self.mates.remove(&position.mover());
        let session = session.unwrap_or_else(|| {
            Session::anywhere(position, self.query.moves.cap(), Turns::Mating, &|| self.open())
        });
        self.mates.entry(position.mover()).or_insert(session).turn(position, &[])
    }

    /// A turn that drops none of the mover's pieces.
    pub(super) fn any_turn(&mut self, position: &Position) -> Result<Option<Found>, Halt> {
        // A push with no move needs no solver, and makes the most general lesson.
        let harmless = |push: &(_, crate::game::Played)| push.1.winner() != Some(position.mover().other());
        if let Some((push, played)) = position.legal_pushes().into_iter().find(harmless) {
            return Ok(Some((Turn::new(Vec::new(), push), played.position)));
        }
        // On a large board, a move near a king nearly always does, and its formula is far smaller.
        if self.proposer == Proposer::Local {
            let (moves, near) = (self.query.moves.cap().min(1), focus::near_kings(position));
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
    /// positions. If there are none in the list, there are none at all.
    pub(super) fn safe_turns(
        &mut self,
        position: &Position,
        known: &[&Position],
    ) -> Result<Vec<Found>, Halt> {
        self.propose(position, Deny::Mate, known)
    }

    /// For a mover with no mate: a turn that leaves the opponent stuck.
    pub(super) fn trapping_turn(&mut self, position: &Position) -> Result<Option<Found>, Halt> {
        Ok(self.propose(position, Deny::AnyTurn, &[])?.pop())
    }

    /// For a mover with no mate: a safe turn that may win in 2, and leads to none of the `known` positions. If there
    /// is none, no other turn wins in 2. It takes the shared solver.
    pub(super) fn forcing_turn(
        &mut self,
        position: &Position,
        known: &[&Position],
    ) -> Result<Option<Found>, Halt> {
        debug_assert_eq!(self.proposer, Proposer::Shared);
        Ok(self.propose(position, Deny::Escape, known)?.pop())
    }

    fn played(&self, position: &Position, turn: Turn) -> Result<Found, Halt> {
        match position.play_within(&turn, self.query.moves) {
            Ok(played) => Ok((turn, played.position)),
            Err(fault) => {
                Err(Error::Rejected(format!("the solver's turn {turn} was rejected: {fault}")).into())
            }
        }
    }

    fn propose(&mut self, position: &Position, deny: Deny, known: &[&Position]) -> Result<Vec<Found>, Halt> {
        if self.proposer == Proposer::Listing {
            return self.list(position, deny, known);
        }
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

    /// Starts from the first turn every time, so it returns as many as are known, to keep the work linear.
    fn list(&mut self, position: &Position, deny: Deny, known: &[&Position]) -> Result<Vec<Found>, Halt> {
        let (mut seen, mut found): (FxHashSet<Position>, _) =
            (known.iter().copied().cloned().collect(), Vec::new());
        for (arrangement, moves) in Arrangements::new(position, self.query.moves) {
            self.budget.check()?;
            for (push, played) in arrangement.legal_pushes().into_iter().filter(|x| x.1.fallen.is_none()) {
                let next = played.position;
                let lessons = self.lessons.entry((position.mover(), deny)).or_default();
                if let Some(place) = lessons.iter().position(|lesson| lesson.matches(&next)) {
                    // A lesson that fits one turn tends to fit the next.
                    lessons[..=place].rotate_right(1);
                } else if seen.insert(next.clone()) && !self.refutes(&next, deny)? {
                    found.push((Turn::new(moves.clone(), push), next));
                    if found.len() > known.len() {
                        return Ok(found);
                    }
                }
            }
        }
        Ok(found)
    }

    fn session(&mut self, position: &Position, deny: Deny) -> Result<&mut Session, Halt> {
        let (side, moves) = (position.mover(), self.query.moves.cap());
        if !self.sessions.get(&(side, deny)).is_some_and(|session| session.serves(position)) {
            let lessons = |deny| self.lessons.get(&(side, deny)).map_or(&[][..], Vec::as_slice);
            let mut session = match self.proposer {
                Proposer::Shared => Session::anywhere(position, moves, Turns::Quiet, &|| self.open()),
                _ => Session::at(position, moves, lessons(deny), &|| self.open(), self.budget)?,
            };
            let threats = if deny == Deny::Escape { lessons(Deny::Mate) } else { &[] };
            threats.iter().chain(lessons(deny)).for_each(|lesson| session.avoid(lesson));
            self.sessions.insert((side, deny), session);
        }
        Ok(self.sessions.get_mut(&(side, deny)).expect("the session has just been made"))
    }

    /// Whether the opponent, who is to move in `next`, has what they should be denied. If so, it is learned.
    fn refutes(&mut self, next: &Position, deny: Deny) -> Result<bool, Halt> {
        let reply = match deny {
            Deny::Nothing => None,
            Deny::Mate | Deny::Escape => self.any_mate(next)?.map(|mate| (Deny::Mate, mate)),
            Deny::AnyTurn => self.any_turn(next)?.map(|found| (deny, found.0)),
        };
        if let Some((kind, reply)) = reply {
            self.learn(kind, next, reply, &Pattern::default())?;
            return Ok(true);
        }
        if deny != Deny::Escape {
            return Ok(false);
        }
        let Some((escape, last)) = self.safe_turns(next, &[])?.pop() else { return Ok(false) };
        // The last call of the mate solver was the one that found this turn safe.
        let mateless = self.mates[&last.mover()].reason(&last);
        if self.trapping_turn(&last)?.is_some() {
            return Ok(false);
        }
        let trapless = self.sessions[&(last.mover(), Deny::AnyTurn)].reason(&last);
        self.learn(deny, next, escape, &mateless.and(trapless))?;
        Ok(true)
    }

    /// Learns where a reply is legal and leads to a position of `result`.
    fn learn(&mut self, kind: Deny, next: &Position, reply: Turn, result: &Pattern) -> Result<(), Halt> {
        let reply = without_idle_moves(next, reply, result);
        let lesson = Pattern::before(next, &reply, result).filter(|lesson| lesson.matches(next));
        let lesson =
            lesson.ok_or_else(|| Error::Rejected(format!("the solver's reply {reply} is illegal")))?;
        let side = next.mover().other();
        for deny in [kind].into_iter().chain((kind == Deny::Mate).then_some(Deny::Escape)) {
            self.sessions.get_mut(&(side, deny)).into_iter().for_each(|session| session.avoid(&lesson));
        }
        self.lessons.entry((side, kind)).or_default().push(lesson);
        if kind == Deny::Escape && self.lessons[&(side, kind)].len() > MOST_ESCAPES {
            self.lessons.remove(&(side, kind));
            self.sessions.remove(&(side, kind));
        }
        Ok(())
    }
}

/// Drops the moves that the turn does not need for the same winner and a position of `result`.
fn without_idle_moves(position: &Position, mut turn: Turn, result: &Pattern) -> Turn {
    let Ok(winner) = position.play(&turn).map(|played| played.winner()) else { return turn };
    for idle in (0..turn.moves().len()).rev() {
        let shorter = Turn::new([&turn.moves()[..idle], &turn.moves()[idle + 1..]].concat(), turn.push());
        if position.play(&shorter).is_ok_and(|x| x.winner() == winner && result.matches(&x.position)) {
            turn = shorter;
        }
    }
    turn
}
