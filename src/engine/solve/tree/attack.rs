//! The ways to look for a winning turn.

use super::{NodeId, Reach, Tree};
use crate::game::Colour;
use crate::runtime::Halt;

/// The attacker's turns are tried in rounds, by how many safe turns they leave: up to each of these, and then any.
const WIDTHS: [usize; 5] = [1, 3, 7, 15, 40];

impl Tree<'_> {
    /// A win in 1 that is no mate.
    pub(super) fn trap(&mut self, id: NodeId, winner: Colour) -> Result<Option<u32>, Halt> {
        let Some(found) = self.oracle.trapping_turn(&self.nodes[id.0].position)? else { return Ok(None) };
        let child = self.adopt(id, found);
        self.claim(child, winner).proved = Some(0);
        Ok(Some(1))
    }

    /// A win in 2. Of the turns that are not yet known, it lists only those that the oracle cannot refute.
    pub(super) fn force(&mut self, id: NodeId, winner: Colour) -> Result<Option<u32>, Halt> {
        let mut index = 0;
        loop {
            let node = &self.nodes[id.0];
            let child = match node.children.get(index) {
                Some(known) => known.1,
                None => match self.oracle.forcing_turn(&node.position, &node.results(&self.nodes))? {
                    Some(found) => self.adopt(id, found),
                    None => return Ok(None),
                },
            };
            if let Some(depth) = self.prove(child, winner, &mut Reach::Depth(1))? {
                return Ok(Some(depth + 1));
            }
            index += 1;
        }
    }

    /// Iterative widening: a winning turn tends to leave few replies, and is then also quick to prove.
    pub(super) fn widen(&mut self, id: NodeId, winner: Colour, depth: u32) -> Result<Option<u32>, Halt> {
        let widths = WIDTHS.into_iter().filter(|_| depth >= 2).map(Some).chain([None]);
        widths
            .map(|x| self.attack(id, winner, &mut Reach::Depth(depth), x))
            .find_map(Result::transpose)
            .transpose()
    }

    /// Tries the turns that leave at most `width` safe turns.
    pub(super) fn attack(
        &mut self,
        id: NodeId,
        winner: Colour,
        reach: &mut Reach,
        width: Option<usize>,
    ) -> Result<Option<u32>, Halt> {
        let mut index = 0;
        while !self.is_cut(reach)
            && let Some(child) = self.child(id, index)?
        {
            if width.map(|width| self.child(child, width)).transpose()?.flatten().is_none()
                && let Some(depth) = self.prove(child, winner, reach)?
            {
                return Ok(Some(depth + 1));
            }
            index += 1;
        }
        Ok(None)
    }
}
