//! Answers questions about single turns with a solver, and learns from each bad proposal.
//!
//! The solver proposes a turn. If the opponent can then mate, it learns "something that this mate uses
//! differs", and is asked again. Such a threat holds in every position, so a few serve a whole game. Turns that
//! leave the opponent stuck are found the same way, with any reply at all in place of a mate.

use std::sync::Arc;
use std::sync::atomic::AtomicU64;

use rustc_hash::FxHashMap;

use super::SolveQuery;
use crate::backend::{SatSolver, Solver, microlp, with_dump};
use crate::encode::cnf::Lit;
use crate::encode::turn::{self, TurnCnf};
use crate::engine::Engine;
use crate::engine::mate::{ilp, sat};
use crate::game::{Arrangements, Board, MateProgress, MoveLimit, Position, Turn};
use crate::runtime::{Budget, Error, Halt};

/// The most moves that the formula spells out. Beyond it the plain rules list the arrangements, and the formula
/// is only their push.
const MOST_ENCODED_MOVES: u32 = 12;

/// A rough figure for a solver's memory, for each variable with its clauses.
const VARIABLE_BYTES: u64 = 500;

/// A turn and its result.
pub(super) type Found = (Turn, Position);

/// What a proposed turn must leave the opponent without.
#[derive(Clone, Copy)]
enum Deny {
    Mate,
    AnyTurn,
}

struct Session {
    solver: Box<dyn Solver>,
    encoding: TurnCnf,
    /// Switch on the lessons for each kind of [`Deny`].
    guards: [Lit; 2],
    /// For a position whose turns are being listed: the switch of the clauses that block the first so many.
    blocked: FxHashMap<Position, (Lit, usize)>,
}

pub(super) struct Oracle<'a> {
    board: &'a Board,
    query: &'a SolveQuery,
    engine: Engine,
    budget: &'a Budget,
    /// Made when first needed, and again when it holds too many blocking clauses.
    session: Option<Session>,
    lessons: Vec<Vec<Lit>>,
    dumped: Arc<AtomicU64>,
    /// Questions put to solvers so far.
    pub(super) calls: u64,
}

impl<'a> Oracle<'a> {
    pub(super) fn new(
        board: &'a Board,
        query: &'a SolveQuery,
        engine: Engine,
        budget: &'a Budget,
    ) -> Result<Self, Error> {
        if let Some(folder) = &query.dump {
            std::fs::create_dir_all(folder).map_err(Error::io("make the folder", folder))?;
        }
        Ok(Self {
            board,
            query,
            engine,
            budget,
            session: None,
            lessons: Vec::new(),
            dumped: Arc::default(),
            calls: 0,
        })
    }

    fn open(&self) -> Box<dyn Solver> {
        match (self.engine, &self.query.dump) {
            (Engine::Ilp, _) => microlp::as_sat_solver(self.budget),
            (_, Some(folder)) => with_dump(self.query.solver.open(self.budget), folder, &self.dumped),
            (_, None) => self.query.solver.open(self.budget),
        }
    }

    /// The moves that the formula spells out, and those left to the plain rules.
    fn moves(&self) -> (u32, MoveLimit) {
        let moves = self.query.moves;
        if moves.cap() <= MOST_ENCODED_MOVES { (moves.cap(), MoveLimit::AtMost(0)) } else { (0, moves) }
    }

    fn session(&mut self) -> Result<&mut Session, Halt> {
        let restarts = self.engine == Engine::Ilp || matches!(self.query.solver, SatSolver::External(_));
        let most_blocked = if restarts || self.query.dump.is_some() { 4 } else { 400 };
        if let Some(session) = self.session.take().filter(|session| session.blocked.len() <= most_blocked) {
            return Ok(self.session.insert(session));
        }
        let (moves, mut solver) = (self.moves().0, self.open());
        let variables = self.board.area() as u64 * u64::from(moves + 1) * turn::VARIABLES_PER_SQUARE;
        self.budget.reserve(variables * VARIABLE_BYTES)?;
        let encoding = TurnCnf::new(self.board, moves, &mut *solver);
        let guards = [(); 2].map(|()| solver.fresh(format_args!("guard")));
        self.lessons.iter().for_each(|lesson| solver.clause(lesson));
        Ok(self.session.insert(Session { solver, encoding, guards, blocked: FxHashMap::default() }))
    }

    /// A mate with the fewest moves, which makes the most general threat.
    pub(super) fn mate(&mut self, position: &Position) -> Result<Option<Turn>, Halt> {
        self.calls += 1;
        let progress = MateProgress::new(self.query.moves, true);
        match self.engine {
            Engine::Ilp => ilp::settle(position, &progress, self.budget)?,
            _ => sat::settle(position, &progress, &|| self.open(), self.budget)?,
        }
        Ok(progress.known().best.filter(|turn| self.query.moves.allows(turn.move_count())))
    }

    /// A turn that drops none of the mover's pieces.
    pub(super) fn any_turn(&mut self, position: &Position) -> Result<Option<Found>, Halt> {
        // A push with no move needs no solver, and makes the most general lesson.
        let harmless = |push: &(_, crate::game::Played)| push.1.winner() != Some(position.mover().other());
        match position.legal_pushes().into_iter().find(harmless) {
            Some((push, played)) => Ok(Some((Turn::new(Vec::new(), push), played.position))),
            None => self.propose(position, None, &[]),
        }
    }

    /// For a mover with no mate: a turn that leaves the opponent none, and leads to none of the `known` positions.
    pub(super) fn safe_turn(
        &mut self,
        position: &Position,
        known: &[&Position],
    ) -> Result<Option<Found>, Halt> {
        self.propose(position, Some(Deny::Mate), known)
    }

    /// For a mover with no mate: a turn that leaves the opponent stuck.
    pub(super) fn trapping_turn(&mut self, position: &Position) -> Result<Option<Found>, Halt> {
        self.propose(position, Some(Deny::AnyTurn), &[])
    }

    fn propose(
        &mut self,
        position: &Position,
        deny: Option<Deny>,
        known: &[&Position],
    ) -> Result<Option<Found>, Halt> {
        for (base, first_moves) in Arrangements::new(position, self.moves().1) {
            while let Some(rest) = self.ask(&base, deny, position, known)? {
                let turn = Turn::new([&first_moves[..], rest.moves()].concat(), rest.push());
                let rejected =
                    |fault| Error::Rejected(format!("the solver's turn {turn} was rejected: {fault}"));
                let next = position.play_within(&turn, self.query.moves).map_err(rejected)?.position;
                let reply = match deny {
                    None => None,
                    Some(Deny::Mate) => self.mate(&next)?,
                    Some(Deny::AnyTurn) => self.any_turn(&next)?.map(|found| found.0),
                };
                let Some((deny, reply)) = deny.zip(reply) else { return Ok(Some((turn, next))) };
                self.learn(deny, &next, &reply)?;
            }
        }
        Ok(None)
    }

    fn ask(
        &mut self,
        base: &Position,
        deny: Option<Deny>,
        owner: &Position,
        known: &[&Position],
    ) -> Result<Option<Turn>, Halt> {
        self.calls += 1;
        let Session { solver, encoding, guards, blocked } = self.session()?;
        let mut assumptions = encoding.starting_in(base);
        assumptions.extend(deny.into_iter().flat_map(|deny| [guards[deny as usize], !encoding.wins()]));
        if !known.is_empty() {
            let (switch, count) =
                blocked.entry(owner.clone()).or_insert_with(|| (solver.fresh(format_args!("switch")), 0));
            for next in &known[std::mem::replace(count, known.len())..] {
                solver.clause(&[encoding.avoiding(next), vec![!*switch]].concat());
            }
            assumptions.push(*switch);
        }
        Ok(solver.solve(&assumptions)?.map(|model| encoding.turn(&model)).transpose()?)
    }

    fn learn(&mut self, deny: Deny, next: &Position, reply: &Turn) -> Result<(), Halt> {
        let Session { solver, encoding, guards, .. } = self.session()?;
        let illegal = || Error::Rejected(format!("the solver's reply {reply} is illegal"));
        let lesson =
            [encoding.preventing(next, reply).ok_or_else(illegal)?, vec![!guards[deny as usize]]].concat();
        solver.clause(&lesson);
        self.lessons.push(lesson);
        Ok(())
    }
}
