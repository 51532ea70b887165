//! Every encoding against brute force over the plain rules, on seeded random boards.

mod mate;
mod qbf;
mod reachability;
mod set;
mod turn;

use crate::boards::{Family, seeds};
use crate::game::Position;

const MIXED: Family =
    Family { widths: 1..=4, heights: 1..=4, letters: ".oooooOxxX#-", holes: 0..=4, rails: 0.6 };
/// Few enough holes for layers, and enough moves for every limit of the scope.
const CROWDED: Family =
    Family { widths: 3..=6, heights: 2..=4, letters: "oooooooooooox#", holes: 1..=3, rails: 0.9 };
/// Walls enough for corridors.
const WINDING: Family =
    Family { widths: 4..=7, heights: 2..=4, letters: "ooooxx#", holes: 2..=4, rails: 0.97 };
/// Too many holes for layers.
const OPEN: Family =
    Family { widths: 4..=5, heights: 3..=3, letters: ".......ooxxx#", holes: 0..=0, rails: 0.9 };

/// Each board with the words that name it in a failure.
fn boards(family: &Family, count: u64) -> impl Iterator<Item = (Position, String)> {
    seeds(count).map(|seed| {
        let text = family.board(seed);
        (text.parse().unwrap(), format!("seed {seed}\n{text}"))
    })
}
