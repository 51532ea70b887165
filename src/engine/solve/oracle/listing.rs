//! Turns that the plain rules supply, so that the solver has only their mates to decide.

use std::rc::Rc;

use rustc_hash::FxHashSet;

use super::{Batch, Deny, Key, Keyed, Oracle, Successor};
use crate::game::{Arrangements, Position, Turn};
use crate::runtime::Halt;

/// The safe turns that are kept for each side.
const KILLERS: usize = 128;

impl Oracle<'_> {
    /// Tries every turn. The listing starts afresh at each call, so each call multiplies the number of known turns, and
    /// the work in all stays linear.
    pub(super) fn list(&mut self, from: &Keyed, deny: Deny, known: &[Successor]) -> Result<Batch, Halt> {
        self.calls += 1;
        let mut seen = known.iter().map(|successor| successor.1).collect();
        let mut turns = Vec::new();
        for listed in Arrangements::new(&from.position, self.query.moves).within(self.budget) {
            let (arrangement, moves) = listed?;
            for pushed in arrangement.pushes_within(self.budget) {
                let (push, played) = pushed?;
                if played.fallen.is_some() || self.is_known_to_allow(&played.position, deny) {
                    continue;
                }
                let turn = Turn::new(moves.clone(), push);
                let next = from.with_result(&turn, played.position);
                if self.accepts(&next, deny, &mut seen)? {
                    turns.push((Rc::new(turn), next.key));
                }
                if turns.len() > known.len() {
                    return Ok(Batch { turns, is_complete: false });
                }
            }
        }
        Ok(Batch { turns, is_complete: true })
    }

    /// The killer heuristic: a turn that was safe in a like position often is here. Returns up to one more than are
    /// known.
    pub(super) fn try_killers(&mut self, from: &Keyed, known: &[Successor]) -> Result<Vec<Successor>, Halt> {
        let mut killers = self.killers.remove(&from.position.mover()).unwrap_or_default();
        let mut seen = known.iter().map(|successor| successor.1).collect();
        let mut found = Vec::new();
        for place in 0..killers.len() {
            let killer = &killers[place];
            if found.len() <= known.len()
                && let Some(played) = from.position.play(killer).ok().filter(|x| x.fallen.is_none())
                && !self.is_known_to_allow(&played.position, Deny::Mate)
                && let next = from.with_result(killer, played.position)
                && self.accepts(&next, Deny::Mate, &mut seen)?
            {
                found.push((killer.clone(), next.key));
                killers[..=place].rotate_right(1);
            }
        }
        self.killers.insert(from.position.mover(), killers);
        Ok(found)
    }

    /// Keeps a safe turn for [`Self::try_killers`].
    pub(super) fn add_killer(&mut self, from: &Keyed, turn: &Rc<Turn>) {
        let killers = self.killers.entry(from.position.mover()).or_default();
        killers.insert(0, turn.clone());
        killers.truncate(KILLERS);
    }

    /// Whether a learned pattern shows that a result leaves the opponent what they should be denied.
    fn is_known_to_allow(&mut self, next: &Position, deny: Deny) -> bool {
        let threats = Some(Deny::Mate).filter(|_| Deny::BEYOND_MATE.contains(&deny));
        threats.into_iter().chain([deny]).any(|kind| {
            self.patterns
                .get_mut(&(next.mover().other(), kind))
                .is_some_and(|patterns| patterns.find(next).is_some())
        })
    }

    /// Whether a result has not been seen, and leaves the opponent without what they should be denied.
    fn accepts(&mut self, next: &Keyed, deny: Deny, seen: &mut FxHashSet<Key>) -> Result<bool, Halt> {
        Ok(seen.insert(next.key) && !self.refutes(next, deny)?)
    }
}
