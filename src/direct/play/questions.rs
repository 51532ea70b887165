//! The game search as other parts of the crate see it: questions about any position of one board.

use super::schedule::solve_in;
use super::table::{Width, Winner};
use super::trap::Traps;
use super::turns::Wanted;
use super::worker::{Game, Worker};
use crate::direct::bits::{Bits, with_bits};
use crate::direct::layout::Layout;
use crate::direct::state::{Play, State};
use crate::game::{Board, GameProgress, MoveLimit, Position, Solution, Turn, Value};
use crate::runtime::{Budget, Stop};

/// Answers questions about the positions of one board, and keeps what it learns for the next question.
///
/// Depths count the winner's turns, as in [`Value`]. A question that runs out of budget loses nothing.
pub(crate) struct GameSearch(Box<dyn Questions + Send>);

/// A turn that wins, and a depth within which it does. That need not be the least.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct WinningTurn {
    pub(crate) turn: Turn,
    pub(crate) depth: u32,
}

impl GameSearch {
    /// The budget only sizes the tables.
    pub(crate) fn new(board: &Board, moves: MoveLimit, budget: &Budget) -> Self {
        fn sized<B: Bits + 'static>(board: &Board, moves: MoveLimit, budget: &Budget) -> GameSearch {
            let game = Game::new(Layout::<B>::new(board), moves, budget);
            GameSearch(Box::new(Tables { game, traps: Traps::new(budget.memory_bytes() / 8) }))
        }
        with_bits!(board, sized(board, moves, budget))
    }

    /// A turn that pushes an enemy piece off, with the fewest moves.
    pub(crate) fn mate(&mut self, position: &Position, budget: &Budget) -> Result<Option<Turn>, Stop> {
        self.0.mate(position, budget)
    }

    /// A turn that wins within `depth`, or at any depth. After it and any reply, the same question with the
    /// depth found less one has an answer.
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

    /// The value: at its least depth if `depth` limits it, and otherwise as first proved.
    pub(crate) fn value(
        &mut self,
        position: &Position,
        depth: Option<u32>,
        budget: &Budget,
    ) -> Result<Value, Stop> {
        Ok(self.solve(position, depth, &GameProgress::default(), budget)?.value)
    }

    /// The value, with a line that shows a win or loss.
    pub(crate) fn solve(
        &mut self,
        position: &Position,
        depth: Option<u32>,
        progress: &GameProgress,
        budget: &Budget,
    ) -> Result<Solution, Stop> {
        self.0.solve(position, depth, progress, budget)
    }
}

/// Hides the size of the bitboards.
trait Questions {
    fn mate(&mut self, position: &Position, budget: &Budget) -> Result<Option<Turn>, Stop>;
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
    fn solve(
        &mut self,
        position: &Position,
        depth: Option<u32>,
        progress: &GameProgress,
        budget: &Budget,
    ) -> Result<Solution, Stop>;
}

struct Tables<B> {
    game: Game<B>,
    traps: Traps,
}

impl<B: Bits> Tables<B> {
    fn ask<T>(
        &mut self,
        position: &Position,
        budget: &Budget,
        question: impl FnOnce(&mut Worker<B>, &State<B>) -> T,
    ) -> T {
        let mut worker = Worker::new(&self.game, budget);
        std::mem::swap(&mut worker.traps, &mut self.traps);
        let answer = question(&mut worker, &State::new(&self.game.layout, position));
        self.traps = worker.traps;
        answer
    }
}

impl<B: Bits> Questions for Tables<B> {
    fn mate(&mut self, position: &Position, budget: &Budget) -> Result<Option<Turn>, Stop> {
        self.ask(position, budget, |worker, state| {
            Ok(worker.mate(state)?.map(|play| play.turn(worker.layout())))
        })
    }

    fn winning_turn(
        &mut self,
        position: &Position,
        depth: Option<u32>,
        budget: &Budget,
    ) -> Result<Option<WinningTurn>, Stop> {
        let Solution { value, line } = self.solve(position, depth, &GameProgress::default(), budget)?;
        let Value::Win(depth) = value else { return Ok(None) };
        Ok(line.into_iter().next().map(|turn| WinningTurn { turn, depth }))
    }

    fn holding_turn(
        &mut self,
        position: &Position,
        depth: u32,
        budget: &Budget,
    ) -> Result<Option<Turn>, Stop> {
        self.ask(position, budget, |worker, state| {
            let play = match worker.mate(state)? {
                Some(mate) => Some(mate),
                None if depth == 0 => worker.any_turn(state)?,
                None => worker.turns(state, Wanted::Safe, |worker, next, slides, push| {
                    Ok(worker
                        .prove(next, Winner::Mover, depth, Width::FULL)?
                        .is_none()
                        .then(|| Play::new(slides, push)))
                })?,
            };
            Ok(play.map(|play| play.turn(worker.layout())))
        })
    }

    fn solve(
        &mut self,
        position: &Position,
        depth: Option<u32>,
        progress: &GameProgress,
        budget: &Budget,
    ) -> Result<Solution, Stop> {
        solve_in(&self.game, position, depth, progress, budget)
    }
}
