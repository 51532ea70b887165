//! The terminals of a network. They are the king, which every tree holds, and the pools of holes, of which a
//! tree must hold enough.

use itertools::Itertools;

use super::network::{Network, NodeId};

/// A set of terminals. The king is the lowest bit, and the pools follow.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) struct Terminals(u64);

impl Terminals {
    pub(super) const NONE: Self = Self(0);
    pub(super) const KING: Self = Self(1);

    pub(super) fn single(terminal: usize) -> Self {
        Self(1 << terminal)
    }

    pub(super) fn has(self, terminal: usize) -> bool {
        self.meets(Self::single(terminal))
    }

    pub(super) fn meets(self, other: Self) -> bool {
        self.0 & other.0 != 0
    }

    pub(super) fn with(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }

    pub(super) fn without(self, other: Self) -> Self {
        Self(self.0 & !other.0)
    }

    pub(super) fn count(self) -> usize {
        self.0.count_ones() as usize
    }

    pub(super) fn members(self) -> impl Iterator<Item = usize> {
        let rests = std::iter::successors(Some(self.0), |rest| Some(rest & rest.checked_sub(1)?));
        rests.take_while(|&rest| rest != 0).map(|rest| rest.trailing_zeros() as usize)
    }
}

/// The list of the terminals, with the number of holes that a tree may leave out.
pub(super) struct Quota {
    /// The node of each terminal, and its number of holes.
    terminals: Vec<(NodeId, u32)>,
    /// For each node, the terminal on it, as a set that may be empty.
    on_node: Vec<Terminals>,
    /// How many more holes there are than a tree needs.
    pub(super) spare: u32,
}

impl Quota {
    /// Lists the terminals. It returns `None` if the network has too few holes for any tree.
    pub(super) fn new(network: &Network) -> Option<Self> {
        let terminals = [(network.king, 0)].into_iter().chain(network.pools.iter().copied()).collect_vec();
        let spare = terminals.iter().map(|terminal| terminal.1).sum::<u32>().checked_sub(network.holes)?;
        let mut on_node = vec![Terminals::NONE; network.nodes.len()];
        terminals
            .iter()
            .zip(0..)
            .for_each(|((node, _), terminal)| on_node[node.index()] = Terminals::single(terminal));
        Some(Self { terminals, on_node, spare })
    }

    pub(super) fn count(&self) -> usize {
        self.terminals.len()
    }

    pub(super) fn node(&self, terminal: usize) -> NodeId {
        self.terminals[terminal].0
    }

    pub(super) fn at(&self, node: NodeId) -> Terminals {
        self.on_node[node.index()]
    }

    pub(super) fn holes_of(&self, terminal: usize) -> u32 {
        self.terminals[terminal].1
    }

    pub(super) fn holes(&self, set: Terminals) -> u32 {
        set.members().map(|terminal| self.holes_of(terminal)).sum()
    }

    /// The number of holes in the set, if a tree can do without all of it.
    pub(super) fn optional(&self, set: Terminals) -> Option<u32> {
        Some(self.holes(set)).filter(|&holes| holes <= self.spare && !set.meets(Terminals::KING))
    }
}
