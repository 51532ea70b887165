//! The methods of the game search for one board, with all that they have learned.

use std::sync::Arc;

use super::crew::Member;
use super::deepen::Prover;
use super::game::Game;
use super::graph::Graph;
use super::tactics::Tactics;
use super::transposition::{Table, Winner};
use super::tuning::{GRAPH_MEMORY_PART, TABLE_MEMORY_PART, ZONE_MEMORY_PART};
use super::zones::ZoneSearch;
use crate::direct::bits::{Bits, Wide};
use crate::direct::state::State;
use crate::game::{Colour, Position};

pub(super) struct Methods<B> {
    pub(super) prover: Prover<B>,
    /// For White and for Black as the attacker.
    pub(super) graphs: [Graph<B>; 2],
    /// Made when it is first needed.
    pub(super) zones: Option<ZoneSearch>,
    memory_bytes: u64,
}

impl<B: Bits> Methods<B> {
    pub(super) fn new(game: &Arc<Game<B>>, tactics: Box<dyn Tactics<B>>, memory_bytes: u64) -> Self {
        let prover = Prover::new(game, &Arc::new(Table::new(memory_bytes / TABLE_MEMORY_PART)), tactics);
        Self { prover, graphs: Default::default(), zones: None, memory_bytes }
    }

    /// Methods for another thread, with the same table.
    pub(super) fn fork(&self) -> Self {
        Self {
            prover: self.prover.recruit(),
            graphs: Default::default(),
            zones: None,
            memory_bytes: self.memory_bytes,
        }
    }

    /// The place of the graph in which this player attacks.
    pub(super) fn graph_for(position: &Position, attacker: Winner) -> usize {
        usize::from((position.mover() == Colour::White) != (attacker == Winner::Mover))
    }

    pub(super) fn graph_bytes(&self) -> u64 {
        self.memory_bytes / GRAPH_MEMORY_PART
    }

    /// The search over zones, and the position as it sees it.
    pub(super) fn zones(&mut self, position: &Position) -> (&mut ZoneSearch, State<Wide>) {
        let zones = self.zones.get_or_insert_with(|| {
            let game = self.prover.game.resized();
            ZoneSearch::new(game.clone(), &game.state(position), self.memory_bytes / ZONE_MEMORY_PART)
        });
        let state = zones.game().state(position);
        (zones, state)
    }
}
