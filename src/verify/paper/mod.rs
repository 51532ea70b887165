//! The counts that the paper bounds, checked on every small board.
