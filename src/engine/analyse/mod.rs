//! The value of every turn in a position, and the review of a game.
