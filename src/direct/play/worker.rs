//! One thread of the game search, with what it has learned.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use super::order::Terrain;
use super::table::Table;
use super::threat::Threat;
use super::trap::Traps;
use super::turns::Scratch;
use crate::direct::bits::Bits;
use crate::direct::layout::Layout;
use crate::direct::mate::MateSearch;
use crate::direct::state::{Play, State};
use crate::game::MoveLimit;
use crate::runtime::{Budget, Meter, Stop};

/// What all threads share.
pub(super) struct Game<B> {
    pub(super) layout: Layout<B>,
    pub(super) moves: u32,
    pub(super) terrain: Terrain<B>,
    pub(super) table: Table,
}

impl<B: Bits> Game<B> {
    pub(super) fn new(layout: Layout<B>, moves: MoveLimit, budget: &Budget) -> Self {
        let (terrain, table) = (Terrain::new(&layout), Table::new(budget.memory_bytes() / 2));
        Self { layout, moves: moves.cap(), terrain, table }
    }
}

/// Turns that worked lately, most recent first. What works in one position often works in its siblings.
#[derive(Default)]
pub(super) struct Killers(Vec<Play>);

impl Killers {
    const KEPT: usize = 10;

    pub(super) fn get(&self, index: usize) -> Option<&Play> {
        self.0.get(index)
    }

    #[inline]
    pub(super) fn promote(&mut self, index: usize) {
        if index > 0 {
            self.0[..=index].rotate_right(1);
        }
    }

    pub(super) fn add(&mut self, play: Play) {
        self.0.retain(|known| *known != play);
        self.0.truncate(Self::KEPT - 1);
        self.0.insert(0, play);
    }
}

pub(super) struct Worker<'a, B> {
    pub(super) game: &'a Game<B>,
    pub(super) meter: Meter<'a>,
    pub(super) threats: Vec<Threat<B>>,
    pub(super) traps: Traps,
    pub(super) scratch: Vec<Scratch<B>>,
    pub(super) escapes: Killers,
    /// By depth, up to the last.
    pub(super) attacks: [Killers; 4],
    /// For the [`Wanted::Pressing`](super::turns::Wanted::Pressing) turns being generated: where a king must stand.
    pub(super) pressing_from: B,
    /// Set in a narrow search, which does not look for traps.
    pub(super) hasty: bool,
    /// Idle workers, for the other threads.
    pub(super) helpers: Vec<Self>,
    /// Set when another thread has made this one's task needless.
    pub(super) called_off: Option<Arc<AtomicBool>>,
}

impl<'a, B: Bits> Worker<'a, B> {
    pub(super) fn new(game: &'a Game<B>, budget: &'a Budget) -> Self {
        Self {
            game,
            meter: Meter::new(budget),
            threats: Vec::new(),
            traps: Traps::new(budget.memory_bytes() / 8 / budget.threads().get() as u64),
            scratch: Vec::new(),
            escapes: Killers::default(),
            attacks: Default::default(),
            pressing_from: B::default(),
            hasty: false,
            helpers: Vec::new(),
            called_off: None,
        }
    }

    pub(super) fn layout(&self) -> &'a Layout<B> {
        &self.game.layout
    }

    /// A turn that pushes an enemy piece off.
    pub(super) fn mate(&mut self, state: &State<B>) -> Result<Option<Play>, Stop> {
        self.meter.spend(self.layout().weight)?;
        MateSearch::new(self.layout(), state, self.game.moves, &self.meter).fewest(&mut self.meter)
    }

    #[inline]
    pub(super) fn mates(&mut self, state: &State<B>) -> Result<bool, Stop> {
        match B::kernel_mate(self.layout(), state, self.game.moves) {
            Some(mates) => Ok(mates),
            None => self.mates_by_threat(state),
        }
    }
}
