//! Turns on a large board, where each position needs a formula of its own.
//!
//! The formula covers only the squares that can matter. Its turns are stored under the [`Situation`] of those squares, and
//! serve every other position that has the same. In forced play, nearly all positions need no solver at all.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::key::{Key, Keyed, Successor};
use super::{Batch, Deny, Oracle};
use crate::backend::Solver;
use crate::encode::cnf::Lit;
use crate::encode::focus::Focus;
use crate::encode::movable::movable;
use crate::encode::pattern::Pattern;
use crate::encode::situation::Situation;
use crate::encode::turn::{self, TurnCnf};
use crate::engine::mate::sat;
use crate::game::{Board, Cell, Direction, Position, Step, Turn, flood};
use crate::runtime::Halt;

/// A formula costs more to set up than to ask, so on this few squares it is asked for this many turns at once.
const FEW_SQUARES: usize = 100;
const TURNS_AT_ONCE: usize = 32;

/// What is known for one side and one kind of denied reply.
#[derive(Default)]
pub(super) struct LocalTurns {
    lists: FxHashMap<Situation, Rc<TurnList>>,
    /// Whether the threats can be parried with a move to spare.
    has_spare_move: FxHashMap<Situation, bool>,
    last: Option<Formula>,
}

/// Turns with distinct results, each with what it does to [`Keyed::key_of_pieces`].
#[derive(Default)]
struct TurnList {
    turns: Vec<(Rc<Turn>, Key)>,
    is_complete: bool,
}

/// A solver for the turns of one position that keep to some squares.
struct Formula {
    position: Key,
    cells: Vec<Cell>,
    solver: Box<dyn Solver>,
    encoding: TurnCnf,
    /// How many of the side's patterns it avoids.
    patterns: usize,
    /// The turns that it has given, and that avoid those.
    turns: Vec<(Rc<Turn>, Key)>,
    is_exhausted: bool,
}

impl Oracle<'_> {
    /// Finds about twice as many turns as are known. It tries the focus first, even if moves elsewhere are possible: the
    /// turns there teach the threats, and the threats may then show that no move is to spare.
    pub(super) fn propose_locally(
        &mut self,
        from: &Keyed,
        deny: Deny,
        known: &[Successor],
    ) -> Result<Batch, Halt> {
        let side = from.position.mover();
        let mut local = self.local.remove(&(side, deny)).unwrap_or_default();
        let wanted = if deny == Deny::Mate { 2 * known.len() + 3 } else { 1 };
        let mut seen: FxHashSet<Key> = known.iter().map(|successor| successor.1).collect();
        let mut batch = Batch::default();
        let mut is_in_focus = true;
        while known.len() + batch.turns.len() < wanted && !batch.is_complete {
            let (list, is_all) = self.list_locally(&mut local, from, deny, is_in_focus, wanted)?;
            let mut is_outdated = false;
            for (turn, change) in &list.turns {
                let key = from.key_of_pieces() ^ *change;
                if seen.contains(&key) {
                    continue;
                }
                let is_known_safe = deny == Deny::Mate && self.mateless.contains(&key);
                is_outdated = !is_known_safe && self.refutes(&from.after(turn)?, deny)?;
                if is_outdated {
                    break;
                }
                seen.insert(key);
                batch.turns.push((turn.clone(), key));
                if deny != Deny::Mate {
                    break;
                }
            }
            batch.is_complete =
                !is_outdated && list.is_complete && is_all && (deny == Deny::Mate || batch.turns.is_empty());
            is_in_focus = is_outdated;
        }
        self.local.insert((side, deny), local);
        Ok(batch)
    }

    /// At least `wanted` turns that avoid the known patterns, unless there are fewer. They keep to the focus if that is
    /// asked, and the flag says whether no turn elsewhere avoids the patterns.
    fn list_locally(
        &mut self,
        local: &mut LocalTurns,
        from: &Keyed,
        deny: Deny,
        is_in_focus: bool,
        wanted: usize,
    ) -> Result<(Rc<TurnList>, bool), Halt> {
        self.budget.check()?;
        let moves = self.query.moves.cap();
        let patterns = self.patterns.get(&(from.position.mover(), deny)).map_or(&[][..], |set| set.all());
        let focus = Focus::new(&from.position, moves, patterns);
        let mut is_all = !is_in_focus || moves == 0;
        if let Some(situation) = focus.spare_move_situation().filter(|_| is_in_focus) {
            if !local.has_spare_move.contains_key(&situation) {
                let mut solver = self.open_for(from.position.board(), &focus.cells)?;
                focus.state_spare_move(&mut *solver);
                local.has_spare_move.insert(situation.clone(), solver.solve(&[])?.is_some());
            }
            is_all = !local.has_spare_move[&situation];
        }
        let cells = if is_in_focus { focus.cells.clone() } else { movable(&from.position, moves) };
        let situation = focus.situation(&cells);
        if let Some(list) =
            local.lists.get(&situation).filter(|list| list.is_complete || list.turns.len() >= wanted)
        {
            return Ok((list.clone(), is_all));
        }
        let wanted =
            if deny == Deny::Mate && cells.len() <= FEW_SQUARES { wanted.max(TURNS_AT_ONCE) } else { wanted };
        let formula = match &mut local.last {
            Some(last) if last.position == from.key && last.cells == cells => last,
            other => {
                *other = None;
                let mut solver = self.open_for(from.position.board(), &cells)?;
                let encoding = TurnCnf::at(&from.position, moves, &cells, &mut *solver);
                let turns = Vec::new();
                other.insert(Formula {
                    position: from.key,
                    cells,
                    solver,
                    encoding,
                    patterns: 0,
                    turns,
                    is_exhausted: false,
                })
            }
        };
        formula.avoid(from, patterns)?;
        while !formula.is_exhausted && formula.turns.len() < wanted {
            self.calls += 1;
            formula.add_turn(from)?;
        }
        let list = Rc::new(TurnList { turns: formula.turns.clone(), is_complete: formula.is_exhausted });
        local.lists.insert(situation, list.clone());
        Ok((list, is_all))
    }

    /// A new solver, if there is room for the formula of a turn on these squares.
    fn open_for(&self, board: &Board, cells: &[Cell]) -> Result<Box<dyn Solver>, Halt> {
        let steps = u64::from(self.query.moves.cap()) + 1;
        self.budget.spend(board.cell_count() as u64)?;
        sat::reserve(cells.len() as u64 * steps * turn::VARIABLES_PER_SQUARE, self.budget)?;
        Ok(self.open())
    }
}

/// A quiet turn in which a king walks up to a row and pushes it. On a large board there nearly always is one, and no
/// formula is needed to find it.
pub(super) fn walk_and_push(position: &Position) -> Option<Turn> {
    let board = position.board();
    position.pushers().find_map(|king| {
        let mut reached = flood(board, &[king], |_, to| position.is_hole(to));
        reached.find_map(|(square, _)| {
            let is_quiet = |&direction: &Direction| {
                let mut row =
                    board.ray(square, direction).take_while(|&cell| Some(cell) != position.anchor_cell());
                row.position(|cell| cell == king || position.is_hole(cell)).is_some_and(|pieces| pieces > 0)
            };
            let pushed = board.beside(square, Direction::ALL.into_iter().find(is_quiet)?);
            let step = |from, to| Step { from: board.square(from), to: board.square(to) };
            Some(Turn::new(vec![step(king, square)], step(square, pushed)))
        })
    })
}

impl Formula {
    /// Catches up with the side's patterns.
    fn avoid(&mut self, from: &Keyed, patterns: &[Pattern]) -> Result<(), Halt> {
        let new = &patterns[std::mem::replace(&mut self.patterns, patterns.len())..];
        new.iter().for_each(|pattern| self.encoding.avoid(pattern, Lit::FALSE, &mut *self.solver));
        for (turn, change) in std::mem::take(&mut self.turns) {
            let next = (!new.is_empty()).then(|| from.after(&turn)).transpose()?;
            if !next.is_some_and(|next| new.iter().any(|pattern| pattern.matches(&next.position))) {
                self.turns.push((turn, change));
            }
        }
        Ok(())
    }

    fn add_turn(&mut self, from: &Keyed) -> Result<(), Halt> {
        let Some(model) = self.solver.solve(&[])? else {
            self.is_exhausted = true;
            return Ok(());
        };
        self.encoding.avoid_result(&model, &mut *self.solver);
        let turn = self.encoding.turn(&model)?;
        let change = from.key_of_pieces() ^ from.after(&turn)?.key;
        self.turns.push((Rc::new(turn), change));
        Ok(())
    }
}
