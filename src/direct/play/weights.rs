//! The weights of the features, as `cargo run --release --example fit` prints them.

use super::features::Features;

/// For the turns of the player whose win is in question. Higher is better.
pub(super) const ATTACK: Features =
    [-11, -19, -5, 4, -23, 9, -15, -4, 4, 24, 9, 15, 52, 13, 38, -24, 36, 29, 64, 59, -15, -8, -3, -15, 13];

/// For the other player's turns.
pub(super) const DEFENCE: Features =
    [-18, 0, -11, 0, -14, -12, -17, -18, 5, 3, 0, 0, 6, 6, 6, 6, 0, 0, 0, 0, 0, -13, 0, 0, 0];
