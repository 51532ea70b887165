//! What a finished search leaves behind for a certificate.

use itertools::Itertools;

use super::search::Search;
use super::stage::Stage;
use crate::game::{Board, Cell, Square};

/// Evidence that one king has no mate within a limit.
pub(crate) struct Refutation {
    king: Cell,
    holes: Vec<Cell>,
    lower_bound: i32,
    /// Each stage comes with the square of its king, so that it can be written without the floor.
    stages: Vec<(Square, Stage)>,
}

impl Refutation {
    pub(super) fn new(search: Search) -> Self {
        let floor = search.journey.floor;
        let king = search.journey.start.king;
        let holes = floor.holes(floor.all_holes()).map(|hole| floor.cell(hole)).collect();
        Self {
            king: floor.cell(king),
            holes,
            lower_bound: search.lower_bound(),
            stages: search.closed_stages().map(|stage| (floor.square(stage.king), stage)).collect(),
        }
    }

    /// The lines of a `rounds` section, for a limit that this [clears](Self::clears).
    pub(crate) fn lines(&self, board: &Board, moves: u32) -> impl Iterator<Item = String> {
        let squares = [&self.king].into_iter().chain(&self.holes).map(|&cell| board.square(cell));
        let line = |(king, Stage { moves, pool, trail, spares, cut_off, .. }): &(Square, Stage)| {
            let spares = spares.iter().format_with("", |patch, write| write(&format_args!(" {patch}")));
            format!("stage {king} {} {moves} {trail} {cut_off}{spares}", pool.0)
        };
        let stages = self.stages.iter().filter(move |(_, stage)| stage.moves <= moves as i32);
        [format!("rounds {}", squares.format(" "))].into_iter().chain(stages.map(line))
    }

    pub(crate) fn clears(&self, king: Cell, moves: u32) -> bool {
        self.king == king && i64::from(moves) < self.lower_bound.into()
    }
}
