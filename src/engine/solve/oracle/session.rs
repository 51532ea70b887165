//! A solver with the formula of a turn in it, for every position of a game. What it learns in one serves the others.

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use super::key::{Key, Keyed, Successor};
use crate::backend::Solver;
use crate::encode::cnf::Lit;
use crate::encode::pattern::Pattern;
use crate::encode::turn::{TurnCnf, Turns};
use crate::game::{Position, Turn};
use crate::runtime::Halt;

/// A session that blocks the known turns of more positions than this is slower than a new one.
const MOST_BLOCKING: usize = 100;

pub(super) struct Session {
    solver: Box<dyn Solver>,
    encoding: TurnCnf,
    /// For a position whose turns are being listed: the switch of the clauses that block the first so many.
    blocked: FxHashMap<Key, (Lit, usize)>,
}

impl Session {
    pub(super) fn new(like: &Position, moves: u32, turns: Turns, mut solver: Box<dyn Solver>) -> Self {
        let encoding = TurnCnf::anywhere(like, moves, turns, &mut *solver);
        Self { solver, encoding, blocked: FxHashMap::default() }
    }

    pub(super) fn is_worn(&self) -> bool {
        self.blocked.len() > MOST_BLOCKING
    }

    /// From now on, no turn may lead to a position of the pattern.
    pub(super) fn avoid(&mut self, pattern: &Pattern) {
        self.encoding.avoid(pattern, Lit::FALSE, &mut *self.solver);
    }

    /// A turn with another result than the `known` ones. For one position, that list may only grow.
    pub(super) fn turn(&mut self, from: &Keyed, known: &[Successor]) -> Result<Option<Turn>, Halt> {
        let Self { solver, encoding, blocked, .. } = self;
        let mut assumptions =
            encoding.starting_in(&from.position).into_iter().map(|fact| fact.0).collect_vec();
        if !known.is_empty() {
            let (switch, count) =
                blocked.entry(from.key).or_insert_with(|| (solver.fresh(format_args!("switch")), 0));
            for (turn, _) in &known[std::mem::replace(count, known.len())..] {
                encoding.avoid(&Pattern::exactly(&from.after(turn)?.position), !*switch, &mut **solver);
            }
            assumptions.push(*switch);
        }
        Ok(solver.solve(&assumptions)?.map(|model| encoding.turn(&model)).transpose()?)
    }

    /// After [`Self::turn`] has found none in this position: the positions that have none for the same reason.
    pub(super) fn reason(&self, position: &Position) -> Pattern {
        let core = self.solver.core().map(FxHashSet::from_iter);
        let is_used = |literal: &Lit| core.as_ref().is_none_or(|core| core.contains(literal));
        self.encoding.starting_in(position).into_iter().filter(|x| is_used(&x.0)).map(|x| x.1).collect()
    }
}
