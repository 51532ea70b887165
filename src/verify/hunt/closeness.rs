//! How near a rule came to being wrong on a board.

use crate::verify::Checked;

/// The result of a comparison that the rule has passed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Closeness {
    /// Whether the rule had little or no margin, so that an error of one in it could change the answer.
    pub(super) is_tight: bool,
    /// A few small numbers that describe the board and the margins. A hunt keeps one tight board of each kind, so that
    /// its boards stay varied. The numbers are only compared for equality.
    pub(super) kind: [u32; 5],
}

/// The result of testing a rule on a board. An error says that the rule is wrong, or that the budget ended. `Ok(None)`
/// says that the board does not suit the rule, or that its exact value takes too much work.
pub(super) type Comparison = Checked<Option<Closeness>>;
