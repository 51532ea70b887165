//! The search of forced play, which proves each result for a whole *zone* of positions at once.
//!
//! A proof looks at few of a large board's squares. Kept with just what it needs of them, it serves every
//! position that agrees there. This is partition search (Ginsberg, 1996). On a board that encodes a formula,
//! it does what learning does for a solver: a clause that stops the king is found once, not for each assignment.
//!
//! `docs/methods/proof-zones.md` proves each way in which a lemma is made.

mod claim;
mod fence;
mod options;
mod play_out;
pub(crate) mod probe;
mod proof;
mod regress;
mod search;
mod steps;
mod store;
#[cfg(test)]
mod tests;
mod zone;

pub(super) use claim::{Claim, Query};
pub(super) use play_out::line;
pub(crate) use proof::{TieKind, ZoneProof, ZoneStep};
pub(super) use search::ZoneSearch;
