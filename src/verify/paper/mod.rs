//! The paper's three counts for a mate in one on n squares, checked on every small board.
//!
//! A configuration is a placement that the mover can reach by moves, with one king and pawns for the rest. Two are
//! in one class if the king is on the same square, and each component of the other squares that are not the
//! opponent's has as many pawns. The paper proves that there are at most n⁴ classes, that fewer than n² moves join
//! any two configurations within a class, and that n⁶ moves suffice for a mate.
//!
//! ```
//! use pushfight::Budget;
//! use pushfight::verify::paper;
//!
//! let largest = paper::largest_counts(4, &Budget::default())?;
//! assert_eq!((largest.boards, largest.classes, largest.class_moves), (5, 6, 2));
//! assert_eq!(largest.excess(), None);
//! # Ok::<(), pushfight::Stop>(())
//! ```

mod configurations;
#[cfg(test)]
mod tests;

use serde::{Serialize, Serializer};

use super::{Checked, Claim, Doubt, Facts, Judge, Record, require};
use crate::format::Instance;
use crate::gadget::shape::{MOST_SQUARES, Shape};
use crate::game::{MoveLimit, Position, brute};
use crate::runtime::{Budget, Stop};

/// The largest values on the connected boards of one size, with any pieces, rails and anchor.
#[derive(Clone, Debug, Default, Serialize)]
#[non_exhaustive]
pub struct LargestCounts {
    /// The size n.
    pub squares: u32,
    /// The boards of that size. Turned and mirrored forms count once.
    pub boards: u64,
    /// The placements on them of the mover's king and pawns, and of the opponent's pieces.
    pub configurations: u64,
    /// The most classes that one position leads to.
    pub classes: u64,
    /// The most moves that it takes from one configuration to another without leaving their class.
    pub class_moves: u64,
    /// The most moves that a mate needs.
    pub mate_moves: u64,
    /// A position whose mate needs as many, if any of this size has a mate.
    #[serde(serialize_with = "as_text")]
    pub longest_mate: Option<Position>,
}

fn as_text<S: Serializer>(position: &Option<Position>, serializer: S) -> Result<S::Ok, S::Error> {
    position.as_ref().map(Position::to_string).serialize(serializer)
}

impl LargestCounts {
    /// Each count with its name and the most that the paper allows.
    fn bounds(&self) -> [(&'static str, u64, u64); 3] {
        let n = u64::from(self.squares);
        [
            ("classes", self.classes, n.pow(4)),
            ("moves within a class", self.class_moves, n.pow(2).saturating_sub(1)),
            ("moves for a mate", self.mate_moves, n.pow(6)),
        ]
    }

    /// The first count that is above the paper's bound, in words.
    pub fn excess(&self) -> Option<String> {
        let (name, count, bound) = self.bounds().into_iter().find(|(_, count, bound)| count > bound)?;
        Some(format!("{count} {name} are more than the paper's {bound}"))
    }
}

/// Goes through every position on every connected board of this size. Each square more takes about twelve times as long,
/// and no memory is enough for more than 14.
pub fn largest_counts(squares: u32, budget: &Budget) -> Result<LargestCounts, Stop> {
    if squares > MOST_SQUARES {
        return Err(Stop::SizeLimit);
    }
    let shapes = (0..squares).try_fold(Vec::new(), |smaller, _| Shape::grown(&smaller, budget))?;
    let mut largest = LargestCounts { squares, ..LargestCounts::default() };
    for shape in &shapes {
        budget.report(format_args!("{squares} squares: board {} of {}", largest.boards + 1, shapes.len()));
        configurations::survey(shape, &mut largest, budget)?;
        largest.boards += 1;
    }
    Ok(largest)
}

/// The three bounds hold at a number of squares.
pub(crate) struct PapersBounds;

impl Facts for LargestCounts {
    const COLUMNS: &[&str] = &["boards", "configurations", "classes", "moves in a class", "moves to mate"];

    fn cells(&self) -> Vec<String> {
        let cell =
            |(_, count, bound)| if self.boards == 0 { "-".into() } else { format!("{count} <= {bound}") };
        [self.boards, self.configurations]
            .map(|count| count.to_string())
            .into_iter()
            .chain(self.bounds().map(cell))
            .collect()
    }
}

impl Claim for PapersBounds {
    type Input = u32;
    type Facts = LargestCounts;

    fn examine(&self, &squares: &u32, record: &mut Record<LargestCounts>, budget: &Budget) -> Checked {
        record.facts.squares = squares;
        record.facts = largest_counts(squares, budget)?;
        if let Some(position) = record.facts.longest_mate.clone() {
            let fewest = brute::fewest_moves(&position, MoveLimit::Unlimited, budget)?;
            let counted = record.facts.mate_moves;
            record.show(&Instance::from(position.clone()), None);
            require(fewest.map(u64::from) == Some(counted), || {
                format!("the plain rules do not find that a mate needs {counted} moves here:\n{position}")
            })?;
        }
        record.facts.excess().map_or(Ok(()), |excess| Err(Doubt::Refuted(excess)))?;
        record.engines.push(Judge::Brute);
        Ok(())
    }
}
