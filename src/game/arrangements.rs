//! Every position that moves alone lead to, by the plain rules.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::{MoveLimit, Position, Step};

struct Entry {
    position: Arc<Position>,
    moves: u32,
    /// The entry before, and the move from it.
    origin: Option<(usize, Step)>,
}

/// Yields each arrangement once, with a shortest list of moves to it, fewest moves first.
pub(crate) struct Arrangements {
    limit: MoveLimit,
    entries: Vec<Entry>,
    seen: FxHashSet<Arc<Position>>,
    /// The entries whose moves have been listed, and the untried moves of the last of them.
    expanded: usize,
    untried: std::vec::IntoIter<Step>,
}

impl Arrangements {
    pub(crate) fn new(position: &Position, limit: MoveLimit) -> Self {
        let entries = vec![Entry { position: Arc::new(position.clone()), moves: 0, origin: None }];
        Self { limit, entries, seen: FxHashSet::default(), expanded: 0, untried: Vec::new().into_iter() }
    }

    fn last(&mut self) -> (Arc<Position>, Vec<Step>) {
        let entry = &self.entries[self.entries.len() - 1];
        self.seen.insert(entry.position.clone());
        let back = std::iter::successors(entry.origin, |&(before, _)| self.entries[before].origin);
        let mut moves: Vec<Step> = back.map(|(_, step)| step).collect();
        moves.reverse();
        (entry.position.clone(), moves)
    }
}

impl Iterator for Arrangements {
    type Item = (Arc<Position>, Vec<Step>);

    fn next(&mut self) -> Option<Self::Item> {
        if self.seen.is_empty() {
            return Some(self.last());
        }
        loop {
            let Some(step) = self.untried.next() else {
                let entry =
                    self.entries.get(self.expanded).filter(|entry| self.limit.allows(entry.moves + 1))?;
                self.untried = entry.position.legal_moves().into_iter();
                self.expanded += 1;
                continue;
            };
            let before = &self.entries[self.expanded - 1];
            let position = before.position.after_legal_move(step);
            if !self.seen.contains(&position) {
                let (moves, origin) = (before.moves + 1, Some((self.expanded - 1, step)));
                self.entries.push(Entry { position: Arc::new(position), moves, origin });
                return Some(self.last());
            }
        }
    }
}

impl Position {
    fn after_legal_move(&self, step: Step) -> Self {
        let mut next = self.clone();
        next.pieces.swap(self.board.cell_in_box(step.from).index(), self.board.cell_in_box(step.to).index());
        next
    }
}
