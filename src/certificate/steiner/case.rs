//! One case, as a question about trees in a graph.

use crate::certificate::grid::Grid;
use crate::certificate::lattice::{Extent, Lattice, LatticeNode};
use crate::certificate::records::ensure;
use crate::certificate::trees::MOST_COST;
use crate::game::Cell;
use crate::runtime::{Halt, Meter};

/// In place of a cost: there is none. It is above every limit on moves that a case may have.
pub(super) const NO_COST: i32 = MOST_COST;

/// The king's number among the terminals.
pub(super) const KING: usize = 0;

/// A set of terminals, with a bit for each.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) struct Set(pub(super) u64);

impl Set {
    pub(super) fn has(self, terminal: usize) -> bool {
        self.0 >> terminal & 1 == 1
    }

    pub(super) fn members(self) -> impl Iterator<Item = usize> {
        (0..(u64::BITS - self.0.leading_zeros()) as usize).filter(move |&terminal| self.has(terminal))
    }
}

/// The claim that every tree that holds the king, a goal and pools with `holes` holes costs more than `most`.
///
/// Every tree holds the king, so the king counts as no piece here, and `most` is one less than the limit on moves.
pub(super) struct Case {
    pub(super) nodes: Vec<LatticeNode>,
    /// The node and the holes of each terminal.
    pub(super) terminals: Vec<(usize, u32)>,
    pub(super) goals: Vec<usize>,
    pub(super) holes: u32,
    /// The holes that a tree may leave out.
    pub(super) spare: u32,
    pub(super) most: i32,
}

impl Case {
    /// `None` if there are too few holes within reach, which proves the claim.
    pub(super) fn new(
        grid: &Grid,
        king: Cell,
        goals: &[Cell],
        holes: u32,
        reach: u32,
        moves: u32,
        meter: &mut Meter,
    ) -> Result<Option<Self>, Halt> {
        let needs = goals.iter().map(|&goal| (goal, holes)).collect();
        let Lattice { mut nodes, terminals } = Lattice::new(Extent::Reach, grid, king, reach, &needs, meter)?;
        let supply: u32 = terminals.iter().map(|terminal| terminal.1).sum();
        let Some(spare) = supply.checked_sub(holes) else { return Ok(None) };
        ensure!(terminals.len() <= u64::BITS as usize, "no table can hold {} terminals", terminals.len());
        let king = &mut nodes[terminals[KING].0];
        king.pieces = 0;
        king.links.iter_mut().for_each(|(_, pieces)| *pieces -= 1);
        let goals = (0..nodes.len()).filter(|&node| nodes[node].need.is_some()).collect();
        Ok(Some(Self { nodes, terminals, goals, holes, spare, most: moves as i32 - 1 }))
    }

    pub(super) fn holes_of(&self, terminal: usize) -> u32 {
        self.terminals[terminal].1
    }

    pub(super) fn holes_in(&self, set: Set) -> u32 {
        set.members().map(|terminal| self.holes_of(terminal)).sum()
    }
}
