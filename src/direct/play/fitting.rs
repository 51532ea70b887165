//! Solved positions to learn from, for the program that fits the order of turns.

use super::deepen::Prover;
use super::features::{FEATURES, SIDE_FEATURES};
use super::game::Game;
use super::order::Order;
use super::table::{Table, Winner};
use super::tactics::for_word;
use super::weights;
use super::width::Width;
use crate::direct::layout::bits_needed;
use crate::game::{Board, MoveLimit, Position};
use crate::runtime::{Budget, Meter, Stop};

/// Whose turns are put in order.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// A good turn wins within the depth.
    Attack,
    /// A good turn does not lose within the depth.
    Defence,
}

impl Role {
    /// The weights that the search uses now.
    pub fn weights(self) -> [i16; FEATURES] {
        if self == Self::Attack { weights::ATTACK } else { weights::DEFENCE }
    }
}

/// What each feature counts.
pub fn feature_names() -> Vec<String> {
    let named = |side| SIDE_FEATURES.map(|name| format!("{side}: {name}"));
    [named("mover"), named("opponent")]
        .into_iter()
        .flatten()
        .chain(["1 if the turn threatens a mate".into()])
        .collect()
}

/// A safe turn: its features, and whether it is good.
pub type Sample = ([i16; FEATURES], bool);

/// Judges the turns of positions on one board, with two moves a turn.
pub struct Teacher(Prover<u64>, Order<u64>);

impl Teacher {
    /// The teacher for a board, if it fits one word.
    pub fn new(board: &Board, budget: &Budget) -> Option<Self> {
        let (game, bytes) = (
            (bits_needed(board) <= 64).then(|| Game::new(board, MoveLimit::STANDARD))?,
            budget.memory_bytes() / 4,
        );
        Some(Self(Prover::new(&game, &Table::new(bytes).into(), for_word(&game, bytes)), Order::new(&game)))
    }

    /// All the safe turns of a position, or none if there is nothing to learn at this depth, of 2 or more. That
    /// is so if the mover wins sooner, or if no turn is good.
    pub fn lesson(
        &mut self,
        position: &Position,
        role: Role,
        depth: u32,
        budget: &Budget,
    ) -> Result<Vec<Sample>, Stop> {
        let (Self(prover, order), meter, width) = (self, &mut Meter::new(budget), Width::WIDEST);
        let (state, depth) = (prover.game.state(position), depth.max(2));
        if prover.tactics.mates(&state, meter)?
            || prover.prove(&state, Winner::Mover, (depth - 1).max(2), width, meter)?.is_some()
        {
            return Ok(Vec::new());
        }
        let mut samples = Vec::new();
        for play in prover.tactics.safe_turns(&state, usize::MAX, meter)? {
            let next = prover.game.after_safe(&state, &play);
            let good = match role {
                Role::Attack => prover.prove(&next, Winner::Opponent, depth - 1, width, meter)?.is_some(),
                Role::Defence => prover.prove(&next, Winner::Mover, depth, width, meter)?.is_none(),
            };
            samples.push((order.features(&next), good));
        }
        Ok(if samples.iter().any(|sample| sample.1) { samples } else { Vec::new() })
    }
}
