//! The part of a position on which a question about one turn depends.
//!
//! On a large board the same few squares matter in thousands of positions. If two positions have equal situations, the
//! same turns answer the question in both, and they change the same squares in the same way. So a solver is asked once.
//! `encodings/turn.md` has the argument.

use super::movable::{KingRange, movable_near};
use super::pattern::Pattern;
use crate::game::{Cell, Direction, Position};

/// A list of numbers that is only ever compared. Each part of it ends in [`END`].
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Situation(Vec<u32>);

const END: u32 = u32::MAX;

impl Situation {
    /// All that a mate depends on, or `None` if no king can get in line with an enemy piece at one of these open edges.
    pub(crate) fn of_mate(position: &Position, edges: &[(Cell, Direction)], moves: u32) -> Option<Self> {
        let range = KingRange::new(position, moves);
        let targets = edges.iter().filter(|edge| position.holds(edge.0, position.mover().other()));
        let mut approaches = targets
            .flat_map(|&(target, side)| range.ray_to_last(position, target, side.opposite()))
            .peekable();
        approaches.peek()?;
        let cells = movable_near(position, approaches, moves).to_vec();
        Some(Self::of_moves(position, &cells).with_pushes(position, &range, &cells))
    }

    /// What decides the moves that keep to these squares: who moves, and what the squares hold.
    pub(super) fn of_moves(position: &Position, cells: &[Cell]) -> Self {
        let mut numbers = Vec::with_capacity(cells.len() + 64);
        numbers.push(position.mover() as u32);
        numbers.extend(cells.iter().map(|&cell| filled_square(position, cell)).chain([END]));
        Self(numbers)
    }

    /// Adds what decides the pushes after such moves: the kings, and the row in front of each square of their range. A row
    /// ends at the first hole that no move can fill.
    pub(super) fn with_pushes(mut self, position: &Position, range: &KingRange, cells: &[Cell]) -> Self {
        let is_movable = |cell: &Cell| cells.binary_search(cell).is_ok();
        let in_range = cells.iter().filter(|&&cell| range.contains(cell));
        for &start in range.kings.iter().filter(|king| !is_movable(king)).chain(in_range) {
            self.0.push(filled_square(position, start));
            for direction in Direction::ALL {
                let mut before = None;
                for cell in position.board().ray(start, direction) {
                    let content = position.content(cell);
                    // A run of like squares is known by its first.
                    if before.replace(content) != Some(content) {
                        self.0.push(filled_square(position, cell));
                    }
                    // From another king or a hole of the range on, the row is listed as that square's.
                    let is_listed = position.holds_king(cell) && position.holds(cell, position.mover());
                    if is_listed || (position.is_hole(cell) && (!is_movable(&cell) || range.contains(cell))) {
                        self.0.push(filled_square(position, cell));
                        break;
                    }
                }
                self.0.push(END);
            }
        }
        self.0.push(END);
        self
    }

    /// Adds these threats by their numbers, each with its facts that do not hold yet.
    pub(super) fn with_threats(mut self, position: &Position, threats: &[(usize, &Pattern)]) -> Self {
        for &(number, threat) in threats {
            self.0.push(number as u32);
            self.0.extend(threat.unmet_after_pass(position).map(|(place, _)| place as u32).chain([END]));
        }
        self
    }
}

/// A square and its content in one number. The limit on a board's size leaves room for that.
fn filled_square(position: &Position, cell: Cell) -> u32 {
    (cell.index() as u32) << 4 | u32::from(position.content(cell))
}
