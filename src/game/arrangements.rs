//! Every position that moves alone lead to, by the plain rules, and every turn.
//!
//! A position that has been listed is remembered only by the squares on which it differs from the start. So the memory
//! grows with the number that have been taken, and not with the size of the board.

use std::convert::Infallible;
use std::sync::Arc;

use itertools::Either;
use rustc_hash::FxHashSet;
use smallvec::SmallVec;

use super::legal::{self, LegalMoves};
use super::{Cell, MoveLimit, Piece, Played, Position, Step, Turn};
use crate::runtime::{Budget, Stop};

/// The squares whose content differs from that at the start, in their order.
type Changes = SmallVec<[(Cell, Option<Piece>); 4]>;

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
        self.expanded += 1;
        let position = Arc::new(position);
        Some(Parent { untried: LegalMoves::new(position.clone()), position, changes })
    }
}

impl Iterator for Arrangements {
    type Item = (Arc<Position>, Vec<Step>);

    fn next(&mut self) -> Option<Self::Item> {
        if self.entries.is_empty() {
            self.entries.push(Entry { moves: 0, origin: None });
            self.seen.insert(Changes::new());
            return Some((self.start.clone(), Vec::new()));
        }
        loop {
            let Some((step, parent)) =
                self.parent.as_mut().and_then(|parent| Some((parent.untried.next()?, &*parent)))
            else {
                self.parent = Some(self.next_parent()?);
                continue;
            };
            if self.seen.insert(changes_after(&self.start, &parent.position, &parent.changes, step)) {
                let mut position = Position::clone(&parent.position);
                position.make_legal_move(step);
                let before = self.expanded - 1;
                self.entries
                    .push(Entry { moves: self.entries[before].moves + 1, origin: Some((before, step)) });
                return Some((Arc::new(position), self.moves_to(self.entries.len() - 1)));
            }
        }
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
        self.turns_while(limit, || Ok::<(), Infallible>(())).flatten()
    }

    /// `go_on` is asked before the pushes of each arrangement.
    fn turns_while<E, F: FnMut() -> Result<(), E>>(
        &self,
        limit: MoveLimit,
        mut go_on: F,
    ) -> impl Iterator<Item = Result<(Turn, Played), E>> + use<E, F> {
        let start = self.clone();
        let mut seen = FxHashSet::default();
        let all = Arrangements::new(self, limit).flat_map(move |(arrangement, moves)| match go_on() {
            Ok(()) => Either::Left(
                legal::legal_pushes(arrangement)
                    .map(move |(push, played)| Ok((Turn::new(moves.clone(), push), played))),
            ),
            Err(stop) => Either::Right(std::iter::once(Err(stop))),
        });
        all.filter(move |turn| match turn {
            Ok((_, Played { position, .. })) => seen.insert((position.changes_from(&start), position.anchor)),
            Err(_) => true,
        })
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
    let turns = position.turns_while(moves, move || budget.check());
    turns.filter(move |turn| !turn.as_ref().is_ok_and(|(_, played)| played.winner() == opponent))
}
