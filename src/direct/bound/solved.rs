//! A case of the bound that has been worked out, with all that a certificate needs of it.

use super::demand::FAR;
use super::network::NodeId;
use super::terminals::Terminals;
use crate::game::Cell;

/// The claim that a connected set has `least` pieces or more if it holds the king, a goal, and `holes` holes.
pub(crate) struct SolvedCase {
    pub(crate) king: Cell,
    pub(crate) holes: u32,
    /// In order. All are within reach.
    pub(crate) goals: Vec<Cell>,
    /// The network has the squares on paths from the king with at most this many pieces.
    pub(crate) reach: u32,
    pub(crate) least: u32,
    /// There are none if the squares within reach have too few holes.
    pub(crate) tables: Option<Tables>,
}

/// The numbers behind a case. Each list has the network's nodes in order, and no cost counts the king.
pub(crate) struct Tables {
    /// The king, and then the first square of each pool of holes, in the order of their bits in a set.
    pub(crate) terminals: Vec<Cell>,
    /// For each terminal and each node, the tolls of that terminal's moats that have the node inside.
    pub(crate) depths: Vec<Vec<u32>>,
    pub(crate) slack: Vec<u32>,
    /// What the moats alone show that a tree costs.
    pub(crate) moat_bound: u32,
    /// The rows that kept a label. They are left out if the moats show as much.
    pub(crate) rows: Vec<Row>,
}

/// The labels of one set, from the first node that has one to the last.
pub(crate) struct Row {
    pub(super) set: Terminals,
    pub(super) start: usize,
    pub(super) labels: Vec<u32>,
    pub(super) least: u32,
}

impl Row {
    pub(super) fn label(&self, node: NodeId) -> u32 {
        self.labels.get(node.index().wrapping_sub(self.start)).copied().unwrap_or(FAR)
    }

    pub(crate) fn terminals(&self) -> impl Iterator<Item = usize> {
        self.set.members()
    }

    /// The place of each node that has a label, with that label.
    pub(crate) fn entries(&self) -> impl Iterator<Item = (usize, u32)> {
        (self.start..).zip(self.labels.iter().copied()).filter(|&(_, label)| label < FAR)
    }
}

impl SolvedCase {
    /// About the memory that it takes.
    pub(super) fn bytes(&self) -> u64 {
        let numbers = |tables: &Tables| {
            let labels: usize = tables.rows.iter().map(|row| row.labels.len()).sum();
            labels + tables.slack.len() * (tables.depths.len() + 1)
        };
        (self.tables.as_ref().map_or(0, numbers) * size_of::<u32>()) as u64
    }
}
