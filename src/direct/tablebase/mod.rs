//! Whole games: the value of every placement of some pieces on a board, at its least depth.
//!
//! ```
//! use pushfight::game::{MoveLimit, Position};
//! use pushfight::table::{JobOutcome, Table, TableJob};
//! use pushfight::{Budget, Value};
//!
//! let folder = tempfile::tempdir()?;
//! let file = folder.path().join("small.table");
//! let position: Position = "O..\n.oY\n..x".parse()?;
//! let outcome = TableJob::new(&position, MoveLimit::STANDARD, &file).run(&Budget::default())?;
//! assert!(matches!(outcome, JobOutcome::Finished(_)));
//!
//! let table = Table::open(&file)?;
//! assert_eq!(table.positions(), 9 * 8 * 7 * 6);
//! assert_eq!(table.value(&position)?, Value::Win(1));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! [`SolveQuery::table`](crate::SolveQuery::table) gives a best line from a table, and
//! [`analyse`](crate::analyse) the value of every turn.

// The method is retrograde analysis. To read the code, start with `numbering`, which defines the terms, and
// then `pass`.
mod army;
mod assemble;
mod bitmap;
mod header;
mod job;
mod journal;
mod links;
mod lookup;
mod marks;
mod numbering;
mod pages;
mod pass;
mod progress;
mod pushes;
mod rival;
mod run;
mod size;
mod slides;
mod squares;
mod subsets;
#[cfg(test)]
mod tests;
pub(crate) mod turns;
mod variant;
mod verify;
mod watch;

pub(crate) use job::quick_table;
pub use job::{JobOutcome, TableJob};
pub use lookup::Table;
pub use progress::PassReport;
pub use verify::Extent;
