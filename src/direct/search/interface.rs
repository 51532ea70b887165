//! The game search as the rest of the crate sees it: questions about any position of one board.
//!
//! [`GameSearch`] picks the size of bitboard and hides it. Each question first looks for a mate in this turn,
//! because the methods behind it all assume that the mover has none. An open question, such as the value of a
//! position, then goes to `control.rs`. One that names its depth and suits a single method goes straight to
//! that method.

use std::sync::Arc;

use super::control::{Controller, Goal, Question};
use super::game::Game;
use super::graph::{GraphResult, turn_that_holds_out};
use super::parallel::Worker;
use super::tactics::mates::mate;
use super::tactics::{self, AnyMoves, Tactics};
use super::transposition::Winner;
use super::tuning::TACTICS_MEMORY_PART;
use super::width::Width;
use super::workspace::Workspace;
use super::zones::{Claim, Query, ZoneProof};
use crate::direct::bits::{Bits, Wide};
use crate::direct::layout::bits_needed;
use crate::direct::state::BitTurn;
use crate::game::{Board, GameProgress, MoveLimit, Position, Solution, Turn, Value};
use crate::runtime::{Budget, Meter, Stop};

/// Answers questions about the positions of one board, and keeps what it learns for the next question.
///
/// Depths count the winner's turns, as in [`Value`]. If a question runs out of budget, what it has proved is
/// kept. A question with a great depth or none recurses deeply, and must be asked on a thread from
/// [`crate::runtime::stack`].
pub(crate) struct GameSearch(Box<dyn Questions + Send>);

/// A turn that wins, and a depth within which it does. That need not be the least.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct WinningTurn {
    pub(crate) turn: Turn,
    pub(crate) depth: u32,
}

impl GameSearch {
    /// A search with empty tables. The budget is used only to choose their sizes.
    pub(crate) fn new(board: &Board, moves: MoveLimit, budget: &Budget) -> Self {
        fn sized<B: Bits>(
            game: Arc<Game<B>>,
            tactics: impl FnOnce(&Arc<Game<B>>, u64) -> Box<dyn Tactics<B>>,
            budget: &Budget,
        ) -> GameSearch {
            let tactics =
                tactics(&game, budget.memory_bytes() / TACTICS_MEMORY_PART / budget.threads().get() as u64);
            GameSearch(Box::new(Workspace::new(&game, tactics, budget.memory_bytes())))
        }
        match bits_needed(board) {
            ..=64 => sized::<u64>(Game::new(board, moves), tactics::for_word, budget),
            65..=128 => sized::<u128>(Game::new(board, moves), tactics::for_word, budget),
            _ => sized::<Wide>(
                Game::new(board, moves),
                |game, bytes| Box::new(AnyMoves::new(game, bytes)),
                budget,
            ),
        }
    }

    /// A search that takes none of the shortcuts for two moves a turn, so that those can be checked against
    /// it.
    pub(crate) fn without_shortcuts(board: &Board, moves: MoveLimit, bytes: u64) -> Self {
        fn sized<B: Bits>(game: Arc<Game<B>>, bytes: u64) -> GameSearch {
            GameSearch(Box::new(Workspace::new(&game, Box::new(AnyMoves::new(&game, bytes)), bytes)))
        }
        match bits_needed(board) {
            ..=128 => sized::<u128>(Game::new(board, moves), bytes),
            _ => sized::<Wide>(Game::new(board, moves), bytes),
        }
    }

    /// A search for another thread, which shares this one's transposition table.
    pub(crate) fn fork(&self) -> Self {
        self.0.fork()
    }

    /// Whether the mover wins within `depth`. It uses one thread, and suits many shallow questions.
    pub(crate) fn wins(&mut self, position: &Position, depth: u32, budget: &Budget) -> Result<bool, Stop> {
        self.0.decides(position, Winner::Mover, depth, budget)
    }

    /// Whether the mover loses within `depth`. Like [`Self::wins`], it uses one thread.
    pub(crate) fn loses(&mut self, position: &Position, depth: u32, budget: &Budget) -> Result<bool, Stop> {
        self.0.decides(position, Winner::Opponent, depth, budget)
    }

    /// A turn after which the opponent can never force a win. Repeated calls keep the game among as few
    /// positions as they can, which keeps the certificate of a draw small.
    pub(crate) fn lasting_turn(
        &mut self,
        position: &Position,
        budget: &Budget,
    ) -> Result<Option<Turn>, Stop> {
        self.0.lasting_turn(position, budget)
    }

    /// A turn that pushes an enemy piece off.
    pub(crate) fn mate(&mut self, position: &Position, budget: &Budget) -> Result<Option<Turn>, Stop> {
        self.0.mate(position, budget)
    }

    /// A turn that wins within `depth`, or at any depth if there is no limit. If it wins within d, then after
    /// it and any reply, this function finds a turn that wins within d - 1.
    pub(crate) fn winning_turn(
        &mut self,
        position: &Position,
        depth: Option<u32>,
        budget: &Budget,
    ) -> Result<Option<WinningTurn>, Stop> {
        self.0.winning_turn(position, depth, budget)
    }

    /// A turn after which the opponent does not win within `depth`. It is a mate if there is one.
    pub(crate) fn holding_turn(
        &mut self,
        position: &Position,
        depth: u32,
        budget: &Budget,
    ) -> Result<Option<Turn>, Stop> {
        self.0.holding_turn(position, depth, budget)
    }

    /// The value of a position. A win or loss has its least depth only if `depth` gives a limit.
    pub(crate) fn value(
        &mut self,
        position: &Position,
        depth: Option<u32>,
        budget: &Budget,
    ) -> Result<Value, Stop> {
        Ok(self.0.solve(position, depth, &GameProgress::default(), false, budget)?.value)
    }

    /// The proof of a win or loss within its depth, if the search over zones has found one so far.
    pub(crate) fn known_zone_proof(&mut self, position: &Position, value: Value) -> Option<ZoneProof> {
        self.0.known_zone_proof(position, Query::about(value)?)
    }

    /// The same, after running the search over zones once to look for the proof.
    pub(crate) fn find_zone_proof(
        &mut self,
        position: &Position,
        value: Value,
        budget: &Budget,
    ) -> Result<Option<ZoneProof>, Stop> {
        Query::about(value).map_or(Ok(()), |query| self.0.search_zones(position, query, budget))?;
        Ok(self.known_zone_proof(position, value))
    }

    /// The value, with a line that shows a win or loss.
    pub(crate) fn solve(
        &mut self,
        position: &Position,
        depth: Option<u32>,
        progress: &GameProgress,
        budget: &Budget,
    ) -> Result<Solution, Stop> {
        self.0.solve(position, depth, progress, true, budget)
    }
}

/// The questions of [`GameSearch`] as a trait object, which hides the size of the bitboards.
trait Questions {
    fn fork(&self) -> GameSearch;
    fn mate(&mut self, position: &Position, budget: &Budget) -> Result<Option<Turn>, Stop>;
    fn decides(
        &mut self,
        position: &Position,
        winner: Winner,
        depth: u32,
        budget: &Budget,
    ) -> Result<bool, Stop>;
    fn winning_turn(
        &mut self,
        position: &Position,
        depth: Option<u32>,
        budget: &Budget,
    ) -> Result<Option<WinningTurn>, Stop>;
    fn holding_turn(
        &mut self,
        position: &Position,
        depth: u32,
        budget: &Budget,
    ) -> Result<Option<Turn>, Stop>;
    fn lasting_turn(&mut self, position: &Position, budget: &Budget) -> Result<Option<Turn>, Stop>;
    fn search_zones(&mut self, position: &Position, query: Query, budget: &Budget) -> Result<(), Stop>;
    fn known_zone_proof(&mut self, position: &Position, query: Query) -> Option<ZoneProof>;
    fn solve(
        &mut self,
        position: &Position,
        depth: Option<u32>,
        progress: &GameProgress,
        with_line: bool,
        budget: &Budget,
    ) -> Result<Solution, Stop>;
}

impl<B: Bits> Workspace<B> {
    fn turn(&self, turn: &BitTurn) -> Turn {
        turn.to_turn(&self.searcher.game.layout)
    }

    /// The claim and turn of a stored lemma that answers the query. It does not search, and it does not even
    /// look if play on this board is mostly not forced.
    fn recall(&mut self, position: &Position, query: Query) -> Option<(Claim, Turn)> {
        self.zones.as_ref().filter(|zones| zones.finds_play_forced())?;
        let (zones, state) = self.zones(position);
        let lemma = zones.recall(&state, query)?;
        Some((lemma.claim, self.turn(&lemma.turn?)))
    }
}

impl<B: Bits> Questions for Workspace<B> {
    fn fork(&self) -> GameSearch {
        GameSearch(Box::new(self.fork()))
    }

    fn mate(&mut self, position: &Position, budget: &Budget) -> Result<Option<Turn>, Stop> {
        let game = &self.searcher.game;
        Ok(mate(game, &game.state(position), &mut Meter::new(budget))?.map(|turn| self.turn(&turn)))
    }

    fn decides(
        &mut self,
        position: &Position,
        winner: Winner,
        depth: u32,
        budget: &Budget,
    ) -> Result<bool, Stop> {
        budget.check()?;
        let state = self.searcher.game.state(position);
        let meter = &mut Meter::new(budget);
        if self.searcher.tactics.mates(&state, meter)? {
            return Ok(winner == Winner::Mover && depth > 0);
        }
        self.searcher.thread_pool().set_threads(1);
        Ok(self.searcher.prove(&state, winner, depth, Width::FULL, meter)?.is_some())
    }

    fn winning_turn(
        &mut self,
        position: &Position,
        depth: Option<u32>,
        budget: &Budget,
    ) -> Result<Option<WinningTurn>, Stop> {
        if depth == Some(0) {
            return Ok(None);
        }
        if let Some((Claim::Wins(depth), turn)) =
            self.recall(position, depth.map_or(Query::Winner, Query::WinsWithin))
        {
            return Ok(Some(WinningTurn { turn, depth }));
        }
        if let Some(turn) = self.mate(position, budget)? {
            return Ok(Some(WinningTurn { turn, depth: 1 }));
        }
        self.searcher.thread_pool().set_threads(budget.threads().get());
        let progress = GameProgress::default();
        let mut meter = Meter::new(budget);
        let mut question = Question::new(depth, &progress);
        question.exclude(Winner::Opponent);
        let mut controller = Controller::new(self, position, question, &mut meter);
        let Some(Value::Win(depth)) = controller.run(Goal::AnyWin)? else { return Ok(None) };
        let (turn, depth) = controller.winning_turn(depth)?;
        Ok(Some(WinningTurn { turn: self.turn(&turn), depth }))
    }

    fn holding_turn(
        &mut self,
        position: &Position,
        depth: u32,
        budget: &Budget,
    ) -> Result<Option<Turn>, Stop> {
        if let Some(turn) = self.mate(position, budget)? {
            return Ok(Some(turn));
        }
        if let Some((_, turn)) = self.recall(position, Query::LosesWithin(depth)) {
            return Ok(Some(turn));
        }
        self.searcher.thread_pool().set_threads(budget.threads().get());
        let state = self.searcher.game.state(position);
        let meter = &mut Meter::new(budget);
        let turn = match depth {
            0 => self.searcher.any_turn(&state, meter)?,
            _ => self.searcher.defend(&state, depth, Width::FULL, meter)?.ok(),
        };
        Ok(turn.map(|turn| self.turn(&turn)))
    }

    fn lasting_turn(&mut self, position: &Position, budget: &Budget) -> Result<Option<Turn>, Stop> {
        if let Some(turn) = self.mate(position, budget)? {
            return Ok(Some(turn));
        }
        let state = self.searcher.game.state(position);
        let meter = &mut Meter::new(budget);
        let most_bytes = self.graph_bytes();
        let graph = &mut self.graphs[Self::graph_for(position, Winner::Opponent)];
        let turn = match graph.explore(&mut self.searcher, &state, Winner::Opponent, most_bytes, meter)? {
            GraphResult::Never => turn_that_holds_out(graph, &mut self.searcher, &state, meter)?,
            GraphResult::WinWithin(_) => None,
            GraphResult::TooLarge => return Err(Stop::Memory),
        };
        Ok(turn.map(|turn| self.turn(&turn)))
    }

    fn search_zones(&mut self, position: &Position, query: Query, budget: &Budget) -> Result<(), Stop> {
        let (zones, state) = self.zones(position);
        zones.search(&state, query, &mut Meter::new(budget)).map(drop)
    }

    fn known_zone_proof(&mut self, position: &Position, query: Query) -> Option<ZoneProof> {
        self.zones.as_ref()?;
        let (zones, state) = self.zones(position);
        let lemma = zones.recall(&state, query)?;
        let winner = match (query, lemma.claim) {
            (Query::WinsWithin(_), Claim::Wins(_)) => position.mover(),
            (Query::LosesWithin(_), Claim::Loses(_)) => position.mover().other(),
            _ => return None,
        };
        ZoneProof::new(zones, &lemma, winner)
    }

    fn solve(
        &mut self,
        position: &Position,
        depth: Option<u32>,
        progress: &GameProgress,
        with_line: bool,
        budget: &Budget,
    ) -> Result<Solution, Stop> {
        if let Some(turn) = self.mate(position, budget)? {
            let mate = Solution { value: Value::Win(1), line: vec![turn] };
            return Ok(if depth == Some(0) { Solution::no_winner(depth) } else { mate });
        }
        self.searcher.thread_pool().set_threads(budget.threads().get());
        let mut meter = Meter::new(budget);
        let mut controller = Controller::new(self, position, Question::new(depth, progress), &mut meter);
        let goal = if depth.is_some() { Goal::LeastDepth } else { Goal::AnyWin };
        let Some(value) = controller.run(goal)? else { return Ok(Solution::no_winner(depth)) };
        let line = if with_line { controller.line(value)? } else { Vec::new() };
        Ok(Solution { value, line: line.iter().map(|turn| self.turn(turn)).collect() })
    }
}
