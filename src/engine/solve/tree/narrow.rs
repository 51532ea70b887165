//! A narrow search for wins on a small board. A winning turn tends to leave few replies, and is then also quick to prove.
//!
//! It tries only the attacker's turns that leave at most a *width* of safe replies, and only wins that end in a mate. It
//! tries all the defender's turns, so a win that it finds is real. A failure proves nothing.

use super::nodes::Nodes;
use super::{NodeId, Tree};
use crate::engine::solve::oracle::Proposer;
use crate::game::Colour;
use crate::runtime::Halt;

/// The widths end where the oracle's batches do.
const WIDTHS: [usize; 8] = [2, 6, 14, 30, 62, 126, 254, usize::MAX];

/// The attacker's next turn starts this many widths narrower, and gains one each time that the replies which have been
/// beaten grow by this factor.
const STEPS_NARROWER: usize = 4;
const REPLIES_FOR_A_STEP: usize = 3;

/// A win in 2 is found as quickly by the full search.
const LEAST_DEPTH: u32 = 3;

/// A place in [`WIDTHS`].
#[derive(Clone, Copy)]
struct Width(usize);

impl Width {
    fn replies(self) -> usize {
        WIDTHS[self.0]
    }

    /// The width for the attacker's next turn. A turn that has beaten many replies is likely to win, and gets more.
    fn after_beating(self, replies: usize) -> Self {
        let bonus = (replies + 1).ilog(REPLIES_FOR_A_STEP) as usize;
        Self((self.0 + bonus).saturating_sub(STEPS_NARROWER).min(self.0))
    }
}

impl Tree<'_> {
    /// Looks for a win of either side from the root with ever greater widths, and gives the winner.
    pub(super) fn narrow_winner(&mut self, mover: Colour, depth: u32) -> Result<Option<Colour>, Halt> {
        if depth < LEAST_DEPTH || self.oracle.proposer == Proposer::Local {
            return Ok(None);
        }
        for width in (0..WIDTHS.len()).map(Width) {
            if self.wins_narrowly(Nodes::ROOT, mover, depth, width)? {
                return Ok(Some(mover));
            }
            if self.loses_narrowly(Nodes::ROOT, mover.other(), depth, width)?.is_some() {
                return Ok(Some(mover.other()));
            }
        }
        Ok(None)
    }

    /// Whether the winner, who is to move, is shown to win within the depth, which is at least 2.
    fn wins_narrowly(&mut self, id: NodeId, winner: Colour, depth: u32, width: Width) -> Result<bool, Halt> {
        let bounds = *self.bounds(id, winner);
        if bounds.proved.is_some_and(|proved| proved <= depth) {
            return Ok(true);
        }
        if depth < bounds.least
            || self.narrow_failures.get(&(id, depth)).is_some_and(|&failed| width.replies() <= failed)
        {
            return Ok(false);
        }
        let proved = if depth == 2 {
            self.win_by_net(id, winner)?
        } else {
            self.win_by_few_replies(id, winner, depth, width)?
        };
        match proved {
            Some(proved) => self.record_win(id, winner, proved),
            None => {
                _ = self
                    .narrow_failures
                    .insert((id, depth), if depth == 2 { usize::MAX } else { width.replies() })
            }
        }
        Ok(proved.is_some())
    }

    /// A turn that leaves no safe reply.
    fn win_by_net(&mut self, id: NodeId, winner: Colour) -> Result<Option<u32>, Halt> {
        let Some(found) = self.oracle.mating_net(&*self.nodes.position(id)?)? else { return Ok(None) };
        let child = self.nodes.add_child(id, found);
        self.nodes[child].is_complete = true;
        let depth = u32::from(!self.is_stuck(child)?);
        self.record_win(child, winner, depth);
        Ok(Some(depth + 1))
    }

    fn win_by_few_replies(
        &mut self,
        id: NodeId,
        winner: Colour,
        depth: u32,
        width: Width,
    ) -> Result<Option<u32>, Halt> {
        // A win in 2 is the quickest to look for.
        if self.wins_narrowly(id, winner, 2, width)? {
            return Ok(self.bounds(id, winner).proved);
        }
        let mut index = 0;
        while let Some(child) = self.child(id, index)? {
            self.budget.check()?;
            if let Some(longest) = self.loses_narrowly(child, winner, depth - 1, width)? {
                return Ok(Some(longest + 1));
            }
            index += 1;
        }
        Ok(None)
    }

    /// The depth within which the defender is shown to lose, if they have no more safe turns than the width.
    fn loses_narrowly(
        &mut self,
        id: NodeId,
        winner: Colour,
        depth: u32,
        width: Width,
    ) -> Result<Option<u32>, Halt> {
        if width.replies() < usize::MAX && self.child(id, width.replies())?.is_some() {
            return Ok(None);
        }
        let mut longest = u32::from(!self.is_stuck(id)?);
        let mut index = 0;
        while let Some(reply) = self.child(id, index)? {
            if !self.wins_narrowly(reply, winner, depth, width.after_beating(index))? {
                return Ok(None);
            }
            longest = longest.max(self.bounds(reply, winner).proved.unwrap_or(depth));
            index += 1;
        }
        self.record_win(id, winner, longest);
        Ok(Some(longest))
    }
}
