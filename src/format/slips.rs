//! Warns of *slips*: grids that are valid, but probably not the board that was meant.

use std::cmp::Ordering;

use itertools::Itertools;

use super::standard;
use crate::game::{Board, Colour, Direction, Edge, Position};

/// A board in this many separate parts is more likely a slip than a design.
const MANY_PARTS: usize = 3;

/// A board with the standard pieces and no rails is taken for a slip if its area is at most this far off.
const MOST_SLIPPED_SQUARES: usize = 4;

/// What to tell the user about the position that these rows gave.
pub(super) fn probable_slip(position: &Position, rows: &[&str]) -> Option<String> {
    let has_gaps = rows.iter().any(|row| row.trim().contains(' '));
    match parts(position.board()) {
        count @ 2.. if has_gaps => Some(format!(
            "the board falls into {count} separate pieces, as a space is a place off the board; \
             if that is a slip, write the letters of a row side by side"
        )),
        count @ MANY_PARTS.. => Some(format!("the board falls into {count} separate pieces")),
        _ if rows.iter().any(|row| row.contains('#')) => nearly_standard(position),
        _ => finished_game(position).or_else(|| nearly_standard(position)),
    }
}

/// The side that has all its pieces, if the other lacks just one of the original game's.
pub(super) fn implied_winner(position: &Position) -> Option<Colour> {
    let letters = String::from_iter(position.board().squares().map(|at| position.tile(at).letter()));
    let completes = |piece: char| standard::has_pieces(&format!("{letters}{piece}"));
    match ['o', 'O', 'x', 'X'].into_iter().find(|&piece| completes(piece))? {
        'o' | 'O' => Some(Colour::Black),
        _ => Some(Colour::White),
    }
}

/// What to tell the user about 26 letters that may be a game in which a piece has fallen.
pub(super) fn finished_game(position: &Position) -> Option<String> {
    let board = position.board();
    let reading = if board == standard::board() {
        "a game that goes on with nine pieces"
    } else if board.height() == 1 && board.area() == standard::SQUARES {
        "a single row with no rails"
    } else {
        return None;
    };
    let winner = implied_winner(position)?;
    Some(format!(
        "this lacks one of the standard pieces, which is how Verver writes a finished game that {winner} has won; \
         here it is {reading}"
    ))
}

/// What to tell the user about a board that is almost the standard one, and so was probably mistyped.
fn nearly_standard(position: &Position) -> Option<String> {
    let board = position.board();
    let difference = board.area().abs_diff(standard::SQUARES);
    if difference > MOST_SLIPPED_SQUARES || standard::has_shape(&position.setup()) {
        return None;
    }
    let has_rails = board
        .squares()
        .cartesian_product(Direction::ALL)
        .any(|(at, side)| board.edge(at, side) == Some(Edge::Rail));
    let lengths = board.squares().counts_by(|square| square.row());
    let wanted = standard::squares().counts_by(|square| square.row());
    let misfit: usize =
        wanted.iter().map(|(row, length)| length.abs_diff(lengths.get(row).copied().unwrap_or(0))).sum();
    let has_standard_rows = board.height() == 4 && misfit <= 1;
    let has_standard_pieces =
        standard::has_pieces(&String::from_iter(board.squares().map(|at| position.tile(at).letter())));
    let is_standard_row = board.height() == 1 && difference <= 1;
    if !has_standard_rows && (has_rails || !has_standard_pieces && !is_standard_row) {
        return None;
    }
    let squares = if difference == 1 { "one square".into() } else { format!("{difference} squares") };
    let fault = match board.area().cmp(&standard::SQUARES) {
        Ordering::Less => format!("is {squares} short of the standard board"),
        Ordering::Greater => format!("is {squares} over the standard board"),
        Ordering::Equal if has_rails => return None,
        Ordering::Equal if board.height() == 1 => {
            "lacks the standard pieces, which would make its 26 letters the standard board".into()
        }
        Ordering::Equal => {
            "has 26 squares but not the shape of the standard board, whose top row starts at c and bottom row at b".into()
        }
    };
    let consequence = match (has_rails, board.height()) {
        (true, _) => "",
        (false, 1) => ", so it is a single row and has no rails",
        (false, _) => ", so it has no rails",
    };
    Some(format!("this {fault}{consequence}"))
}

/// The number of connected components of the board, by a scanline flood fill.
fn parts(board: &Board) -> usize {
    let mut seen = vec![false; board.cell_count()];
    let mut count = 0;
    let mut seeds = Vec::new();
    for start in board.cells() {
        if !seen[start.index()] {
            count += 1;
            seeds.push(start);
        }
        while let Some(seed) = seeds.pop() {
            if seen[seed.index()] {
                continue;
            }
            let first = board.ray(seed, Direction::Left).last().unwrap_or(seed);
            let mut had_neighbours = [false; 2];
            for cell in [first].into_iter().chain(board.ray(first, Direction::Right)) {
                seen[cell.index()] = true;
                for (side, had_one) in [Direction::Up, Direction::Down].into_iter().zip(&mut had_neighbours) {
                    let next = board.neighbour(cell, side);
                    if !std::mem::replace(had_one, next.is_some()) {
                        seeds.extend(next);
                    }
                }
            }
        }
    }
    count
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn parts_are_counted_round_bends_and_not_across_corners() {
        let boards = [
            ("O.x\n.-.\n...", 1),
            ("O-x-.\n.-.-.\n.....", 1),
            ("O....\n.-x-.\n.-.-.", 1),
            ("O-.\n-x-\n.-.", 5),
            ("O....\n.---.\n.-x-.\n.---.\n.....", 2),
        ];
        for (text, count) in boards {
            assert_eq!(parts(text.parse::<Position>().unwrap().board()), count, "{text}");
        }
    }
}
