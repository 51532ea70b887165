//! Writes out a game that shows a win.

use super::{Horizon, NodeId, Tree};
use crate::game::{Colour, Turn};
use crate::runtime::{Error, Halt};

impl Tree<'_> {
    /// A game along the winner's proof. If `depth` is known to be the least, the loser holds out exactly that long.
    pub(super) fn line(
        &mut self,
        mut id: NodeId,
        winner: Colour,
        mut depth: u32,
        is_least: bool,
    ) -> Result<Vec<Turn>, Halt> {
        let mut line = Vec::new();
        loop {
            let attacking = self.nodes[id].mover == winner;
            let mut ranked = Vec::new();
            for (turn, child) in self.nodes[id].children.clone() {
                let holds_out =
                    is_least && !attacking && self.prove(child, winner, Horizon::Depth(depth - 1))?.is_none();
                ranked.extend(self.bounds(child, winner).proved.map(|proved| (proved, turn, child)));
                if holds_out {
                    ranked.drain(..ranked.len() - 1);
                    break;
                }
            }
            let ranked = ranked.into_iter();
            let best = if attacking { ranked.min_by_key(|x| x.0) } else { ranked.max_by_key(|x| x.0) };
            let Some((proved, turn, child)) = best else { break };
            line.push(Turn::clone(&turn));
            (id, depth) = (child, proved);
        }
        let last = self.nodes.position(id)?;
        if let Some(turn) = self.oracle.any_turn(&last)? {
            let unproved = || Error::Rejected(format!("the solver missed the safe turn {turn}"));
            let mate = self.oracle.mate(&last.after(&turn)?.position)?.ok_or_else(unproved)?;
            line.extend([turn, mate]);
        }
        Ok(line)
    }
}
