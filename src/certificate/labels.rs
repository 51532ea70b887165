//! Checks labels that bound the moves still needed by a king that must pass a few holes round itself.
//!
//! Take the mover's other pieces for pawns. An arrangement is then just the king's square and the holes. A *view*
//! is an arrangement, or stands for all those that have the same holes in a window around the king. If no view
//! with a label allows a mate, and no move lowers a label by more than 1, then each label is a lower bound.

use itertools::{Itertools, iproduct};
use rustc_hash::FxHashMap;
use smallvec::{SmallVec, smallvec};

use super::candidates::MateCandidates;
use super::grid::Ball;
use super::records::{Records, ensure};
use crate::game::{Cell, Square};
use crate::runtime::{Halt, Meter, Stop};

/// The widest window. It also bounds the holes, and so the moves from one view.
pub(crate) const MOST_RADIUS: u32 = 6;

/// Bytes for each label so far that it takes to make room for as many more.
pub(crate) const GROWTH_BYTES: u64 = 100;

type HoleList = SmallVec<[Cell; 4]>;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct View {
    pub(crate) king: Cell,
    /// In order: all the holes of the king's region, or else just those in the window.
    pub(crate) holes: HoleList,
}

/// The views of one king, and their labels.
pub(crate) struct Labelling<'a> {
    candidates: &'a MateCandidates<'a>,
    pub(crate) start: View,
    pub(crate) radius: u32,
    pub(crate) labels: FxHashMap<View, u32>,
}

impl<'a> Labelling<'a> {
    pub(crate) fn new(
        candidates: &'a MateCandidates,
        king: Cell,
        radius: u32,
        meter: &mut Meter,
    ) -> Result<Self, Stop> {
        let mut region = Ball::new(candidates.grid.board);
        region.measure(&candidates.grid, &[king], u32::MAX, meter)?;
        let holes =
            region.members.into_iter().filter(|&cell| candidates.grid.is_hole(cell)).sorted().collect();
        Ok(Self { candidates, start: View { king, holes }, radius, labels: FxHashMap::default() })
    }

    fn distance(&self, a: Cell, b: Cell) -> u32 {
        self.candidates.grid.board.square(a).distance(self.candidates.grid.board.square(b)) as u32
    }

    /// The free squares within a distance of a square, in order.
    pub(crate) fn around(&self, centre: Cell, radius: u32) -> impl Iterator<Item = Cell> {
        let grid = &self.candidates.grid;
        let centre = self.candidates.grid.board.square(centre);
        let radius = i64::from(radius);
        let offsets =
            iproduct!(-radius..=radius, -radius..=radius).filter(move |(y, x)| x.abs() + y.abs() <= radius);
        let squares = offsets.filter_map(move |(y, x)| {
            Square::at(i64::from(centre.column()) + x, i64::from(centre.row()) + y)
        });
        squares.filter_map(|square| grid.board.cell(square)).filter(|&cell| grid.is_free(cell))
    }

    pub(crate) fn windowed(&self, mut view: View) -> View {
        view.holes.retain(|hole| self.distance(view.king, *hole) <= self.radius);
        view
    }

    /// The best label of a view, or of its window.
    pub(crate) fn bound(&self, view: View) -> u32 {
        let label = |view: &View| self.labels.get(view).copied().unwrap_or(0);
        label(&view).max(label(&self.windowed(view)))
    }

    pub(crate) fn may_mate(&self, view: &View) -> bool {
        let row = |squares: &Vec<Cell>| {
            squares.iter().take_while(|cell| !view.holes.contains(cell)).contains(&view.king)
        };
        self.candidates.stands.contains(&view.king) && self.candidates.approaches.iter().any(row)
    }

    /// The views that one move may lead to, apart from this one.
    pub(crate) fn moves(&self, view: &View, meter: &mut Meter) -> Result<Vec<View>, Stop> {
        let unseen = self.start.holes.len() - view.holes.len();
        let mut found = Vec::new();
        view.holes.iter().for_each(|&hole| self.draw_in(view, &mut smallvec![hole], unseen, &mut found));
        if unseen > 0 {
            // A piece that leaves the window looks the same wherever it stops.
            let border = self
                .around(view.king, self.radius + 1)
                .filter(|&cell| self.distance(view.king, cell) > self.radius);
            border.for_each(|hole| self.draw_in(view, &mut smallvec![hole], 0, &mut found));
        }
        meter.spend(4 * found.len() as u64 + 4).map(|()| found)
    }

    /// Finds the moves that end on the first hole of a path. `spare` unseen holes may still lengthen it.
    fn draw_in(&self, view: &View, path: &mut HoleList, spare: usize, found: &mut Vec<View>) {
        let grid = &self.candidates.grid;
        let is_partial = view.holes.len() < self.start.holes.len();
        for next in grid.board.neighbours(path[path.len() - 1]).filter(|&next| grid.is_free(next)) {
            let is_hole = view.holes.contains(&next);
            let is_unseen = is_partial && self.distance(view.king, next) > self.radius;
            if path.contains(&next) {
                continue;
            }
            if is_hole || (is_unseen && spare > 0) {
                path.push(next);
                self.draw_in(view, path, spare - usize::from(!is_hole), found);
                path.pop();
            }
            if !is_hole && (!is_unseen || view.holes.contains(&path[0])) {
                self.slide(view, next, path[0], found);
            }
        }
    }

    fn slide(&self, view: &View, from: Cell, to: Cell, found: &mut Vec<View>) {
        let mut holes: HoleList =
            view.holes.iter().copied().filter(|&hole| hole != to).chain([from]).collect();
        holes.sort_unstable();
        let unseen = self.start.holes.len() - holes.len();
        let next = View { king: if from == view.king { to } else { view.king }, holes };
        if view.holes.len() == self.start.holes.len() {
            return found.push(next);
        }
        // Any of the unseen holes may lie on the squares that come into the window.
        let next = self.windowed(next);
        let fresh = match from == view.king {
            true => self
                .around(to, self.radius)
                .filter(|&cell| cell != to && self.distance(from, cell) > self.radius)
                .collect(),
            false => return found.push(next),
        };
        for more in Vec::into_iter(fresh).powerset().take_while(|more| more.len() <= unseen) {
            found.push(View { king: to, holes: next.holes.iter().copied().merge(more).collect() });
        }
    }
}

pub(super) fn check(
    candidates: &MateCandidates,
    king: Cell,
    radius: u32,
    moves: u32,
    records: &mut Records,
    meter: &mut Meter,
) -> Result<(), Halt> {
    let mut labelling = Labelling::new(candidates, king, radius, meter)?;
    let board = candidates.grid.board;
    let total = labelling.start.holes.len();
    // So a king that slides out of its window uses every hole to do so.
    ensure!(radius <= MOST_RADIUS && total <= radius as usize + 1, "the radius does not suit {total} holes");
    while let Some(mut fields) = records.take("label")? {
        let label = fields.next()?;
        let mut view = View { king: fields.cell(board)?, holes: HoleList::new() };
        while !fields.is_empty() && view.holes.len() < total {
            view.holes.push(fields.cell(board)?);
        }
        fields.finish()?;
        let is_view = view.holes.is_sorted_by(|a, b| a < b)
            && (view.holes.len() == total || labelling.windowed(view.clone()) == view);
        ensure!(is_view && label > 0 && !labelling.may_mate(&view), "this cannot have a label");
        if labelling.labels.len() == labelling.labels.capacity() {
            meter.budget().reserve(labelling.labels.len() as u64 * GROWTH_BYTES)?;
        }
        ensure!(labelling.labels.insert(view, label).is_none(), "that view has a label already");
    }
    ensure!(labelling.bound(labelling.start.clone()) > moves, "the start's label is not above {moves}");
    meter.budget().report(format_args!("checking {} labels", labelling.labels.len()));
    for (view, &label) in &labelling.labels {
        let holds = labelling.moves(view, meter)?.into_iter().all(|next| labelling.bound(next) >= label - 1);
        ensure!(
            holds,
            "a move lowers a label of {label}, with the king on {}, by more than 1",
            board.square(view.king)
        );
    }
    Ok(())
}
