//! What the trainer in `examples/fit` needs from inside the game search.
//!
//! The training itself, which is self-play and gradient descent, is all in that example. It has to see
//! exactly the inputs and the safe turns that the search sees, and this module passes those on. It is hidden
//! from the documentation, but it has been released, so its items keep their names.

use std::ops::ControlFlow;

pub use super::features::{COUNTS, INPUTS, Inputs};
use super::features::{Features, GENERAL_INPUTS, STANDARD_BITS};
use super::game::Game;
pub use super::network::{DISCOUNT, HIDDEN_UNITS as UNITS, WEIGHT_SCALE as GRAINS};
use super::tactics::{Rigour, Tactics, for_word};
use crate::direct::state::State;
use crate::format::standard;
use crate::game::{MoveLimit, Position};
use crate::runtime::{Budget, Meter, Stop};

/// The inputs of the same standard position rotated by 180 degrees, which has the same value.
pub fn turned(inputs: &Inputs) -> Inputs {
    let rotate = |input: u8| match usize::from(input).checked_sub(GENERAL_INPUTS) {
        Some(place) => (usize::from(input) + STANDARD_BITS - 1 - 2 * (place % STANDARD_BITS)) as u8,
        None => input,
    };
    inputs.iter().map(|&(input, amount)| (rotate(input), amount)).collect()
}

/// Only those inputs that every board has, without the squares of the standard board.
pub fn general(inputs: &Inputs) -> Inputs {
    inputs.iter().copied().filter(|input| usize::from(input.0) < GENERAL_INPUTS).collect()
}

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

    /// The network's inputs for the position.
    pub fn inputs(&self, scene: Scene) -> Inputs {
        self.features.of(&scene.0)
    }

    /// The positions after the safe turns, which are those that drop no piece and allow no mate.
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
