//! The search for a passage that keeps a given contract, through every small drawing of white pawns in order of size.
//!
//! Trying every choice of doors would cost far more than the drawings do. But a *clean* visit, in which only the king's
//! own pawn goes out, does not depend on where the other doors are. So each board's clean visits are worked out once,
//! with a door on every edge, and the contract's clean visits are fitted to those. Only a drawing that fits is checked
//! against the whole contract, by the plain rules.

use std::convert::Infallible;
use std::ops::Range;

use itertools::Itertools;
use rayon::prelude::*;
use serde::Serialize;

use super::wanted::{CleanVisit, Wanted};
use crate::format::Instance;
use crate::gadget::contract::Contract;
use crate::gadget::file::{Door, Gadget};
use crate::gadget::harness::PAWN;
use crate::gadget::ruling::Ruling;
use crate::gadget::shape::{Shape, ShapeList};
use crate::gadget::visits::quick::{PawnPassage, Pawns};
use crate::game::{Direction, Tile};
use crate::runtime::{Budget, Error, Halt, Outcome, Shard, Stop};

/// How a search for a passage ended. With no gadget and no stop, the shard's part of the space holds none.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct PassageHunt {
    /// A gadget with as few squares as any in the shard.
    pub gadget: Option<Gadget>,
    /// What is known to hold no gadget.
    pub covered: PassageCoverage,
    /// Why the search ended early with no gadget.
    pub stop: Option<Stop>,
}

impl Outcome for PassageHunt {
    fn stopped(&self) -> Option<Stop> {
        self.stop
    }
}

/// The drawings that a search for a passage has been through: connected boards with rails all round, any white pawns
/// and any doors.
#[derive(Clone, Copy, Debug, Default, Serialize)]
#[non_exhaustive]
pub struct PassageCoverage {
    /// The last size that was finished.
    pub squares: u32,
    /// The shard's boards up to that size. Turned and mirrored forms count once.
    pub boards: u64,
    /// The placements of pawns on those boards, each of which stands for every choice of doors.
    pub placements: u64,
}

/// Searches a shard of the drawings of up to this many squares. The seed sets the order within each size.
///
/// ```
/// use pushfight::gadget::{Wanted, find_like};
/// use pushfight::{Budget, Shard};
///
/// let hunt = find_like(&Wanted::named("dicrumbler").unwrap(), 5, 0, Shard::default(), &Budget::default())?;
/// assert_eq!(hunt.gadget.unwrap().instance().position.board().area(), 3);
/// # Ok::<(), pushfight::Error>(())
/// ```
pub fn find_like(
    wanted: &Wanted,
    squares: u32,
    seed: u64,
    shard: Shard,
    budget: &Budget,
) -> Result<PassageHunt, Error> {
    let mut shapes = ShapeList::up_to(squares, seed, shard)?;
    let mut covered = PassageCoverage::default();
    let search = || {
        for squares in 1..=squares {
            let own = shapes.next_size(budget)?;
            let found =
                own.par_iter().enumerate().by_exponential_blocks().find_map_first(|(place, shape)| {
                    budget.report(format_args!("{squares} squares: board {place} of {}", own.len()));
                    BoardSearch::new(shape, wanted, budget).run().transpose()
                });
            if found.is_some() {
                return found.transpose();
            }
            covered.squares = squares;
            covered.boards += own.len() as u64;
            covered.placements += (own.len() as u64) << squares;
        }
        Ok(None)
    };
    let (gadget, stop) = super::ending(budget.pool()?.install(search))?;
    Ok(PassageHunt { gadget, covered, stop })
}

/// An edge of the boundary, by its place in [`BoardSearch::edges`].
type EdgeId = u8;

struct BoardSearch<'a> {
    shape: &'a Shape,
    wanted: &'a Wanted,
    budget: &'a Budget,
    edges: Vec<(u8, Direction)>,
    passage: PawnPassage,
    /// For each placement and edge, its part of `visits` if that has been worked out.
    known: Vec<Option<Range<u32>>>,
    /// The edge by which each clean visit leaves, and the pawns after it.
    visits: Vec<(EdgeId, Pawns)>,
    /// For each of the wanted doors, its edge so far.
    doors: Vec<Option<EdgeId>>,
    /// For each of the wanted states, the pawns that stand for it so far.
    states: Vec<Option<Pawns>>,
}

impl<'a> BoardSearch<'a> {
    fn new(shape: &'a Shape, wanted: &'a Wanted, budget: &'a Budget) -> Self {
        let next = shape.adjacency().next;
        let sides = (0..next.len() as u8).cartesian_product(Direction::ALL);
        let edges =
            sides.filter(|&(square, side)| next[usize::from(square)][side.index()].is_none()).collect_vec();
        Self {
            passage: PawnPassage::new(next.len(), |square, side| next[square][side.index()], edges.clone()),
            known: vec![None; edges.len() << next.len()],
            visits: Vec::new(),
            doors: vec![None; wanted.doors.len()],
            states: vec![None; wanted.states],
            shape,
            wanted,
            budget,
            edges,
        }
    }

    fn run(mut self) -> Result<Option<Gadget>, Halt> {
        for pawns in 0..(self.known.len() / self.edges.len()) as Pawns {
            self.budget.check()?;
            self.states[0] = Some(pawns);
            if let Some(gadget) = self.fit(&self.wanted.clean_visits)? {
                return Ok(Some(gadget));
            }
        }
        Ok(None)
    }

    /// The places in `visits` of the clean visits from an edge.
    fn clean_visits(&mut self, mut pawns: Pawns, edge: EdgeId) -> Range<usize> {
        if !self.wanted.is_machine() {
            // For a `way:`, a pawn that is drawn inside the door is the king's own.
            pawns &= !(1 << self.edges[usize::from(edge)].0);
        }
        let range =
            self.known[pawns as usize * self.edges.len() + usize::from(edge)].get_or_insert_with(|| {
                let start = self.visits.len() as u32;
                let leave = |exit, _: &_, left| self.visits.push((exit, left));
                let Ok(()) = self.passage.visit(pawns, edge.into(), 1, || Ok::<_, Infallible>(()), leave);
                start..self.visits.len() as u32
            });
        range.start as usize..range.end as usize
    }

    /// Goes on with `then`, once the door is at this edge. It does not if either is taken otherwise.
    fn with_door(
        &mut self,
        door: usize,
        edge: EdgeId,
        then: impl FnOnce(&mut Self) -> Result<Option<Gadget>, Halt>,
    ) -> Result<Option<Gadget>, Halt> {
        let before = self.doors[door];
        if before.map_or(self.doors.contains(&Some(edge)), |placed| placed != edge) {
            return Ok(None);
        }
        self.doors[door] = Some(edge);
        let found = then(self);
        self.doors[door] = before;
        found
    }

    /// Fits these visits in every way, each of which starts in a state that an earlier one has reached. Then it places
    /// the remaining doors, and checks the drawing.
    fn fit(&mut self, wanted: &[CleanVisit]) -> Result<Option<Gadget>, Halt> {
        let Some((&CleanVisit { state, from, to, next }, rest)) = wanted.split_first() else {
            return if self.looks_right(0, self.states[0].unwrap_or(0), self.wanted.depth) {
                self.place_rest()
            } else {
                Ok(None)
            };
        };
        let pawns = self.states[state].expect("an earlier visit leads to this state");
        for edge in self.doors[from].map_or(0..self.edges.len() as EdgeId, |edge| edge..edge + 1) {
            for place in self.clean_visits(pawns, edge) {
                let (exit, left) = self.visits[place];
                let before = self.states[next];
                self.states[next] = before.or(Some(left));
                let found = self
                    .with_door(from, edge, |search| search.with_door(to, exit, |search| search.fit(rest)))?;
                self.states[next] = before;
                if found.is_some() {
                    return Ok(found);
                }
            }
        }
        Ok(None)
    }

    /// Whether, for this many visits, the doors that are placed have just the clean visits of a wanted state.
    fn looks_right(&mut self, state: usize, pawns: Pawns, depth: u32) -> bool {
        let wanted = self.wanted.clean_visits.iter().filter(|visit| visit.state == state);
        let mut found = Vec::new();
        for from in (0..self.doors.len()).filter(|&door| depth > 0 && self.wanted.speaks_of[door]) {
            for place in self.doors[from].map_or(0..0, |edge| self.clean_visits(pawns, edge)) {
                let (exit, left) = self.visits[place];
                let Some(to) = self.doors.iter().position(|&edge| edge == Some(exit)) else { continue };
                if !wanted.clone().any(|visit| (visit.from, visit.to) == (from, to)) {
                    return false;
                }
                found.push((from, to, left));
            }
        }
        wanted.filter(|_| depth > 0).all(|visit| {
            let mut alike = found.iter().filter(|found| (found.0, found.1) == (visit.from, visit.to));
            alike.any(|found| self.looks_right(visit.next, found.2, depth - 1))
        })
    }

    fn place_rest(&mut self) -> Result<Option<Gadget>, Halt> {
        let Some(door) = self.doors.iter().position(Option::is_none) else { return self.confirmed() };
        let mut edges = 0..self.edges.len() as EdgeId;
        edges.find_map(|edge| self.with_door(door, edge, Self::place_rest).transpose()).transpose()
    }

    /// The gadget, if its doors can take corridors and the plain rules find that it keeps the contract.
    fn confirmed(&self) -> Result<Option<Gadget>, Halt> {
        let pawns = self.states[0].unwrap_or(0);
        let setup = self.shape.setup(|square| if pawns >> square & 1 == 1 { PAWN } else { Tile::Empty });
        let door = |(wanted, edge): (&Door, EdgeId)| {
            let (square, side) = self.edges[usize::from(edge)];
            Door { square: self.shape.square(square.into()), side, ..wanted.clone() }
        };
        let gadget = Gadget {
            doors: self.wanted.doors.iter().zip(self.doors.iter().flatten().copied()).map(door).collect(),
            contract: Some(Contract::Passage(self.wanted.contract.clone())),
            ..Gadget::from(Instance::from(setup.build().expect("the board has squares, and no anchor")))
        };
        let Ok(inspection) = gadget.check(1, self.budget) else { return Ok(None) };
        match inspection.ruling {
            Ruling::Broken(_) => Ok(None),
            Ruling::Unknown(stop) => Err(stop.into()),
            // A name may ask for more than its transitions do: the ways of a crossover must cross.
            Ruling::Holds if self.wanted.name.is_some() => {
                Ok((gadget.machine(1, self.budget)??.known_as() == self.wanted.name).then_some(gadget))
            }
            Ruling::Holds => Ok(Some(gadget)),
        }
    }
}
