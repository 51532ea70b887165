//! The value of every turn of a position, a review of a game, and a turn to play.
//!
//! ```
//! use pushfight::analyse::{self, AnalyseQuery};
//! use pushfight::game::{MoveLimit, Position};
//! use pushfight::{Budget, Value};
//!
//! let position: Position = "#.O.x".parse()?;
//! let query = AnalyseQuery::new(MoveLimit::STANDARD).depth(2);
//! let analysis = analyse::turns(&position, &query, &Budget::default())?;
//! assert_eq!(analysis.turns[0].turn.to_string(), "b1-c1,c1-d1");
//! assert_eq!(analysis.turns[0].value, Some(Value::Win(1)));
//! # Ok::<(), pushfight::Error>(())
//! ```

mod choose;
mod judge;
mod list;
mod query;
mod review;
mod saved;
#[cfg(test)]
mod tests;

pub use choose::choose;
#[cfg(feature = "play")]
pub(crate) use choose::safety;
pub use list::{Analysis, RatedTurn, turns};
pub use query::AnalyseQuery;
pub use review::{Mistake, Review, ReviewedTurn, review};
#[cfg(feature = "play")]
pub(crate) use saved::{game_comment, without_saved_game};
pub use saved::{saved_turns, with_saved_turns};
