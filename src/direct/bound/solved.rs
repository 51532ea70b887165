//! A case of the bound that has been worked out, with all that a certificate needs of it.

use super::demand::INFINITE;
use super::network::NodeId;
use super::terminals::Terminals;
use crate::game::Cell;

/// The claim that a connected set has at least `least` pieces if it holds the king, a goal, and `holes`
/// holes.
pub(crate) struct SolvedCase {
    pub(crate) king: Cell,
    pub(crate) holes: u32,
    /// The goals that are within `reach`, in order.
    pub(crate) goals: Vec<Cell>,
    /// The cutoff of the network, which has only the squares on paths from the king with at most this many
    /// pieces.
    pub(crate) reach: u32,
    pub(crate) least: u32,
    /// The evidence. None is needed if the squares within reach have too few holes.
    pub(crate) tables: Option<Tables>,
}

/// The numbers that prove a case. Lists over the nodes are in the network's order, and no cost counts the
/// king.
pub(crate) struct Tables {
    /// The king, and then the first square of each pool of holes, in the order of their bits in a set.
    pub(crate) terminals: Vec<Cell>,
    /// For each terminal and each node, the tolls of that terminal's moats that have the node inside.
    pub(crate) depths: Vec<Vec<u32>>,
    pub(crate) slack: Vec<u32>,
    /// The lower bound that the moats give alone.
    pub(crate) moat_bound: u32,
    /// The rows of the table that kept a label. They are left out if the moats alone prove the case.
    pub(crate) rows: Vec<Row>,
}

/// The labels of one set of terminals, from the first node that has a label to the last.
pub(crate) struct Row {
    pub(super) set: Terminals,
    /// The index of the node that the first label belongs to.
    pub(super) start: usize,
    pub(super) labels: Vec<u32>,
    /// The smallest of the labels.
    pub(super) least: u32,
}

impl Row {
    pub(super) fn label(&self, node: NodeId) -> u32 {
        self.labels.get(node.index().wrapping_sub(self.start)).copied().unwrap_or(INFINITE)
    }

    pub(crate) fn terminals(&self) -> impl Iterator<Item = usize> {
        self.set.members()
    }

    /// The index of each node that has a label, with that label.
    pub(crate) fn entries(&self) -> impl Iterator<Item = (usize, u32)> {
        (self.start..).zip(self.labels.iter().copied()).filter(|&(_, label)| label < INFINITE)
    }
}

impl SolvedCase {
    /// Roughly the memory that the case takes.
    pub(super) fn bytes(&self) -> u64 {
        let numbers = |tables: &Tables| {
            let labels: usize = tables.rows.iter().map(|row| row.labels.len()).sum();
            labels + tables.slack.len() * (tables.depths.len() + 1)
        };
        (self.tables.as_ref().map_or(0, numbers) * size_of::<u32>()) as u64
    }
}
