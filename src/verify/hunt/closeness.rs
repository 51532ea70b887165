//! How near a rule came to being wrong on a board.

use crate::verify::Checked;

/// The result of a comparison that the rule has passed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Closeness {
    /// Whether the rule had nothing to spare, so that a slip of one could show.
    pub(super) is_tight: bool,
    /// A few small numbers that describe the board and the margins. A hunt keeps one tight board of each kind.
    pub(super) kind: [u32; 5],
}

/// `None` if the board does not suit the rule, or if its exact value is out of reach.
pub(super) type Comparison = Checked<Option<Closeness>>;
