//! Lists the arrangements that a player's moves lead to, fewest moves first.
//!
//! At each arrangement the caller may name a *focus*: a set of squares, one of which the remaining moves must change
//! to be of any interest. By the zone lemma of `docs/methods/certificates.md`, the next move can then be taken to be
//! that of a piece near the focus.

use std::collections::VecDeque;

use itertools::{Itertools, iproduct};
use rustc_hash::FxHashSet;
use smallvec::SmallVec;

use super::grid::{Ball, Filling, Grid, PushOutcome};
use super::records::ensure;
use crate::game::{Board, Cell, Direction, MoveLimit, Position, Step, Turn};
use crate::runtime::{Halt, Meter, Stop};

type Moves = SmallVec<[(Cell, Cell); 2]>;

/// The work of making, hashing and taking back one move.
const MOVE_WORK: u64 = 4;

/// Bytes for each arrangement so far that it takes to make room for as many more.
const GROWTH_BYTES: u64 = 160;

/// The moves that led to the grid as it stands.
pub(crate) struct Arrangement {
    moves: Moves,
    pub(crate) moves_left: u32,
    /// Where the mover's kings now stand.
    pub(crate) kings: SmallVec<[Cell; 4]>,
}

impl Arrangement {
    pub(crate) fn pushes(&self) -> impl Iterator<Item = (Cell, Direction)> {
        iproduct!(self.kings.iter().copied(), Direction::ALL)
    }

    pub(crate) fn steps(&self, grid: &Grid) -> Vec<Step> {
        self.moves.iter().map(|&(from, to)| grid.step(from, to)).collect()
    }

    /// The moves, for a message.
    pub(super) fn describe(&self, grid: &Grid) -> String {
        if self.moves.is_empty() { "no move".into() } else { self.steps(grid).iter().join(",") }
    }

    pub(crate) fn turn(&self, grid: &Grid, (king, direction): (Cell, Direction)) -> Turn {
        Turn::new(self.steps(grid), grid.step(king, grid.board.beside(king, direction)))
    }
}

/// Where a piece that starts on a square stands after some moves.
fn follow(start: Cell, moves: &Moves) -> Cell {
    moves.iter().fold(start, |at, &(from, to)| if at == from { to } else { at })
}

/// Examines an arrangement, and gives its focus if it has one. It leaves the grid as it was.
pub(crate) type Examiner<'e> =
    dyn FnMut(&mut Grid, &Arrangement, &mut Ball, &mut Meter) -> Result<Option<Vec<Cell>>, Halt> + 'e;

/// The mover's turns in one position after another, on one board.
pub(crate) struct Lister {
    ball: Ball,
}

/// The open edges of a board.
pub(crate) struct OpenEdges(Vec<(Cell, Direction)>);

impl OpenEdges {
    pub(crate) fn new(board: &Board) -> Self {
        Self(
            iproduct!(board.cells(), Direction::ALL)
                .filter(|&(cell, side)| board.is_open(cell, side))
                .collect(),
        )
    }

    /// For each enemy piece at an open edge, the squares behind it, nearest first, as far as this many moves could
    /// fill the holes between.
    pub(crate) fn approaches(&self, grid: &Grid, moves: u32) -> Vec<Vec<Cell>> {
        let victims =
            self.0.iter().filter(|&&(cell, _)| grid.at(cell).is(Filling::loose(grid.mover.other())));
        let behind = |&(victim, outwards): &(Cell, Direction)| {
            let mut holes = 0;
            let fillable = |&cell: &Cell| {
                let between = holes;
                holes += u32::from(grid.is_hole(cell));
                between <= moves
            };
            grid.sight(victim, outwards.opposite()).take_while(fillable).collect()
        };
        victims.map(behind).collect()
    }
}

impl Lister {
    pub(crate) fn new(board: &Board) -> Self {
        Self { ball: Ball::new(board) }
    }

    /// Examines the arrangements within the limit, each once, except those that a focus makes needless.
    pub(crate) fn list(
        &mut self,
        position: &Position,
        limit: MoveLimit,
        meter: &mut Meter,
        examine: &mut Examiner,
    ) -> Result<(), Halt> {
        let grid = &mut Grid::new(position);
        let pieces = grid.own_cells().collect_vec();
        let kings = pieces.iter().copied().filter(|&cell| position.holds_king(cell)).collect_vec();
        self.list_on(grid, &pieces, &kings, limit, meter, examine)
    }

    /// [`Self::list`] from a grid, with these kings of the mover's. Where there is no focus, only `pieces` are moved.
    pub(super) fn list_on(
        &mut self,
        grid: &mut Grid,
        pieces: &[Cell],
        kings: &[Cell],
        limit: MoveLimit,
        meter: &mut Meter,
        examine: &mut Examiner,
    ) -> Result<(), Halt> {
        let start = grid.now();
        let mut seen = FxHashSet::from_iter([grid.changes()]);
        let mut queue = VecDeque::from([Moves::new()]);
        while let Some(moves) = queue.pop_front() {
            meter.spend(((1 + kings.len()) * (1 + moves.len())) as u64)?;
            moves.iter().for_each(|&(from, to)| grid.slide(from, to));
            let kings = kings.iter().map(|&king| follow(king, &moves)).collect();
            let at = Arrangement { moves_left: limit.cap() - moves.len() as u32, moves, kings };
            let focus = examine(grid, &at, &mut self.ball, meter)?;
            if at.moves_left > 0 {
                self.each_move(grid, pieces, &at, focus, meter, &mut |grid, step, meter| {
                    if seen.len() == seen.capacity() {
                        meter.budget().reserve(seen.len() as u64 * GROWTH_BYTES)?;
                    }
                    if seen.insert(grid.changes()) {
                        queue.push_back(at.moves.iter().copied().chain([step]).collect());
                    }
                    meter.spend(MOVE_WORK)
                })?;
            }
            grid.take_back(start);
        }
        Ok(())
    }

    /// Makes each move that the focus allows, and takes it back. `pieces` are where the mover's pieces started.
    fn each_move(
        &mut self,
        grid: &mut Grid,
        pieces: &[Cell],
        at: &Arrangement,
        focus: Option<Vec<Cell>>,
        meter: &mut Meter,
        visit: &mut impl FnMut(&Grid, (Cell, Cell), &mut Meter) -> Result<(), Stop>,
    ) -> Result<(), Stop> {
        let movers = match &focus {
            None => pieces.iter().map(|&piece| follow(piece, &at.moves)).collect_vec(),
            Some(focus) => {
                self.ball.measure(grid, focus, at.moves_left, meter)?;
                self.ball.members.iter().copied().filter(|&cell| grid.is_own(cell)).collect()
            }
        };
        // The last move must itself change the focus.
        let targets = focus.filter(|_| at.moves_left == 1).map(FxHashSet::from_iter);
        for from in movers {
            self.ball.measure(grid, &Direction::ALL.map(|side| grid.board.beside(from, side)), 0, meter)?;
            let wanted = targets.as_ref().filter(|focus| !focus.contains(&from));
            for &to in self.ball.members.iter().filter(|to| wanted.is_none_or(|focus| focus.contains(to))) {
                let before = grid.now();
                grid.slide(from, to);
                visit(grid, (from, to), meter)?;
                grid.take_back(before);
            }
        }
        Ok(())
    }

    /// Confirms that the mover has no mate. The focus is the part of the approaches that a king could get to.
    pub(crate) fn rule_out_mates(
        &mut self,
        position: &Position,
        open_edges: &OpenEdges,
        limit: MoveLimit,
        meter: &mut Meter,
    ) -> Result<(), Halt> {
        let enemy = Filling::loose(position.mover().other());
        self.list(position, limit, meter, &mut |grid, at, reach, meter| {
            for push @ (king, direction) in at.pushes() {
                let mates =
                    matches!(grid.shove(king, direction), PushOutcome::Drops(piece) if piece.is(enemy));
                ensure!(!mates, "{} mates by {}", grid.mover, at.turn(grid, push));
            }
            let mut focus = Vec::new();
            if at.moves_left > 0 {
                reach.measure(grid, &at.kings, at.moves_left, meter)?;
                for squares in open_edges.approaches(grid, at.moves_left) {
                    meter.spend(squares.len() as u64)?;
                    let farthest = squares.iter().rposition(|&cell| reach.has(cell));
                    focus.extend(farthest.map_or(&[][..], |farthest| &squares[..=farthest]));
                }
            }
            Ok(Some(focus))
        })
    }
}
