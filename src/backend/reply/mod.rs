//! Reads what outside solvers print.

pub(crate) mod linear;
mod logical;
pub(crate) mod sizes;

pub(crate) use logical::{Reply, has_status_line, read as sat};
