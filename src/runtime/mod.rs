//! Budgets, limits, memory, errors, threads, shards, files and outside programs. Nothing here knows the game.

mod budget;
pub(crate) mod compress;
pub(crate) mod cores;
mod crowd;
pub(crate) mod disk;
mod error;
pub(crate) mod folder;
pub(crate) mod identity;
pub(crate) mod limits;
mod members;
pub(crate) mod memory;
mod ordered;
mod outcome;
pub(crate) mod output;
pub(crate) mod pipe;
mod pool;
pub(crate) mod process;
mod shard;
pub(crate) mod stack;

pub(crate) use budget::Meter;
pub use budget::{Budget, Stop};
pub use crowd::{Crowd, CrowdMember};
pub use error::{Error, InputError, NotationError, Remedy};
pub(crate) use error::{Halt, Place};
pub use ordered::map_in_order;
pub use outcome::Outcome;
pub use shard::Shard;
