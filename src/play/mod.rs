//! A page on which a game is set up, played and reviewed, served to this machine alone.
//!
//! ```
//! use pushfight::Budget;
//! use pushfight::play::PlayServer;
//!
//! let server = PlayServer::listen("#O..x".parse()?, 0)?;
//! assert!(server.address().starts_with("http://127.0.0.1:"));
//! // It serves until its budget is interrupted, which here it already is.
//! let budget = Budget::default();
//! budget.interrupt();
//! server.run(&budget)?;
//! # Ok::<(), pushfight::Error>(())
//! ```

// The page keeps the game as a first position and a list of steps, and sends both with every question. The server
// replays them, so it keeps no game, and the page knows no rule.
mod adviser;
mod api;
mod edit;
mod game;
mod guard;
mod server;
mod view;

pub use server::PlayServer;
