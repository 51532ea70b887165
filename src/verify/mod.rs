//! Cross-checks of the engines and the reductions.

pub(crate) mod gadgets;
