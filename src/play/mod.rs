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

// The page keeps a game as a first position and a tree of steps, and sends one line of it with every question. The server
// replays that, so the page knows no rule. The server only stores the page's games, in `history`.
mod adviser;
mod api;
mod connections;
mod edit;
mod game;
mod guard;
mod history;
mod placer;
mod record;
mod server;
mod site;
mod view;

pub use server::PlayServer;
