//! Turns that the plain rules supply, so that the solver has only their mates to decide.

use rustc_hash::FxHashSet;

use super::{Deny, Oracle, Successor};
use crate::game::{Arrangements, Position, Turn};
use crate::runtime::Halt;

/// The safe turns that are kept for each side.
const KILLERS: usize = 128;

impl Oracle<'_> {
    /// Tries every turn. The listing starts afresh at each call, so each call doubles the number of known turns, and the
    /// work in all stays linear.
    pub(super) fn list(
        &mut self,
        position: &Position,
        deny: Deny,
        known: &[&Position],
    ) -> Result<Vec<Successor>, Halt> {
        self.calls += 1;
        let mut seen = known.iter().copied().cloned().collect();
        let mut found = Vec::new();
        let budget = self.budget.clone();
        for listed in Arrangements::new(position, self.query.moves).within(&budget) {
            let (arrangement, moves) = listed?;
            for pushed in arrangement.pushes_within(&budget) {
                let (push, played) = pushed?;
                if played.fallen.is_none() && self.accepts(&played.position, deny, &mut seen)? {
                    found.push((Turn::new(moves.clone(), push), played.position));
                }
                if found.len() > known.len() {
                    return Ok(found);
                }
            }
        }
        Ok(found)
    }

    /// The killer heuristic: a turn that was safe in a like position often is here. Returns up to one more than are
    /// known.
    pub(super) fn try_killers(
        &mut self,
        position: &Position,
        known: &[&Position],
    ) -> Result<Vec<Successor>, Halt> {
        let mut killers = self.killers.remove(&position.mover()).unwrap_or_default();
        let mut seen = known.iter().copied().cloned().collect();
        let mut found = Vec::new();
        for place in 0..killers.len() {
            if found.len() <= known.len()
                && let Some(played) = position.play(&killers[place]).ok().filter(|x| x.fallen.is_none())
                && self.accepts(&played.position, Deny::Mate, &mut seen)?
            {
                found.push((killers[place].clone(), played.position));
                killers[..=place].rotate_right(1);
            }
        }
        self.killers.insert(position.mover(), killers);
        Ok(found)
    }

    /// Keeps a safe turn for [`Self::try_killers`].
    pub(super) fn add_killer(&mut self, position: &Position, turn: &Turn) {
        let killers = self.killers.entry(position.mover()).or_default();
        killers.insert(0, turn.clone());
        killers.truncate(KILLERS);
    }

    /// Whether a result has not been seen, and leaves the opponent without what they should be denied.
    fn accepts(&mut self, next: &Position, deny: Deny, seen: &mut FxHashSet<Position>) -> Result<bool, Halt> {
        if !seen.insert(next.clone()) {
            return Ok(false);
        }
        let patterns = self.patterns.entry((next.mover().other(), deny)).or_default();
        let Some(place) = patterns.iter().position(|pattern| pattern.matches(next)) else {
            return Ok(!self.refutes(next, deny)?);
        };
        // A pattern that fits one turn tends to fit the next.
        patterns[..=place].rotate_right(1);
        Ok(false)
    }
}
