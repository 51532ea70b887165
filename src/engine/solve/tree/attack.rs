//! The OR nodes of the search: ways to look for a winning turn. Each gives the depth of the win that it finds.

use super::{Horizon, NodeId, Tree};
use crate::game::Colour;
use crate::runtime::Halt;

impl Tree<'_> {
    /// A win in 1 by a turn that leaves the opponent no turn at all.
    pub(super) fn win_by_trap(&mut self, id: NodeId, winner: Colour) -> Result<Option<u32>, Halt> {
        let Some(found) = self.oracle.trapping_turn(&*self.nodes.position(id)?)? else { return Ok(None) };
        let child = self.nodes.add_child(id, found);
        self.bounds(child, winner).proved = Some(0);
        Ok(Some(1))
    }

    /// Tries the turns that are known already, and then only those for which the oracle knows no escape.
    pub(super) fn win_in_two(&mut self, id: NodeId, winner: Colour) -> Result<Option<u32>, Halt> {
        let mut index = 0;
        loop {
            let child = match self.nodes[id].children.get(index) {
                Some(known) => known.1,
                None => {
                    match self.oracle.forcing_turn(&*self.nodes.position(id)?, &self.nodes.successors(id))? {
                        Some(found) => self.nodes.add_child(id, found),
                        None => return Ok(None),
                    }
                }
            };
            if let Some(depth) = self.prove(child, winner, Horizon::Depth(1))? {
                return Ok(Some(depth + 1));
            }
            index += 1;
        }
    }

    /// Tries every safe turn.
    pub(super) fn attack(
        &mut self,
        id: NodeId,
        winner: Colour,
        horizon: Horizon,
    ) -> Result<Option<u32>, Halt> {
        let mut index = 0;
        self.order_turns(id, horizon)?;
        while !self.has_used_its_work(horizon)
            && let Some(child) = self.child(id, index)?
        {
            if let Some(depth) = self.prove(child, winner, horizon)? {
                self.note_good_turn(id, index, horizon);
                return Ok(Some(depth + 1));
            }
            index += 1;
        }
        Ok(None)
    }
}
