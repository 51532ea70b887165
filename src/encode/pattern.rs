//! Patterns, which are partial descriptions of positions, and their regression through a turn.
//!
//! A turn relies on only a few squares. Following a pattern backwards through a turn gives a pattern of all the
//! positions in which that turn is legal and has such a result. Planners call this goal regression. With it, one
//! reply of the opponent's refutes every turn that leaves those squares as they are.
//!
//! ```text
//! 2  O . o        The mate a2-c1,c1-d1 relies on a white king on a2, on holes along its path b2, b1 and c1,
//! 1  o . . x      and on an enemy piece without the anchor on d1. It does not rely on a1 or c2.
//!    a b c d
//! ```

use rustc_hash::FxHashMap;

use crate::game::{Cell, Colour, Position, Turn};

/// What a square may have, seen by the player to move.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Feature {
    Own,
    Foe,
    Occupied,
    /// Of either side.
    King,
    Anchor,
}

/// The statement that a square has a feature, or that it does not.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Fact {
    pub(super) cell: Cell,
    pub(super) feature: Feature,
    pub(super) holds: bool,
}

impl Fact {
    /// The true fact about this feature of a square. `mover` must be the position's mover.
    pub(super) fn of(position: &Position, mover: Colour, cell: Cell, feature: Feature) -> Self {
        let holds = match feature {
            Feature::Own => position.holds(cell, mover),
            Feature::Foe => position.holds(cell, mover.other()),
            Feature::Occupied => position.at(cell).is_some(),
            Feature::King => position.holds_king(cell),
            Feature::Anchor => position.anchor_cell() == Some(cell),
        };
        Self { cell, feature, holds }
    }
}

/// The positions that have all these facts.
#[derive(Clone, Debug, Default)]
pub(crate) struct Pattern(pub(super) Vec<Fact>);

impl FromIterator<Fact> for Pattern {
    fn from_iter<I: IntoIterator<Item = Fact>>(facts: I) -> Self {
        Self(facts.into_iter().collect())
    }
}

impl Pattern {
    /// A pattern that matches this position, and no other with the same pieces.
    pub(crate) fn exactly(position: &Position) -> Self {
        let mover = position.mover();
        let mut facts = Vec::new();
        for cell in position.board().cells().filter(|&cell| !position.is_hole(cell)) {
            let features = [Feature::Own, Feature::Foe, Feature::King, Feature::Anchor];
            facts
                .extend(features.map(|x| Fact::of(position, mover, cell, x)).into_iter().filter(|x| x.holds));
        }
        Self(facts)
    }

    /// The pattern of the positions that match both.
    pub(crate) fn and(mut self, other: Self) -> Self {
        self.0.extend(other.0);
        self
    }

    pub(crate) fn matches(&self, position: &Position) -> bool {
        let mover = position.mover();
        self.0.iter().all(|&fact| Fact::of(position, mover, fact.cell, fact.feature) == fact)
    }

    pub(super) fn cells(&self) -> impl Iterator<Item = Cell> + '_ {
        self.0.iter().map(|fact| fact.cell)
    }

    /// The facts that would not hold if the mover passed and the anchor went, each by its place and its square.
    pub(super) fn unmet_after_pass<'a>(
        &'a self,
        position: &'a Position,
    ) -> impl Iterator<Item = (usize, Cell)> + 'a {
        let opponent = position.mover().other();
        let is_met = move |fact: Fact| match fact.feature {
            Feature::Anchor => !fact.holds,
            feature => Fact::of(position, opponent, fact.cell, feature) == fact,
        };
        self.0
            .iter()
            .enumerate()
            .filter(move |&(_, &fact)| !is_met(fact))
            .map(|(place, fact)| (place, fact.cell))
    }

    /// Regresses `result` through a turn. `result` must match the position after the turn.
    ///
    /// In every position that matches the pattern returned, the turn is legal and leads to a position that matches
    /// `result`. It drops a piece only if it does so here, and then one of the same side. Returns `None` if the turn
    /// is not legal here.
    pub(crate) fn before(position: &Position, turn: &Turn, result: &Self) -> Option<Self> {
        let board = position.board();
        let mut now = position.clone();
        let mut trace = Trace { start: position, origins: FxHashMap::default(), facts: Vec::new() };
        for &step in turn.moves() {
            let path = now.path(board.cell(step.from)?, board.cell(step.to)?)?;
            trace.rely_on(path[0], Feature::Own);
            path[1..].iter().for_each(|&cell| trace.rely_on(cell, Feature::Occupied));
            trace.carry(path[0], path.last().copied());
            now.make_move(step).ok()?;
        }
        let king = board.cell(turn.push().from)?;
        let direction = turn.push().from.direction_to(turn.push().to)?;
        let row = now.pushed_row(king, direction);
        let &last = row.last()?;
        trace.rely_on(king, Feature::Own);
        trace.rely_on(king, Feature::King);
        for &cell in &row {
            trace.rely_on(cell, Feature::Occupied);
            // A piece that has moved is the mover's, and so has no anchor.
            if !trace.origins.contains_key(&cell) {
                trace.rely_on(cell, Feature::Anchor);
            }
        }
        match board.neighbour(last, direction) {
            Some(landing) => trace.rely_on(landing, Feature::Occupied),
            None => trace.rely_on(last, Feature::Foe),
        }
        row.iter().rev().chain([&king]).for_each(|&cell| trace.carry(cell, board.neighbour(cell, direction)));
        // The result is seen by the other player, so the two sides change places.
        for fact in &result.0 {
            match fact.feature {
                Feature::Own => trace.rely_on(fact.cell, Feature::Foe),
                Feature::Foe => trace.rely_on(fact.cell, Feature::Own),
                Feature::Occupied | Feature::King => trace.rely_on(fact.cell, fact.feature),
                // The push puts the anchor in the same place every time.
                Feature::Anchor => {}
            }
        }
        trace.facts.sort_unstable();
        trace.facts.dedup();
        Some(Self(trace.facts))
    }
}

/// Follows the pieces through a turn.
struct Trace<'a> {
    start: &'a Position,
    /// For each square that has changed: where its piece started, or `None` if it has been vacated.
    origins: FxHashMap<Cell, Option<Cell>>,
    facts: Vec<Fact>,
}

impl Trace<'_> {
    fn origin(&self, cell: Cell) -> Option<Cell> {
        self.origins.get(&cell).copied().unwrap_or(Some(cell))
    }

    /// Notes the fact at the start that makes a feature of this square what it is now.
    fn rely_on(&mut self, cell: Cell, feature: Feature) {
        self.facts.extend(self.origin(cell).map(|x| Fact::of(self.start, self.start.mover(), x, feature)));
    }

    fn carry(&mut self, from: Cell, to: Option<Cell>) {
        let origin = self.origin(from);
        self.origins.insert(from, None);
        self.origins.extend(to.map(|to| (to, origin)));
    }
}
