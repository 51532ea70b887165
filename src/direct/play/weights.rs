//! The weights of the features, as `cargo run --release --example fit 400` prints them.

use super::features::Features;

/// For the turns of the player whose win is in question. Higher is better.
pub(super) const ATTACK: Features =
    [-11, -19, -5, 4, -23, 9, -15, -4, 4, 24, 9, 15, 52, 13, 38, -24, 36, 29, 64, 59, -15, -8, -3, -15, 13];

/// For the other player's turns.
pub(super) const DEFENCE: Features =
    [21, -17, -59, 42, -34, 14, -14, -14, 10, 12, 1, -17, 6, 30, -10, 4, 58, 4, 30, 14, -5, -30, 19, -35, 21];
