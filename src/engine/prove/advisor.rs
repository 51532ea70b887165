//! The questions that the writer of a strategy asks of the game search.
//!
//! They are a trait so that tests can supply a faulty advisor, and see that its advice yields no valid certificate.

use crate::direct::search::GameSearch;
use crate::game::{Position, Turn};
use crate::runtime::{Budget, Stop};

pub(super) trait Advisor {
    /// A turn that pushes an enemy piece off.
    fn mate(&mut self, position: &Position, budget: &Budget) -> Result<Option<Turn>, Stop>;

    /// A turn that wins within a depth, and the depth at which it is known to.
    fn attack(
        &mut self,
        position: &Position,
        depth: u32,
        budget: &Budget,
    ) -> Result<Option<(Turn, u32)>, Stop>;

    /// A turn after which the opponent does not win within a depth.
    fn defence(&mut self, position: &Position, depth: u32, budget: &Budget) -> Result<Option<Turn>, Stop>;

    /// A turn after which the opponent never wins.
    fn lasting_defence(&mut self, position: &Position, budget: &Budget) -> Result<Option<Turn>, Stop>;
}

impl Advisor for GameSearch {
    fn mate(&mut self, position: &Position, budget: &Budget) -> Result<Option<Turn>, Stop> {
        GameSearch::mate(self, position, budget)
    }

    fn attack(
        &mut self,
        position: &Position,
        depth: u32,
        budget: &Budget,
    ) -> Result<Option<(Turn, u32)>, Stop> {
        Ok(self.winning_turn(position, Some(depth), budget)?.map(|win| (win.turn, win.depth)))
    }

    fn defence(&mut self, position: &Position, depth: u32, budget: &Budget) -> Result<Option<Turn>, Stop> {
        self.holding_turn(position, depth, budget)
    }

    fn lasting_defence(&mut self, position: &Position, budget: &Budget) -> Result<Option<Turn>, Stop> {
        self.lasting_turn(position, budget)
    }
}
