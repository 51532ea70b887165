//! The data of the four methods for one board, which is kept from one question to the next.
//!
//! All that they learn is a fact about a position, so it holds whatever is asked later. This file only builds
//! the parts and divides the memory among them. `control.rs` decides when each is used.

use std::sync::Arc;

use super::depth_first::Searcher;
use super::game::Game;
use super::graph::Graph;
use super::parallel::Worker;
use super::tactics::Tactics;
use super::transposition::{Table, Winner};
use super::tuning::{GRAPH_MEMORY_PART, TABLE_MEMORY_PART, ZONE_MEMORY_PART};
use super::zones::ZoneSearch;
use crate::direct::bits::{Bits, Wide};
use crate::direct::state::State;
use crate::game::{Colour, Position};

pub(super) struct Workspace<B> {
    /// The depth-first search, which serves as both the full-width and the narrow search.
    pub(super) searcher: Searcher<B>,
    /// The graphs of positions in which White and Black are the attacker.
    pub(super) graphs: [Graph<B>; 2],
    /// The search over zones, which is built when it is first needed.
    pub(super) zones: Option<ZoneSearch>,
    memory_bytes: u64,
}

impl<B: Bits> Workspace<B> {
    pub(super) fn new(game: &Arc<Game<B>>, tactics: Box<dyn Tactics<B>>, memory_bytes: u64) -> Self {
        let searcher = Searcher::new(game, &Arc::new(Table::new(memory_bytes / TABLE_MEMORY_PART)), tactics);
        Self { searcher, graphs: Default::default(), zones: None, memory_bytes }
    }

    /// A workspace for another thread, which shares only the transposition table with this one.
    pub(super) fn fork(&self) -> Self {
        Self {
            searcher: self.searcher.fork(),
            graphs: Default::default(),
            zones: None,
            memory_bytes: self.memory_bytes,
        }
    }

    /// The index, in `graphs`, of the graph in which this player attacks.
    pub(super) fn graph_for(position: &Position, attacker: Winner) -> usize {
        usize::from((position.mover() == Colour::White) != (attacker == Winner::Mover))
    }

    /// The memory that each graph may take.
    pub(super) fn graph_bytes(&self) -> u64 {
        self.memory_bytes / GRAPH_MEMORY_PART
    }

    /// The search over zones, and the position in the wide bitboards that it always uses.
    pub(super) fn zones(&mut self, position: &Position) -> (&mut ZoneSearch, State<Wide>) {
        let zones = self.zones.get_or_insert_with(|| {
            let game = self.searcher.game.resized();
            ZoneSearch::new(game.clone(), &game.state(position), self.memory_bytes / ZONE_MEMORY_PART)
        });
        let state = zones.game().state(position);
        (zones, state)
    }
}
