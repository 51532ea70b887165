//! The countermove heuristic, for sweeps on a large board.
//!
//! Forced play comes back to the same places, with other pieces changed elsewhere. The turn that was good for its player
//! after the same two pushes is tried first. On a Q3SAT board, that keeps a variable at the value that last worked.

use super::{Horizon, NodeId, Tree};
use crate::engine::solve::oracle::Proposer;
use crate::runtime::Halt;

/// A countermove is looked for among no more turns than this.
const MOST_SEARCHED: usize = 64;

impl Tree<'_> {
    fn is_ordered(&self, horizon: Horizon) -> bool {
        matches!(horizon, Horizon::Sweep { .. }) && self.oracle.proposer == Proposer::Local
    }

    /// Moves the countermove to the front of the turns of a node that no search has expanded.
    pub(super) fn order_turns(&mut self, id: NodeId, horizon: Horizon) -> Result<(), Halt> {
        if !self.is_ordered(horizon) || !self.nodes[id].children.is_empty() {
            return Ok(());
        }
        let Some(good) = self.countermoves.get(&self.nodes.last_pushes(id)).cloned() else { return Ok(()) };
        let mut index = 0;
        while index < MOST_SEARCHED && self.child(id, index)?.is_some() {
            if self.nodes[id].children[index].0 == good {
                self.nodes[id].children[..=index].rotate_right(1);
                break;
            }
            index += 1;
        }
        Ok(())
    }

    /// Notes the turn that has settled a node in its mover's favour. It comes first in later sweeps.
    pub(super) fn note_good_turn(&mut self, id: NodeId, index: usize, horizon: Horizon) {
        if self.is_ordered(horizon) && index > 0 && !self.is_cut_short {
            self.nodes[id].children[..=index].rotate_right(1);
            self.countermoves.insert(self.nodes.last_pushes(id), self.nodes[id].children[0].0.clone());
        }
    }
}
