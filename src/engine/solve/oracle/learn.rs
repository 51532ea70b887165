//! Checks a proposed turn, and learns from the reply that refutes it.

use std::rc::Rc;

use super::{Deny, Keyed, Oracle, Proposer};
use crate::encode::pattern::Pattern;
use crate::game::{Colour, Position, Turn};
use crate::runtime::{Error, Halt};

/// Old escapes seldom fit again, and slow the solver, so it starts afresh after this many.
const MOST_ESCAPES: usize = 2000;

impl Oracle<'_> {
    /// Whether the opponent, who is to move in `next`, has what they should be denied. If so, it is learned.
    pub(super) fn refutes(&mut self, next: &Keyed, deny: Deny) -> Result<bool, Halt> {
        // With no pattern to learn from it, a safe turn is the cheaper of the two to find.
        let is_listed = deny == Deny::SafeTurn && self.proposer == Proposer::Listing;
        if is_listed && !self.safe_turns(next, &[])?.turns.is_empty() {
            return Ok(true);
        }
        let reply = match deny {
            Deny::Nothing => None,
            Deny::Mate | Deny::SafeTurn | Deny::Escape => self.any_mate(next)?.map(|mate| (Deny::Mate, mate)),
            Deny::AnyTurn => self.any_turn(next)?.map(|turn| (deny, turn)),
        };
        if let Some((kind, reply)) = reply {
            self.learn(kind, &next.position, reply, &Pattern::default())?;
            return Ok(true);
        }
        if is_listed || !Deny::BEYOND_MATE.contains(&deny) {
            return Ok(false);
        }
        let Some((escape, _)) = self.safe_turns(next, &[])?.turns.pop() else { return Ok(false) };
        let last = next.after(&escape)?;
        let Err(mut result) = self.mate_or_reason(&last)? else {
            return Err(Error::Rejected(format!(
                "the solver finds a mate after {escape}, and found none before"
            ))
            .into());
        };
        if deny == Deny::Escape {
            if self.trapping_turn(&last)?.is_some() {
                return Ok(false);
            }
            result =
                result.and(self.sessions[&(last.position.mover(), Deny::AnyTurn)].reason(&last.position));
        }
        self.learn(deny, &next.position, Rc::unwrap_or_clone(escape), &result)?;
        Ok(true)
    }

    /// Between two questions, drops the escapes if they are many. One question may need any number.
    pub(super) fn forget_escapes(&mut self, side: Colour, deny: Deny) {
        let key = (side, deny);
        if Deny::BEYOND_MATE.contains(&deny)
            && self.patterns.get(&key).is_some_and(|x| x.all().len() > MOST_ESCAPES)
        {
            self.patterns.remove(&key);
            self.sessions.remove(&key);
        }
    }

    /// Learns where a reply is legal and leads to a position of `result`.
    fn learn(&mut self, kind: Deny, next: &Position, reply: Turn, result: &Pattern) -> Result<(), Halt> {
        let reply = without_idle_moves(next, reply, result);
        let pattern = Pattern::before(next, &reply, result).filter(|pattern| pattern.matches(next));
        let pattern =
            pattern.ok_or_else(|| Error::Rejected(format!("the solver's reply {reply} is illegal")))?;
        let side = next.mover().other();
        for deny in [kind].into_iter().chain(Deny::BEYOND_MATE.into_iter().filter(|_| kind == Deny::Mate)) {
            self.sessions.get_mut(&(side, deny)).into_iter().for_each(|session| session.avoid(&pattern));
        }
        self.patterns.entry((side, kind)).or_default().add(pattern);
        Ok(())
    }
}

/// Drops the moves that the turn does not need for the same winner and a position of `result`.
fn without_idle_moves(position: &Position, mut turn: Turn, result: &Pattern) -> Turn {
    let Ok(winner) = position.play(&turn).map(|played| played.winner()) else { return turn };
    for idle in (0..turn.moves().len()).rev() {
        let shorter = Turn::new([&turn.moves()[..idle], &turn.moves()[idle + 1..]].concat(), turn.push());
        if position.play(&shorter).is_ok_and(|x| x.winner() == winner && result.matches(&x.position)) {
            turn = shorter;
        }
    }
    turn
}
