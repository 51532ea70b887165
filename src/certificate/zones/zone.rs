//! A zone: the positions in which each square holds one of a choice of things, and some ties hold.

use std::collections::BTreeSet;
use std::rc::Rc;

use itertools::Itertools;

use crate::certificate::grid::{Filling, Grid};
use crate::certificate::records::ensure;
use crate::game::{Board, Cell};
use crate::runtime::Halt;

/// Zones differ little from each other, so they are cut into blocks of this many cells, which they share.
const BLOCK_CELLS: usize = 256;

/// The most squares in the ties of one zone, counted for each tie. Ties are compared in pairs, so they must be few.
const MOST_TIED_SQUARES: usize = 10_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum TieKind {
    /// At least one of the squares is a hole.
    Gap,
    /// Exactly one of the squares holds this pawn, and the others are holes.
    Pocket(Filling),
}

/// A condition on several squares together.
#[derive(Debug, PartialEq, Eq)]
pub(super) struct Tie {
    pub(super) kind: TieKind,
    /// In order.
    pub(super) cells: Vec<Cell>,
}

impl Tie {
    pub(super) fn has(&self, cell: Cell) -> bool {
        self.cells.binary_search(&cell).is_ok()
    }

    /// Whether this tie must hold in each position that the grid allows, if these other ties do.
    fn follows_from(&self, grid: &Grid, known: &[&Self]) -> bool {
        match self.kind {
            TieKind::Gap => {
                let is_narrower =
                    |gap: &&Self| gap.kind == TieKind::Gap && gap.cells.iter().all(|&cell| self.has(cell));
                self.cells.iter().any(|&cell| grid.is_hole(cell)) || known.iter().any(is_narrower)
            }
            TieKind::Pocket(pawn) => {
                let pieces =
                    self.cells.iter().map(|&cell| grid.at(cell)).filter(|&held| held != Filling::HOLE);
                pieces.eq([pawn]) || known.contains(&self)
            }
        }
    }
}

#[derive(Clone)]
pub(super) struct Zone {
    blocks: Vec<Rc<[Filling]>>,
    /// The squares of both sides' kings, which are the same throughout the zone.
    pub(super) kings: BTreeSet<Cell>,
    pub(super) ties: Vec<Rc<Tie>>,
}

impl Zone {
    /// The zone in which every square holds a hole or a pawn.
    pub(super) fn without_kings(board: &Board) -> Self {
        let mut cells = vec![Filling::NOTHING; board.cell_count()];
        board.cells().for_each(|cell| cells[cell.index()] = Filling::NO_KING);
        Self {
            blocks: cells.chunks(BLOCK_CELLS).map(Rc::from).collect(),
            kings: BTreeSet::new(),
            ties: Vec::new(),
        }
    }

    pub(super) fn at(&self, cell: Cell) -> Filling {
        self.blocks[cell.index() / BLOCK_CELLS][cell.index() % BLOCK_CELLS]
    }

    pub(super) fn set(&mut self, cell: Cell, filling: Filling) {
        if filling.is_within(Filling::NO_KING) {
            self.kings.remove(&cell);
        } else {
            self.kings.insert(cell);
        }
        Rc::make_mut(&mut self.blocks[cell.index() / BLOCK_CELLS])[cell.index() % BLOCK_CELLS] = filling;
    }

    /// Replaces the ties. Their squares must be uncertain, so no move that is checked can touch them.
    pub(super) fn set_ties(&mut self, ties: Vec<Rc<Tie>>) -> Result<(), Halt> {
        let count: usize = ties.iter().map(|tie| tie.cells.len()).sum();
        ensure!(count <= MOST_TIED_SQUARES, "the ties of a zone may have {MOST_TIED_SQUARES} squares");
        for tie in &ties {
            let suits = |&cell: &Cell| match tie.kind {
                TieKind::Gap => self.at(cell).is(Filling::HOLE) && self.at(cell) != Filling::HOLE,
                TieKind::Pocket(pawn) => self.at(cell) == pawn.or(Filling::HOLE),
            };
            ensure!(tie.cells.iter().all(suits), "a square does not suit its tie");
        }
        let squares = ties.iter().flat_map(|tie| tie.cells.iter().map(|&cell| (cell, tie.kind)));
        let mut neighbours = squares.sorted_unstable_by_key(|entry| entry.0).tuple_windows();
        ensure!(
            neighbours.all(|(a, b)| a.0 != b.0 || (a.1, b.1) == (TieKind::Gap, TieKind::Gap)),
            "a pocket shares a square with another tie"
        );
        self.ties = ties;
        Ok(())
    }

    /// About the work of copying the zone, or of [`Self::includes`].
    pub(super) fn work(&self) -> u64 {
        (self.blocks.len() + self.ties.len().pow(2)) as u64
    }

    pub(super) fn copy_to(&self, cells: &mut [Filling]) {
        cells
            .chunks_mut(BLOCK_CELLS)
            .zip(&self.blocks)
            .for_each(|(cells, block)| cells.copy_from_slice(block));
    }

    /// Whether the zone holds every position that the grid and these ties allow.
    pub(super) fn includes(&self, grid: &Grid, ties: &[&Tie]) -> bool {
        // With no early exit inside a block, the compiler compares many cells at once.
        let is_allowed = |(cells, block): (&[Filling], &Rc<[Filling]>)| {
            cells.iter().zip(&block[..]).fold(0, |extra, (held, allowed)| extra | held.0 & !allowed.0) == 0
        };
        grid.cells.chunks(BLOCK_CELLS).zip(&self.blocks).all(is_allowed)
            && self.ties.iter().all(|tie| tie.follows_from(grid, ties))
    }
}
