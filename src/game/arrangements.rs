//! Every position that moves alone lead to, by the plain rules, and every turn.
//!
//! A position that has been listed is remembered only by the squares on which it differs from the start. So the memory
//! grows with the number that have been taken, and not with the size of the board.

use std::sync::Arc;

use itertools::Itertools;
use rustc_hash::FxHashSet;
use smallvec::SmallVec;

use super::legal::{self, LegalMoves};
use super::{Cell, MoveLimit, Piece, Played, Position, Step, Turn};
use crate::runtime::{Budget, Stop};

/// The squares whose content differs from that at the start, in their order.
type Changes = SmallVec<[(Cell, Option<Piece>); 4]>;

/// A position with a shortest list of moves to it.
type Arrangement = (Arc<Position>, Vec<Step>);

/// How an arrangement was first reached.
struct Entry {
    moves: u32,
    /// The entry before, and the move from it.
    origin: Option<(usize, Step)>,
}

/// The arrangement whose moves are being tried.
struct Parent {
    position: Arc<Position>,
    changes: Changes,
    untried: LegalMoves<Arc<Position>>,
}

/// Yields each arrangement once, with a shortest list of moves to it, fewest moves first.
pub(crate) struct Arrangements {
    start: Arc<Position>,
    limit: MoveLimit,
    entries: Vec<Entry>,
    seen: FxHashSet<Changes>,
    /// The number of entries that have been a parent, the present one included.
    expanded: usize,
    parent: Option<Parent>,
}

impl Arrangements {
    pub(crate) fn new(position: &Position, limit: MoveLimit) -> Self {
        let start = Arc::new(position.clone());
        Self { start, limit, entries: Vec::new(), seen: FxHashSet::default(), expanded: 0, parent: None }
    }

    fn moves_to(&self, entry: usize) -> Vec<Step> {
        let back =
            std::iter::successors(self.entries[entry].origin, |&(before, _)| self.entries[before].origin);
        let mut moves: Vec<Step> = back.map(|(_, step)| step).collect();
        moves.reverse();
        moves
    }

    /// The next entry as a parent, unless there is none from which a move is left.
    fn next_parent(&mut self) -> Option<Parent> {
        self.entries.get(self.expanded).filter(|entry| self.limit.allows(entry.moves + 1))?;
        let mut position = Position::clone(&self.start);
        let mut changes = Changes::new();
        for step in self.moves_to(self.expanded) {
            changes = changes_after(&self.start, &position, &changes, step);
            position.make_legal_move(step);
        }
        // Two moves of one piece in a row lead where one does.
        let just_moved =
            self.entries[self.expanded].origin.map(|(_, step)| position.board.cell_in_box(step.to));
        self.expanded += 1;
        let position = Arc::new(position);
        Some(Parent { untried: LegalMoves::new(position.clone(), just_moved), position, changes })
    }

    /// The next arrangement. The budget is heeded even among moves that lead to none that is new.
    pub(crate) fn next_within(&mut self, budget: Option<&Budget>) -> Result<Option<Arrangement>, Stop> {
        const MOVES_BETWEEN_CHECKS: usize = 256;
        let work = 50 + self.start.pieces.len() as u64 / 16;
        if self.entries.is_empty() {
            budget.map_or(Ok(()), Budget::check)?;
            self.entries.push(Entry { moves: 0, origin: None });
            self.seen.insert(Changes::new());
            return Ok(Some((self.start.clone(), Vec::new())));
        }
        loop {
            budget.map_or(Ok(()), |budget| {
                budget.spend(work).and_then(|()| budget.reserve_entry(&self.seen))
            })?;
            let Some(parent) = &mut self.parent else {
                self.parent = self.next_parent();
                if self.parent.is_none() {
                    return Ok(None);
                }
                continue;
            };
            let is_new = |&step: &Step| {
                self.seen.insert(changes_after(&self.start, &parent.position, &parent.changes, step))
            };
            let mut tried = 0;
            let untried = parent.untried.by_ref().take(MOVES_BETWEEN_CHECKS);
            if let Some(step) = untried.inspect(|_| tried += 1).find(is_new) {
                let mut position = Position::clone(&parent.position);
                position.make_legal_move(step);
                let before = self.expanded - 1;
                self.entries
                    .push(Entry { moves: self.entries[before].moves + 1, origin: Some((before, step)) });
                return Ok(Some((Arc::new(position), self.moves_to(self.entries.len() - 1))));
            }
            if tried < MOVES_BETWEEN_CHECKS {
                self.parent = None;
            }
        }
    }

    /// The same list, which gives errors once the budget has ended.
    pub(crate) fn within(mut self, budget: &Budget) -> impl Iterator<Item = Result<Arrangement, Stop>> {
        std::iter::from_fn(move || self.next_within(Some(budget)).transpose())
    }
}

impl Iterator for Arrangements {
    type Item = Arrangement;

    fn next(&mut self) -> Option<Arrangement> {
        self.next_within(None).ok()?
    }
}

/// The changes after a legal move, given the position before it and that position's changes.
fn changes_after(start: &Position, before: &Position, changes: &Changes, step: Step) -> Changes {
    let [from, to] = [step.from, step.to].map(|square| start.board.cell_in_box(square));
    let untouched = changes.iter().copied().filter(|&(cell, _)| cell != from && cell != to);
    let touched =
        [(from, None), (to, before.at(from))].into_iter().filter(|&(cell, piece)| piece != start.at(cell));
    let mut after: Changes = untouched.chain(touched).collect();
    after.sort_unstable_by_key(|&(cell, _)| cell);
    after
}

impl Position {
    /// One turn for each position that a turn can lead to, with its result. Each has the fewest moves that lead there,
    /// and the turns come in order of their number of moves. Those that drop one of the mover's own pieces are included.
    ///
    /// The list is lazy, so the first turns of a huge board come at once.
    ///
    /// ```
    /// use pushfight::game::{MoveLimit, Position};
    ///
    /// let position: Position = "#O.x".parse()?;
    /// let turns: Vec<String> = position.turns(MoveLimit::STANDARD).map(|(turn, _)| turn.to_string()).collect();
    /// assert_eq!(turns, ["a1-b1,b1-c1"]);
    /// # Ok::<(), pushfight::Error>(())
    /// ```
    pub fn turns(&self, limit: MoveLimit) -> impl Iterator<Item = (Turn, Played)> + use<> {
        self.list_turns(limit, None).flatten()
    }

    /// [`Self::turns`], but an item is an error once the budget has run out.
    pub fn turns_within<'a>(
        &self,
        limit: MoveLimit,
        budget: &'a Budget,
    ) -> impl Iterator<Item = Result<(Turn, Played), Stop>> + use<'a> {
        self.list_turns(limit, Some(budget))
    }

    fn list_turns<'a>(
        &self,
        limit: MoveLimit,
        budget: Option<&'a Budget>,
    ) -> impl Iterator<Item = Result<(Turn, Played), Stop>> + use<'a> {
        let start = self.clone();
        let mut arrangements = Arrangements::new(self, limit);
        let arrangements = std::iter::from_fn(move || arrangements.next_within(budget).transpose());
        let attempts = arrangements.map_ok(|(arrangement, moves)| {
            let turn = move |(push, played)| (Turn::new(moves.clone(), push), played);
            legal::push_attempts(arrangement).map(move |attempt| attempt.map(&turn))
        });
        let mut seen = FxHashSet::default();
        let mut if_new = move |attempt: Option<(Turn, Played)>| {
            budget.map_or(Ok(()), |budget| budget.reserve_entry(&seen))?;
            let is_new = |(_, played): &(Turn, Played)| {
                seen.insert((played.position.changes_from(&start), played.position.anchor))
            };
            Ok(attempt.filter(is_new))
        };
        attempts.flatten_ok().filter_map(move |attempt| attempt.and_then(&mut if_new).transpose())
    }

    fn changes_from(&self, start: &Self) -> Changes {
        self.board
            .cells()
            .map(|cell| (cell, self.at(cell)))
            .filter(|&(cell, piece)| piece != start.at(cell))
            .collect()
    }

    fn make_legal_move(&mut self, step: Step) {
        self.pieces.swap(self.board.cell_in_box(step.from).index(), self.board.cell_in_box(step.to).index());
    }
}

/// [`Position::turns`] within a budget, and without the turns that drop a piece of the mover's.
pub(crate) fn distinct_turns<'a>(
    position: &Position,
    moves: MoveLimit,
    budget: &'a Budget,
) -> impl Iterator<Item = Result<(Turn, Played), Stop>> + use<'a> {
    let opponent = Some(position.mover().other());
    let turns = position.turns_within(moves, budget);
    turns.filter(move |turn| !turn.as_ref().is_ok_and(|(_, played)| played.winner() == opponent))
}
