//! The boards that a figure shows: one, or one for each turn of a short line.

use super::scene::{Replayed, Scene};
use crate::game::Position;

/// The longest line that gets a panel for each turn.
const MOST_TURNS: usize = 11;

/// The most columns or rows of a board that gets more than one panel.
const LONGEST_SIDE: u32 = 20;

/// A label states the number of a turn's moves only if there are more than this.
const FEW_MOVES: usize = 4;

pub(super) struct Panel<'a> {
    pub(super) position: Position,
    pub(super) turn: Option<&'a Replayed>,
    /// Paragraphs under the board.
    pub(super) label: Vec<String>,
}

/// A short line on a small board gets a panel for each turn, and one for the final position. Any other scene gets one
/// panel, which shows its first turn.
pub(super) fn panels(scene: &Scene) -> Vec<Panel<'_>> {
    let board = scene.start.board();
    let is_small = board.width().max(board.height()) <= LONGEST_SIDE;
    let label = match &scene.turns[..] {
        [] => vec![scene.opening()],
        [only] => [describe(only)].into_iter().chain(only.fall.map(|_| only.outcome())).collect(),
        all @ [.., last] if is_small && all.len() <= MOST_TURNS => {
            let panel = |(place, position): (usize, Position)| {
                let turn = all.get(place);
                let label = turn.map_or(last.outcome(), |turn| format!("{}. {}", place + 1, describe(turn)));
                Panel { position, turn, label: vec![label] }
            };
            return scene.positions().enumerate().map(panel).collect();
        }
        all @ [first, ..] => vec![format!("Turn 1 of {}. {}", all.len(), describe(first))],
    };
    vec![Panel { position: scene.start.clone(), turn: scene.turns.first(), label }]
}

/// Who plays the turn, and its steps.
fn describe(turn: &Replayed) -> String {
    let moves = turn.moves.len();
    let count = if moves > FEW_MOVES { format!(", {moves} moves") } else { String::new() };
    format!("{}{count}: {}", turn.mover, turn.turn.to_string().replace(',', ", "))
}
