//! The search for a move-wasting gadget, through every small drawing in order of size.
//!
//! Play in a gadget goes on for ever, and each position that Black chooses along the way is a gadget too. So it is
//! enough to try the placements in which a black king has just pushed, and therefore has a hole behind it and a piece
//! in front. `rails` decides whether some choice of rails makes such a placement a gadget.
//!
//! The search has its own quick implementation of the rules, in `turns`. Whatever it finds is checked again by the
//! plain rules.

mod like;
mod rails;
mod space;
#[cfg(test)]
mod tests;
mod turns;
mod wanted;

use std::sync::{Mutex, PoisonError};

use itertools::Itertools;
use rayon::prelude::*;
use serde::Serialize;

use super::contract::Contract;
use super::count::Count;
use super::file::{Door, Gadget};
use super::harness::MOST_PLACES;
use super::ruling::{PositionCounter, Ruling};
use super::shape::{Adjacency, Shape, ShapeList, SquareSet, members};
use super::wasting::WastingGame;
use crate::format::Instance;
use crate::game::{Direction, Edge};
use crate::runtime::{Budget, Error, Halt, Outcome, Shard, Stop};
pub use like::{PassageCoverage, PassageHunt, find_like};
use rails::RailSearch;
pub use space::GadgetSpace;
use turns::{EdgeSet, Placement, SmallGame};
pub use wanted::{Model, Wanted};

/// How a search ended. With no gadget and no stop, the shard's part of the space holds none.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Hunt {
    /// A gadget with as few squares as any in the shard. It has a door unless none of that size can take one.
    pub gadget: Option<Gadget>,
    /// What is known to hold no gadget.
    pub covered: Coverage,
    /// Why the search ended early with no gadget.
    pub stop: Option<Stop>,
}

impl Outcome for Hunt {
    fn stopped(&self) -> Option<Stop> {
        self.stop
    }
}

/// The part of a space that a search has been through.
#[derive(Clone, Copy, Debug, Serialize)]
#[non_exhaustive]
pub struct Coverage {
    /// The space, up to the last size that was finished.
    #[serde(flatten)]
    pub space: GadgetSpace,
    /// The shard's boards in it. Turned and mirrored forms count once.
    pub boards: u64,
    /// The placements on those boards, each of which stands for every choice of rails.
    pub placements: u64,
}

/// Searches a shard of a space. The seed sets the order within each size, and the threads change nothing.
///
/// ```
/// use pushfight::gadget::{GadgetSpace, find};
/// use pushfight::{Budget, Shard};
///
/// let hunt = find(GadgetSpace::new(2), 0, Shard::default(), &Budget::default())?;
/// assert!(hunt.gadget.unwrap().to_string().contains("expect: wastes 2"));
/// # Ok::<(), pushfight::Error>(())
/// ```
pub fn find(space: GadgetSpace, seed: u64, shard: Shard, budget: &Budget) -> Result<Hunt, Error> {
    if !(1..=MOST_PLACES).contains(&space.wastes) {
        return Err(Error::Usage(format!("the moves to waste must be from 1 to {MOST_PLACES}")));
    }
    let shapes = ShapeList::up_to(space.squares, seed, shard)?;
    let space = space.tightened();
    let mut covered = Coverage { space: GadgetSpace { squares: 0, ..space }, boards: 0, placements: 0 };
    let searcher = Searcher { space, budget, doorless: Mutex::default() };
    let (gadget, stop) = ending(budget.pool()?.install(|| searcher.run(shapes, &mut covered)))?;
    let gadget = gadget.or_else(|| searcher.take_doorless());
    Ok(Hunt { stop: stop.filter(|_| gadget.is_none()), gadget, covered })
}

/// What a search found, and why it stopped if it did.
fn ending(ended: Result<Option<Gadget>, Halt>) -> Result<(Option<Gadget>, Option<Stop>), Error> {
    match ended {
        Ok(gadget) => Ok((gadget, None)),
        Err(Halt::Stopped(stop) | Halt::TooLarge(stop, _)) => Ok((None, Some(stop))),
        Err(Halt::GaveUp(cause)) => Err(Error::Rejected(cause)),
        Err(Halt::Failed(error)) => Err(error),
    }
}

/// When a board is searched among those of its size: the index of the numbers of pieces and holes, and then that of
/// the board.
type TaskOrder = (usize, usize);

struct Searcher<'a> {
    space: GadgetSpace,
    budget: &'a Budget,
    /// The first gadget found to which no door can be added. It is the answer if its size has no better one.
    doorless: Mutex<Option<(TaskOrder, Gadget)>>,
}

impl Searcher<'_> {
    fn take_doorless(&self) -> Option<Gadget> {
        self.doorless.lock().unwrap_or_else(PoisonError::into_inner).take().map(|found| found.1)
    }

    fn run(&self, mut shapes: ShapeList, covered: &mut Coverage) -> Result<Option<Gadget>, Halt> {
        for squares in 1..=self.space.squares {
            let own = shapes.next_size(self.budget)?;
            let sets = (0..1 << squares).into_group_map_by(|set: &SquareSet| set.count_ones());
            let materials = self.space.materials(squares);
            for (part, &material) in materials.iter().enumerate() {
                let choices = [material.kings, material.holes, material.pawns].map(|count| &sets[&count][..]);
                let found =
                    own.par_iter().enumerate().by_exponential_blocks().find_map_first(|(place, shape)| {
                        let parts = materials.len();
                        let boards = own.len();
                        let status = format_args!(
                            "{squares} squares: part {} of {parts}, board {place} of {boards}",
                            part + 1
                        );
                        self.budget.report(status);
                        self.search_board(shape, choices, (part, place)).transpose()
                    });
                if found.is_some() {
                    return found.transpose();
                }
            }
            if let Some(gadget) = self.take_doorless() {
                return Ok(Some(gadget));
            }
            let placements = materials.iter().map(|material| material.placements(squares));
            covered.placements += own.len() as u64 * placements.sum::<u64>();
            covered.boards += own.len() as u64;
            covered.space.squares = squares;
        }
        Ok(None)
    }

    /// The first gadget with a door on a board, given the choices of squares for kings, holes and black pawns.
    fn search_board(
        &self,
        shape: &Shape,
        [kings, holes, pawns]: [&[SquareSet]; 3],
        order: TaskOrder,
    ) -> Result<Option<Gadget>, Halt> {
        let board = shape.adjacency();
        let mut rails =
            RailSearch::new(SmallGame::new(&board, self.space.wastes), self.space.spare_move, self.budget);
        for &black_kings in kings {
            for &holes in holes.iter().filter(|&&holes| holes & black_kings == 0) {
                let pusher = last_pusher(&board, black_kings, holes);
                if pusher.is_none() {
                    continue;
                }
                self.budget.check()?;
                for &black_pawns in pawns.iter().filter(|&&pawns| pawns & (black_kings | holes) == 0) {
                    let white_pawns = board.all & !(black_kings | holes | black_pawns);
                    let placement = Placement { black_kings, black_pawns, white_pawns };
                    let root = rails.game.id(placement);
                    let Some(open) = rails.open_edges(root)? else { continue };
                    let gadget = self.draw(shape, placement, pusher, open)?;
                    if let Some(gadget) = self.with_door(&gadget)? {
                        return Ok(Some(gadget));
                    }
                    let mut first = self.doorless.lock().unwrap_or_else(PoisonError::into_inner);
                    if first.as_ref().is_none_or(|first| order < first.0) {
                        *first = Some((order, gadget));
                    }
                }
            }
        }
        Ok(None)
    }

    /// The gadget as a file, once the plain rules have confirmed it.
    fn draw(
        &self,
        shape: &Shape,
        placement: Placement,
        anchor: Option<usize>,
        open: EdgeSet,
    ) -> Result<Gadget, Halt> {
        let position = placement.position(shape, anchor, open);
        let contract = Some(Contract::Wastes(Count::fixed(self.space.wastes)));
        let gadget = Gadget { contract, ..Gadget::from(Instance::from(position)) };
        if !self.holds(&gadget)? {
            return Err(Error::Rejected(format!(
                "the plain rules refute the gadget that was found:\n{gadget}"
            ))
            .into());
        }
        Ok(gadget)
    }

    /// The gadget with a door in place of one of its rails, if it still keeps its contract with some such door.
    fn with_door(&self, gadget: &Gadget) -> Result<Option<Gadget>, Halt> {
        let board = gadget.instance.position.board();
        let edges = board.squares().collect_vec().into_iter().cartesian_product(Direction::ALL);
        for (square, side) in edges.filter(|&(square, side)| board.edge(square, side) == Some(Edge::Rail)) {
            let doors = vec![Door { name: square.to_string(), square, side, holes: None }];
            let joined = Gadget { doors, ..gadget.clone() };
            if joined.board(1).is_ok() && self.holds(&joined)? {
                return Ok(Some(joined));
            }
        }
        Ok(None)
    }

    fn holds(&self, gadget: &Gadget) -> Result<bool, Halt> {
        let mut game = WastingGame::new(gadget.board(1)?, self.space.wastes, None);
        let inspection = PositionCounter::new(self.budget).inspect(|counter| {
            game.check(counter)?;
            if self.space.spare_move { game.check_spare_move() } else { Ok(()) }
        });
        match inspection.ruling {
            Ruling::Holds => Ok(true),
            Ruling::Broken(_) => Ok(false),
            Ruling::Unknown(stop) => Err(stop.into()),
        }
    }
}

/// A king with a hole on one side and a piece on the other.
fn last_pusher(board: &Adjacency, kings: SquareSet, holes: SquareSet) -> Option<usize> {
    let is_hole =
        |king: usize, side: Direction| board.next[king][side.index()].map(|next| holes >> next & 1 == 1);
    members(kings).find(|&king| {
        Direction::ALL
            .iter()
            .any(|&side| (is_hole(king, side), is_hole(king, side.opposite())) == (Some(true), Some(false)))
    })
}
