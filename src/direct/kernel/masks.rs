//! A position as bare bit masks.

/// A position for a [`Kernel`](crate::Kernel). Each field is a union of
/// [`Kernel::mask`](crate::Kernel::mask)s, and the first three must not overlap.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Masks {
    /// The mover's kings.
    pub kings: u64,
    /// The mover's pawns.
    pub pawns: u64,
    /// All the other player's pieces.
    pub enemies: u64,
    /// The one of `enemies` that is anchored, or 0.
    pub anchor: u64,
}
