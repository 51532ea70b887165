//! Checks a closed set of classes, which holds everything that any number of moves can lead to.
//!
//! Follow one king, and take the mover's other pieces for pawns. Their moves keep each hole in its part, and a step
//! of the king depends only on the holes in the part that it enters. So a class is the king's square, a part around
//! it, and the number of holes there.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::grid::Grid;
use super::parts::{Parts, PerPart};
use super::records::{Records, ensure};
use crate::game::{Cell, Direction};
use crate::runtime::{Halt, Meter, Stop};

/// Bytes for each cell in the arrays of this file and of `parts`.
const CELL_BYTES: u64 = 96;

/// The work of looking at one class's steps.
pub(crate) const CLASS_WORK: u64 = 8;

/// The numbers of holes from one to another.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Span {
    pub(crate) least: u32,
    pub(crate) most: u32,
}

impl Span {
    /// What `size` squares can hold when this many holes are spread over `whole` squares that include them.
    fn share(self, size: u32, whole: u32) -> Self {
        Self { least: self.least.saturating_sub(whole - size), most: self.most.min(size) }
    }
}

/// The classes of one square: a part's place, and numbers of holes in it.
pub(crate) type Listed = SmallVec<[(u8, Span); 1]>;

/// A king on a square, with bounds on the holes in each part, and the holes of the region in all.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Placement {
    pub(crate) king: Cell,
    holes: PerPart<Span>,
    pub(crate) total: u32,
}

impl Placement {
    /// The classes in which the king can step on: those with a hole in the part.
    pub(crate) fn classes(self) -> impl Iterator<Item = (u8, Span)> {
        let usable = (0..).zip(self.holes).filter(|(_, span)| span.most > 0);
        usable.map(|(part, span)| (part, Span { least: span.least.max(1), ..span }))
    }
}

pub(crate) fn covers(listed: &Listed, (part, span): (u8, Span)) -> bool {
    listed.iter().any(|&(known, wide)| known == part && wide.least <= span.least && span.most <= wide.most)
}

pub(crate) struct ClassGraph<'a> {
    pub(crate) parts: Parts<'a>,
    /// For each cell, the squares in each part around it.
    sizes: Vec<PerPart<u32>>,
    /// For each square from which a king could mate, the most holes that each part may then have.
    rooms: FxHashMap<Cell, SmallVec<[PerPart<u32>; 1]>>,
}

impl<'a> ClassGraph<'a> {
    pub(crate) fn new(grid: &Grid<'a>, approaches: &[Vec<Cell>], meter: &mut Meter) -> Result<Self, Stop> {
        meter.budget().reserve(grid.board.cell_count() as u64 * CELL_BYTES)?;
        let parts = Parts::new(grid, meter)?;
        let mut sizes = vec![[0; 4]; grid.board.cell_count()];
        for cell in grid.board.cells().filter(|&cell| grid.is_free(cell)) {
            meter.spend(2)?;
            sizes[cell.index()] = parts.count(cell, |numbers| numbers.end - numbers.start);
        }
        let mut graph = Self { parts, sizes, rooms: FxHashMap::default() };
        approaches.iter().try_for_each(|squares| graph.add_rooms(squares, meter))?;
        Ok(graph)
    }

    fn add_rooms(&mut self, approach: &[Cell], meter: &mut Meter) -> Result<(), Stop> {
        // For each region, the unbroken runs of its squares so far, each as a first square and a length.
        let mut passed: FxHashMap<u32, Vec<(Cell, u32)>> = FxHashMap::default();
        let is_free = |&cell: &Cell| self.parts.is_free(cell);
        for run in approach.split(|cell| !is_free(cell)).filter(|run| !run.is_empty()) {
            let region = self.parts.region(run[0]);
            let runs = passed.entry(region.start).or_default();
            let pieces = region.len() as u32 - self.parts.holes(region);
            for (length, &king) in (0..).zip(run) {
                meter.spend(2 + runs.len() as u64)?;
                if runs.iter().map(|run| run.1).sum::<u32>() + length == pieces {
                    // The region has no piece left for this square, so no row gets past it.
                    return Ok(());
                }
                let mut room = self.sizes[king.index()];
                for &(first, length) in runs.iter().chain(&[(run[0], length)]).filter(|run| run.1 > 0) {
                    room[self.parts.part(king, first)] -= length;
                }
                self.rooms.entry(king).or_default().push(room);
            }
            runs.push((run[0], run.len() as u32));
        }
        Ok(())
    }

    /// The holes in a square's region.
    pub(crate) fn total(&self, cell: Cell) -> u32 {
        self.parts.holes(self.parts.region(cell))
    }

    /// A king where it starts, with any `total` of its region's holes and pawns on the others.
    pub(crate) fn start(&self, king: Cell, total: u32) -> Placement {
        let holes = self.parts.count(king, |numbers| self.parts.holes(numbers));
        let chosen = Span { least: total, most: total };
        Placement { king, holes: holes.map(|here| chosen.share(here, self.total(king))), total }
    }

    /// Where one step of the king leads from some classes.
    pub(crate) fn steps(
        &self,
        king: Cell,
        (part, span): (u8, Span),
        total: u32,
    ) -> impl Iterator<Item = Placement> {
        let entered = self.parts.board.neighbours(king).filter(|&to| self.parts.is_free(to));
        entered.filter(move |&to| self.parts.part(king, to) == usize::from(part)).map(move |to| {
            let sizes = self.sizes[to.index()];
            let behind = self.parts.part(to, king);
            let size_ahead = sizes.iter().sum::<u32>() - sizes[behind];
            let others = Span { least: span.least - 1, most: span.most - 1 };
            let ahead = others.share(size_ahead, self.sizes[king.index()][usize::from(part)] - 1);
            let holes = std::array::from_fn(|place| match place == behind {
                true => Span { least: total - ahead.most, most: total - ahead.least },
                false => ahead.share(sizes[place], size_ahead),
            });
            Placement { king: to, holes, total }
        })
    }

    /// Whether the holes could all be kept out of a row that the king pushes over an edge.
    pub(crate) fn may_mate(&self, placement: &Placement) -> bool {
        self.rooms.get(&placement.king).into_iter().flatten().any(|room| {
            let parts = || placement.holes.iter().zip(room);
            parts().all(|(span, &room)| span.least <= room)
                && parts().map(|(span, &room)| span.most.min(room)).sum::<u32>() >= placement.total
        })
    }

    /// Reads `class` lines, and confirms that no step leads out of them. `arrive` sees where each step leads.
    pub(super) fn read_closed(
        &self,
        records: &mut Records,
        total: &dyn Fn(Cell) -> u32,
        meter: &mut Meter,
        arrive: &mut dyn FnMut(&Placement) -> Result<(), Halt>,
    ) -> Result<Vec<Listed>, Halt> {
        let board = self.parts.board;
        let mut set = vec![Listed::new(); self.sizes.len()];
        while let Some(mut fields) = records.take("class")? {
            let first = fields.cell(board)?;
            let length = fields.next::<usize>()?;
            let mut listed = Listed::new();
            while listed.is_empty() || !fields.is_empty() {
                let part = fields.next::<Direction>()?.index() as u8;
                let span = Span { least: fields.next()?, most: fields.next()? };
                let rises =
                    listed.last().is_none_or(|&(before, wide)| (before, wide.most) < (part, span.least));
                ensure!(
                    rises && (1..=span.most).contains(&span.least),
                    "the numbers of holes are out of order"
                );
                listed.push((part, span));
            }
            let squares = || std::iter::once(first).chain(board.ray(first, Direction::Right)).take(length);
            ensure!(length > 0 && squares().count() == length, "there is no such run of squares");
            for king in squares() {
                meter.spend(listed.len() as u64)?;
                let fits = |&(part, span): &(u8, Span)| {
                    span.most <= self.sizes[king.index()][usize::from(part)] && span.most <= total(king)
                };
                let is_new = std::mem::replace(&mut set[king.index()], listed.clone()).is_empty();
                ensure!(
                    is_new && listed.iter().all(fits),
                    "{} cannot have these classes",
                    board.square(king)
                );
            }
        }
        for king in board.cells() {
            for placement in set[king.index()].iter().flat_map(|&class| self.steps(king, class, total(king)))
            {
                meter.spend(CLASS_WORK)?;
                let (from, to) = (board.square(king), board.square(placement.king));
                ensure!(holds(&set, placement), "the step {from}-{to} leaves the listed classes");
                arrive(&placement)?;
            }
        }
        Ok(set)
    }
}

/// Whether a set of classes lists all that a placement stands for.
pub(super) fn holds(set: &[Listed], placement: Placement) -> bool {
    placement.classes().all(|class| covers(&set[placement.king.index()], class))
}
