//! The value of every placement of some pieces on a board.
