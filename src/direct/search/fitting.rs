//! The standard game, for the program that fits the network by which turns are ordered.

use std::ops::ControlFlow;

use super::features::Features;
pub use super::features::{COUNTS, INPUTS, Inputs, general, turned};
use super::game::Game;
pub use super::network::{DISCOUNT, GRAINS, UNITS};
use super::tactics::{Rigour, Tactics, for_word};
use crate::direct::state::State;
use crate::format::standard;
use crate::game::{MoveLimit, Position};
use crate::runtime::{Budget, Meter, Stop};

/// A standard position in which the mover has no mate.
#[derive(Clone, Copy, Debug)]
pub struct Scene(State<u64>);

/// Lists and judges turns on the standard board.
pub struct Teacher<'a> {
    game: std::sync::Arc<Game<u64>>,
    tactics: Box<dyn Tactics<u64>>,
    features: Features<u64>,
    meter: Meter<'a>,
}

impl<'a> Teacher<'a> {
    /// A teacher whose tables fit the budget.
    pub fn new(budget: &'a Budget) -> Self {
        let game = Game::new(standard::board(), MoveLimit::STANDARD);
        let tactics = for_word(&game, budget.memory_bytes() / 2);
        let features = Features::new(&game);
        Self { game, tactics, features, meter: Meter::new(budget) }
    }

    /// The position, unless it is not on the standard board or the mover mates.
    pub fn scene(&mut self, position: &Position) -> Result<Option<Scene>, Stop> {
        let Some(state) = (position.board() == standard::board()).then(|| self.game.state(position)) else {
            return Ok(None);
        };
        Ok((!self.tactics.mates(&state, &mut self.meter)?).then_some(Scene(state)))
    }

    /// What the network sees.
    pub fn inputs(&self, scene: Scene) -> Inputs {
        self.features.of(&scene.0)
    }

    /// The results of the turns that allow no mate.
    pub fn results(&mut self, scene: Scene) -> Result<Vec<Scene>, Stop> {
        let mut results = Vec::new();
        self.tactics.each_safe_turn(&scene.0, &mut self.meter, &mut |next, _, _| {
            results.push(Scene(*next));
            ControlFlow::Continue(())
        })?;
        Ok(results)
    }

    /// Whether the mover can force a mate in their second turn.
    pub fn wins_in_two(&mut self, scene: Scene) -> Result<bool, Stop> {
        Ok(self.tactics.quick_win(&scene.0, 2, Rigour::MatesOnly, &mut self.meter)?.is_some())
    }
}
