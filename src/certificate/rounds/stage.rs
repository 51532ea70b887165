//! A *stage*: a description of where the king and the holes may be between two rounds of a turn.

use super::field::{Point, RADIUS};
use super::patch::Patch;
use crate::certificate::records::{Fields, ensure};
use crate::game::Board;
use crate::runtime::Halt;

/// The most holes in a stock, and so the most steps in a path.
pub(super) const LONGEST: usize = RADIUS as usize;

/// The moves for which holes that are cut off may always pass the king.
pub(super) const WAIVER: i32 = 2;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Stage {
    pub(super) king: Point,
    pub(super) stock: usize,
    pub(super) moves: i32,
    pub(super) trail: Patch,
    pub(super) cut_off: usize,
    /// One for each spare hole, the widest first.
    pub(super) patches: Vec<Patch>,
}

impl Stage {
    pub(super) fn start(king: Point) -> Self {
        Self { king, stock: 0, moves: 0, trail: Patch::empty(king), cut_off: 0, patches: Vec::new() }
    }

    /// Reads a `stage` line of a section that lists so many holes.
    pub(super) fn read(board: &Board, holes: usize, mut fields: Fields) -> Result<Self, Halt> {
        let king = board.square(fields.cell(board)?).into();
        let stock = fields.next()?;
        let moves = fields.next::<u16>()?.into();
        let trail = Patch::read(king, fields.word())?;
        let mut stage = Self { king, stock, moves, trail, cut_off: fields.next()?, patches: Vec::new() };
        while !fields.is_empty() && stage.patches.len() < LONGEST {
            stage.patches.push(Patch::read(king, fields.word())?);
        }
        fields.finish()?;
        let size = stock.count_ones() as usize;
        let spares = stage.patches.len();
        let is_stage = stock >> holes == 0 && size <= LONGEST && spares < size && stage.cut_off <= spares;
        ensure!(is_stage && trail.far.is_none(), "no stage has these numbers");
        ensure!(
            spares == 0 || trail.near().count() == stage.steps(),
            "a stage with spare holes has just one trail"
        );
        ensure!(stage.patches.is_sorted_by(Patch::includes), "a patch does not include the next");
        Ok(stage)
    }

    /// The length of the king's last path.
    pub(super) fn steps(&self) -> usize {
        self.stock.count_ones() as usize - self.patches.len()
    }

    /// From so many moves on, it fits whatever the spare holes have done.
    pub(super) fn ceiling(&self) -> i32 {
        self.moves + self.patches.len() as i32 + if self.cut_off > 0 { WAIVER } else { 0 }
    }

    /// For two stages with the same king, stock and length of path.
    pub(super) fn includes(&self, other: &Self) -> bool {
        self.moves <= other.moves
            && self.cut_off <= other.cut_off
            && self.trail.includes(&other.trail)
            && self.patches.iter().zip(&other.patches).all(|(wider, patch)| wider.includes(patch))
    }

    /// The spare holes that are used once one of them has been found on a square, as bits. It is the one with the
    /// narrowest patch that is left, since any other could do no more.
    pub(super) fn use_spare(&self, used: usize, point: Point) -> Option<usize> {
        let spare = (0..self.patches.len())
            .rfind(|&spare| used >> spare & 1 == 0 && self.patches[spare].has(point))?;
        Some(used | 1 << spare)
    }
}
