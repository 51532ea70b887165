//! The stages of a finished search, as the evidence that a certificate's `rounds` section gives.

use itertools::Itertools;

use super::search::Search;
use super::stage::Stage;
use crate::game::{Board, Cell, Square};

/// Evidence that one king has no mate within a limit.
pub(crate) struct Refutation {
    king: Cell,
    holes: Vec<Cell>,
    /// No mate by this king has fewer moves.
    lower_bound: i32,
    /// Each stage comes with the square of its king, so that it can be written without the field.
    stages: Vec<(Square, Stage)>,
}

impl Refutation {
    pub(super) fn new(search: Search) -> Self {
        let field = search.successors.field;
        let king = search.successors.start.king;
        let holes = field.holes(field.all_holes()).map(|hole| field.cell(hole)).collect();
        Self {
            king: field.cell(king),
            holes,
            lower_bound: search.lower_bound(),
            stages: search.closed_stages().map(|stage| (field.square(stage.king), stage)).collect(),
        }
    }

    /// The text of a `rounds` section, line by line, for a number of moves that this
    /// [rules out](Self::clears).
    pub(crate) fn lines(&self, board: &Board, moves: u32) -> impl Iterator<Item = String> {
        let squares = [&self.king].into_iter().chain(&self.holes).map(|&cell| board.square(cell));
        let line = |(king, Stage { moves, stock, trail, spares, cut_off, .. }): &(Square, Stage)| {
            let spares = spares.iter().format_with("", |patch, write| write(&format_args!(" {patch}")));
            format!("stage {king} {} {moves} {trail} {cut_off}{spares}", stock.0)
        };
        let stages = self.stages.iter().filter(move |(_, stage)| stage.moves <= moves as i32);
        [format!("rounds {}", squares.format(" "))].into_iter().chain(stages.map(line))
    }

    /// Whether this shows that the king has no mate within `moves`.
    pub(crate) fn clears(&self, king: Cell, moves: u32) -> bool {
        self.king == king && i64::from(moves) < self.lower_bound.into()
    }
}
