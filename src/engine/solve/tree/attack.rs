//! The OR nodes of the search: ways to look for a winning turn. Each gives the depth of the win that it finds.

use std::ops::Range;

use super::{Horizon, NodeId, Tree};
use crate::engine::solve::oracle::Proposer;
use crate::game::Colour;
use crate::runtime::Halt;

/// The attacker's turns are tried in rounds, by the number of safe turns that they leave the defender. The ranges end
/// where the oracle's batches do, at 3, 7, 15 and so on.
const WIDTHS: [Range<usize>; 6] = [0..3, 3..7, 7..15, 15..31, 31..63, 63..usize::MAX];

impl Tree<'_> {
    /// A win in 1 by a turn that leaves the opponent no turn at all.
    pub(super) fn win_by_trap(&mut self, id: NodeId, winner: Colour) -> Result<Option<u32>, Halt> {
        let Some(found) = self.oracle.trapping_turn(&self.nodes[id.0].position)? else { return Ok(None) };
        let child = self.add_child(id, found);
        self.bounds(child, winner).proved = Some(0);
        Ok(Some(1))
    }

    /// Tries the turns that are known already, and then only those for which the oracle knows no escape.
    pub(super) fn win_in_two(&mut self, id: NodeId, winner: Colour) -> Result<Option<u32>, Halt> {
        let mut index = 0;
        loop {
            let node = &self.nodes[id.0];
            let child = match node.children.get(index) {
                Some(known) => known.1,
                None => match self.oracle.forcing_turn(&node.position, &node.results(&self.nodes))? {
                    Some(found) => self.add_child(id, found),
                    None => return Ok(None),
                },
            };
            if let Some(depth) = self.prove(child, winner, &mut Horizon::Depth(1))? {
                return Ok(Some(depth + 1));
            }
            index += 1;
        }
    }

    /// Iterative widening: a winning turn tends to leave few replies, and is then also quick to prove. The rounds
    /// may miss a win, so all the turns are tried after them.
    pub(super) fn widen(&mut self, id: NodeId, winner: Colour, depth: u32) -> Result<Option<u32>, Halt> {
        // The last round is only worth its while if turns can be dismissed without listing their replies.
        let rounds = WIDTHS.len() - usize::from(depth > 2 || self.oracle.proposer != Proposer::Shared);
        for width in WIDTHS.into_iter().take(rounds).filter(|_| depth >= 2) {
            let mut index = 0;
            while let Some(child) = self.child(id, index)? {
                if (width.end == usize::MAX || self.child(child, width.end - 1)?.is_none())
                    && width.contains(&self.nodes[child.0].children.len())
                    && (depth > 2 || self.is_promising(child, winner)?)
                    && let Some(depth) = self.prove(child, winner, &mut Horizon::Depth(depth))?
                {
                    return Ok(Some(depth + 1));
                }
                index += 1;
            }
        }
        self.attack(id, winner, &mut Horizon::Depth(depth))
    }

    /// Whether the attacker can answer each of the defender's safe turns with one that leaves no safe turn. It only
    /// orders the search. It ignores wins by traps, which makes the oracle's learned patterns far more general.
    fn is_promising(&mut self, id: NodeId, winner: Colour) -> Result<bool, Halt> {
        let mut index = 0;
        while self.oracle.proposer == Proposer::Shared
            && let Some(reply) = self.child(id, index)?
        {
            if self.bounds(reply, winner).proved.is_none() {
                let Some(found) = self.oracle.mating_net(&self.nodes[reply.0].position)? else {
                    return Ok(false);
                };
                self.add_child(reply, found);
            }
            index += 1;
        }
        Ok(true)
    }

    /// Tries every safe turn.
    pub(super) fn attack(
        &mut self,
        id: NodeId,
        winner: Colour,
        horizon: &mut Horizon,
    ) -> Result<Option<u32>, Halt> {
        let mut index = 0;
        while !self.has_used_its_calls(horizon)
            && let Some(child) = self.child(id, index)?
        {
            if let Some(depth) = self.prove(child, winner, horizon)? {
                return Ok(Some(depth + 1));
            }
            index += 1;
        }
        Ok(None)
    }
}
