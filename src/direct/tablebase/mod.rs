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
//! [`analyse`](crate::analyse) the value of every turn. [`Setups`] solves the game from the placing of the pieces.

// The method is retrograde analysis. To read the code, start with `numbering`, which defines the terms, and
// then `solver`.
mod army;
mod assemble;
mod bitmap;
mod decided;
mod footprints;
mod frontier;
mod header;
mod instructions;
mod job;
mod journal;
mod links;
mod lookup;
mod mappings;
mod marks;
mod numbering;
mod pages;
mod pass;
mod pools;
mod progress;
mod pushes;
mod rival;
mod rows;
mod run;
mod setups;
mod size;
mod solver;
mod squares;
mod store;
mod subsets;
#[cfg(test)]
mod tests;
mod tiles;
pub(crate) mod turns;
mod variant;
mod verify;
mod watch;

pub(crate) use job::quick_table;
pub use job::{JobOutcome, TableJob};
pub use lookup::Table;
pub use progress::PassReport;
pub use setups::{Lineup, SetupPair, Setups};
pub use verify::Extent;
