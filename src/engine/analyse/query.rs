//! The options of an analysis.

use crate::direct::tablebase::{Table, quick_table};
use crate::game::{MoveLimit, Position};
use crate::runtime::{Budget, Error, limits};

/// Beyond this depth, solving a small game whole is quicker than searching it.
const SEARCHED_DEPTH: u32 = 4;

/// How turns are valued.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct AnalyseQuery {
    pub(super) moves: MoveLimit,
    pub(super) depth: Option<u32>,
    table: Option<Table>,
}

impl AnalyseQuery {
    /// Asks for exact values with this many moves a turn, however long the winner takes.
    pub fn new(moves: MoveLimit) -> Self {
        Self { moves, depth: None, table: None }
    }

    /// Asks only about wins within this many of the winner's turns. The turn that is valued counts.
    pub fn depth(self, depth: u32) -> Self {
        Self { depth: Some(depth), ..self }
    }

    /// Looks values up in this table, which must be for the position's board, pieces and limit on moves.
    pub fn table(self, table: Table) -> Self {
        Self { table: Some(table), ..self }
    }

    /// Checks the options, and returns the table to use: the one given, or one made on the spot for a small game.
    pub(super) fn checked_table(&self, position: &Position, budget: &Budget) -> Result<Option<Table>, Error> {
        self.depth.map(limits::check_depth).transpose()?;
        match &self.table {
            Some(table) => table.covers(position, self.moves).map(|()| Some(table.clone())),
            None if self.depth.is_some_and(|depth| depth <= SEARCHED_DEPTH) => Ok(None),
            None => Ok(quick_table(position, self.moves, budget)),
        }
    }
}
