//! The stages that a search has reached, and the ways between them.
//!
//! A *cost* is the moves so far and one more for each hole fetched, which keeps every step from being negative.

use std::ops::Range;

use rustc_hash::FxHashMap;
use smallvec::{SmallVec, smallvec};

use super::choices::{Choice, Terrain};
use super::memory::Memory;
use super::recall::Taken;
use super::stage::Stage;
use super::window::Window;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct StageId(u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct VisitId(u32);

/// A choice from one visit to a stage.
#[derive(Clone, Copy, Debug)]
pub(super) struct Way {
    pub(super) from: VisitId,
    pub(super) to: StageId,
    pub(super) choice: Choice,
    /// At least the moves of a mate this way.
    pub(super) bound: i16,
}

/// A stage at one cost.
#[derive(Clone)]
pub(super) struct Visit {
    pub(super) stage: StageId,
    pub(super) cost: i32,
    /// The part of the cost that went on longer links and branches than the shortest.
    pub(super) extra: i32,
    pub(super) ways: Range<u32>,
}

struct Visited {
    visit: Visit,
    open: Window,
    memory: u32,
    /// The visit before to the same stage.
    earlier: Option<VisitId>,
}

struct Reached {
    stage: Stage,
    least_cost: i32,
    reusable: i32,
    latest: Option<VisitId>,
}

pub(super) struct Graph<'a> {
    terrain: Terrain<'a>,
    ids: FxHashMap<Stage, StageId>,
    stages: Vec<Reached>,
    visits: Vec<Visited>,
    /// The first is empty, and serves every visit with nothing to remember.
    memories: Vec<Memory>,
    ways: Vec<Way>,
}

impl<'a> Graph<'a> {
    pub(super) fn new(terrain: Terrain<'a>) -> Self {
        let (ids, stages, visits, ways) = Default::default();
        Self { terrain, ids, stages, visits, memories: vec![Memory::default()], ways }
    }

    pub(super) fn id(&mut self, stage: Stage) -> StageId {
        *self.ids.entry(stage).or_insert_with(|| {
            let least_cost = i32::MAX / 2;
            self.stages.push(Reached { stage, least_cost, reusable: stage.reusable(), latest: None });
            StageId(self.stages.len() as u32 - 1)
        })
    }

    pub(super) fn stage(&self, id: StageId) -> Stage {
        self.stages[id.0 as usize].stage
    }

    /// The least cost at which another way to a stage is of no use. With nothing to reuse, one cheapest way is enough.
    pub(super) fn useless_from(&self, id: StageId) -> i32 {
        let reached = &self.stages[id.0 as usize];
        reached.least_cost + reached.reusable
    }

    pub(super) fn least_cost(&self, id: StageId) -> i32 {
        self.stages[id.0 as usize].least_cost
    }

    pub(super) fn reach(&mut self, id: StageId, cost: i32) {
        let least = &mut self.stages[id.0 as usize].least_cost;
        *least = cost.min(*least);
    }

    pub(super) fn keep(&mut self, ways: &[Way]) -> Range<u32> {
        self.ways.extend(ways);
        (self.ways.len() - ways.len()) as u32..self.ways.len() as u32
    }

    pub(super) fn ways(&self, visit: &Visit) -> &[Way] {
        &self.ways[visit.ways.start as usize..visit.ways.end as usize]
    }

    /// Whether an earlier visit to the stage was as cheap and remembered as much.
    pub(super) fn has_better(&self, visit: &Visit, memory: &Memory) -> bool {
        let visited = |id: Option<VisitId>| id.map(|id| &self.visits[id.0 as usize]);
        let latest = visited(self.stages[visit.stage.0 as usize].latest);
        std::iter::successors(latest, |other| visited(other.earlier)).any(|other| {
            other.visit.cost <= visit.cost && self.memories[other.memory as usize].covers(memory)
        })
    }

    pub(super) fn add(&mut self, visit: Visit, open: Window, memory: &Memory) -> VisitId {
        let id = VisitId(self.visits.len() as u32);
        let index = if *memory == self.memories[0] { 0 } else { self.memories.len() as u32 };
        self.memories.extend((index > 0).then_some(memory));
        let earlier = self.stages[visit.stage.0 as usize].latest.replace(id);
        self.visits.push(Visited { visit, open, memory: index, earlier });
        id
    }

    pub(super) fn source(&self, way: &Way) -> &Visit {
        &self.visits[way.from.0 as usize].visit
    }

    /// A way with all that is needed to work out what it empties.
    pub(super) fn taken(&self, way: &Way) -> Taken<'_> {
        let from = &self.visits[way.from.0 as usize];
        Taken {
            terrain: self.terrain,
            before: self.stage(from.visit.stage),
            memory: &self.memories[from.memory as usize],
            open: from.open,
            choice: way.choice,
            after: self.stage(way.to),
        }
    }

    /// The memory that some ways to one stage leave, for each number of extra moves below `levels`.
    pub(super) fn recall(&self, ways: &[Way], levels: i32) -> SmallVec<[Memory; 3]> {
        let mut memories = smallvec![Memory::default(); levels as usize];
        for (index, way) in ways.iter().enumerate() {
            let taken = self.taken(way);
            taken.recall_link(&mut memories);
            if ways[..index].iter().all(|other| other.choice != way.choice) {
                taken.recall_branches(&mut memories);
            }
        }
        memories
    }
}
