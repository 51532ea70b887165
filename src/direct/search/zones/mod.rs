//! The search of forced play, which proves each result for a whole set of positions at once.
//!
//! A proof looks at only a few squares of a large board. If it is stored with just what it needs of those
//! squares, it serves every position that agrees there. Such a set of positions is a *zone*, and a claim that
//! holds throughout a zone is a *lemma*. This is Ginsberg's partition search (1996). On a board that encodes
//! a formula it does what clause learning does for a SAT solver: a false clause is found once, and not again
//! for each assignment.
//!
//! ```text
//! -####-
//! #Oo.o#      Let turns have no moves. White pushes a1-b1, and Black, who has no king, is stuck.
//! -####-      That needs only a piece on b1 and a hole on c1 or d1, so it holds in ten positions.
//! ```
//!
//! | File | Job |
//! | --- | --- |
//! | `search` | the depth-first search, which combines the lemmas of the next positions into a new one |
//! | `zone`, `claim`, `store` | zones, lemmas, and the table of those that are proved |
//! | `move_lists` | the moves that a player must consider, and a zone in which that list is right |
//! | `regress` | from a zone after a turn to a zone before it |
//! | `inference`, `fence` | lemmas from a single turn, and zones in which the mover has no mate |
//! | `line`, `proof`, `probe` | a line of play, a certificate, and tests, from the stored lemmas |
//!
//! `docs/methods/proof-zones.md` proves each way in which a lemma is made.

mod claim;
mod fence;
mod inference;
mod line;
mod move_lists;
pub(crate) mod probe;
mod proof;
mod regress;
mod search;
mod store;
#[cfg(test)]
mod tests;
mod zone;

pub(super) use claim::{Claim, Query};
pub(super) use line::line;
pub(crate) use proof::{TieKind, ZoneProof, ZoneStep};
pub(super) use search::ZoneSearch;
