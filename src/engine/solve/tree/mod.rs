//! The game search of the `sat` and `ilp` engines. It is an AND/OR search, whose turns come from an [`Oracle`].
//!
//! A turn is *safe* if it leaves the opponent no mate. Only safe turns are children in the tree, since any other loses
//! at once. A position asks the oracle for its safe turns one at a time, when the search needs another.
//!
//! Three searches take turns:
//!
//! - Iterative deepening asks whether each side wins within 0, 1, 2, ... turns, and so finds the least depth.
//! - On a small board, a narrow search looks for a win at the next depth among the turns that leave few replies.
//! - Between two depths come *sweeps*: depth-first searches with no limit on depth, which follow forced play to its
//!   end. A sweep counts a position that it has met already as not won, which can miss a win but cannot invent one.
//!
//! Sweeps are repeated while they prove new wins. If one runs to its end and proves nothing new, then each position that
//! it left unproved is one where the attacker has no turn to a won position, or the defender has a turn to another
//! unproved one. The defender can stay among those for ever, so the attacker never wins.

mod attack;
mod line;
mod narrow;
mod nodes;
mod order;

use std::rc::Rc;

use rustc_hash::FxHashMap;

use self::nodes::{NodeId, Nodes, WinBounds};
use super::oracle::{Oracle, Proposer};
use crate::game::{Colour, GameProgress, Position, Solution, Step, Turn, Value};
use crate::runtime::{Budget, Halt, Stop, limits};

/// A *trap* is a turn that leaves the opponent no turn at all. With this many safe turns or more, asking the oracle for
/// one is quicker than trying each turn.
const FEW_TURNS: usize = 3;

/// The work that sweeps get for each unit that deepening has had. They get more on a large board, where only forced play
/// can be solved.
const SWEEP_SHARE: u64 = 1;
const LOCAL_SWEEP_SHARE: u64 = 16;

/// A visit to a node is a unit of work, and a question to the oracle is this many.
const CALL_WORK: u64 = 200;

/// The work that sweeps get in any case.
const LEAST_SWEEP_WORK: u64 = 20 * CALL_WORK;

/// What the budget counts for asking the oracle about a node, besides the work of its solvers.
const EXPANSION_WORK: u64 = 300;

/// A sweep recurses for each turn, and is cut short here to spare the stack.
const LONGEST_SWEEP: u32 = 200_000;

/// How far a search may go.
#[derive(Clone, Copy)]
enum Horizon {
    /// To wins within this many of the winner's turns.
    Depth(u32),
    /// To any position that the present sweep has not met, until the work has reached `until`. `length` counts the turns
    /// from the root.
    Sweep { until: u64, length: u32 },
}

struct Tree<'a> {
    oracle: Oracle<'a>,
    budget: &'a Budget,
    nodes: Nodes,
    /// The work so far, without that of the solvers.
    own_work: u64,
    /// How many wins have been proved, by which a sweep tells whether it found anything new.
    proofs: u64,
    /// The number of the present sweep, and whether it was cut short.
    sweep: u32,
    is_cut_short: bool,
    /// For a node and a depth, the greatest width at which the narrow search has failed.
    narrow_failures: FxHashMap<(NodeId, u32), usize>,
    /// For the last two pushes, the turn that was last good after them.
    countermoves: FxHashMap<[Option<Step>; 2], Rc<Turn>>,
}

pub(super) fn solve(
    mut oracle: Oracle,
    position: &Position,
    depth: Option<u32>,
    progress: &GameProgress,
    budget: &Budget,
) -> Result<Solution, Halt> {
    if let Some(turn) = oracle.mate(position)? {
        let win = Solution { value: Value::Win(1), line: vec![turn] };
        return Ok(if depth == Some(0) { Solution::no_winner(depth) } else { win });
    }
    let mut tree = Tree {
        oracle,
        budget,
        nodes: Nodes::new(position),
        own_work: 0,
        proofs: 0,
        sweep: 0,
        is_cut_short: false,
        narrow_failures: FxHashMap::default(),
        countermoves: FxHashMap::default(),
    };
    let mover = position.mover();
    let value = |winner, turns| if winner == mover { Value::Win(turns) } else { Value::Loss(turns) };
    let solution = |tree: &mut Tree, winner, turns, is_least| {
        Ok(Solution { value: value(winner, turns), line: tree.line(Nodes::ROOT, winner, turns, is_least)? })
    };
    let is_forced = tree.oracle.proposer == Proposer::Local && depth.is_none();
    // The sides that may still win.
    let mut candidates = vec![mover, mover.other()];
    let mut sweep_work = 0;
    for turns in 0..=depth.unwrap_or(limits::DEPTH) {
        for winner in candidates.clone() {
            budget.report(format_args!("depth {turns}, {} positions", tree.nodes.count()));
            if let Some(turns) = tree.prove(Nodes::ROOT, winner, Horizon::Depth(turns))? {
                return solution(&mut tree, winner, turns, true);
            }
            // A win of the mover's at the next depth would spare the search for a loss at this one.
            if winner == mover && Some(turns) != depth {
                match tree.narrow_winner(mover, turns + 1)? {
                    Some(found) if found == mover => return solution(&mut tree, mover, turns + 1, true),
                    Some(opponent) => candidates = vec![opponent],
                    None => {}
                }
            }
        }
        progress.rule_out(turns);
        // Each round of sweeps starts from the root, so it waits until it can get well beyond the last.
        let start = tree.work();
        let share = if is_forced { LOCAL_SWEEP_SHARE } else { SWEEP_SHARE };
        let allowance = (share * (start - sweep_work)).saturating_sub(sweep_work).max(LEAST_SWEEP_WORK);
        if turns < 2 || progress.proved().is_some() || Some(turns) == depth || allowance < sweep_work {
            continue;
        }
        for winner in candidates.clone() {
            match tree.sweep(winner, start + allowance)? {
                Some(WinBounds { proved: Some(turns), .. }) if depth.is_none() => {
                    return solution(&mut tree, winner, turns, false);
                }
                Some(WinBounds { proved: Some(turns), .. }) => {
                    progress.prove(value(winner, turns));
                    candidates = vec![winner];
                    break;
                }
                Some(_) => candidates.retain(|&other| other != winner),
                None => {}
            }
        }
        sweep_work += tree.work() - start;
        if candidates.is_empty() {
            return Ok(Solution::no_winner(depth));
        }
    }
    if depth.is_some() { Ok(Solution::no_winner(depth)) } else { Err(Stop::SizeLimit.into()) }
}

impl Tree<'_> {
    fn work(&self) -> u64 {
        self.own_work + CALL_WORK * self.oracle.calls
    }

    fn bounds(&mut self, id: NodeId, winner: Colour) -> &mut WinBounds {
        &mut self.nodes[id].bounds[winner as usize]
    }

    /// The result of the safe turn with this index, if there are that many. The oracle is asked if need be.
    fn child(&mut self, id: NodeId, index: usize) -> Result<Option<NodeId>, Halt> {
        while !self.nodes[id].is_complete && self.nodes[id].children.len() <= index {
            self.own_work += CALL_WORK;
            let position = self.nodes.position(id)?;
            self.budget.spend(EXPANSION_WORK + position.position.board().cell_count() as u64 / 32)?;
            let batch = self.oracle.safe_turns(&position, &self.nodes.successors(id))?;
            self.nodes[id].is_complete = batch.is_complete;
            self.nodes[id].children.reserve_exact(batch.turns.len());
            batch.turns.into_iter().for_each(|found| _ = self.nodes.add_child(id, found));
        }
        Ok(self.nodes[id].children.get(index).map(|child| child.1))
    }

    /// Whether the mover has no turn that keeps their pieces on the board.
    fn is_stuck(&mut self, id: NodeId) -> Result<bool, Halt> {
        Ok(self.nodes[id].children.is_empty() && self.oracle.any_turn(&*self.nodes.position(id)?)?.is_none())
    }

    /// Sweeps until the root is proved won or proved never won, and gives its bounds. It gives none if the work has
    /// reached `until` before that.
    fn sweep(&mut self, winner: Colour, until: u64) -> Result<Option<WinBounds>, Halt> {
        loop {
            let proofs = self.proofs;
            self.sweep += 1;
            self.is_cut_short = false;
            let proved = self.prove(Nodes::ROOT, winner, Horizon::Sweep { until, length: 0 })?;
            if proved.is_some() || self.is_cut_short || self.proofs == proofs {
                return Ok(
                    (proved.is_some() || !self.is_cut_short).then(|| *self.bounds(Nodes::ROOT, winner))
                );
            }
        }
    }

    /// The depth of a win for `winner`, if there is one within the horizon.
    fn prove(&mut self, id: NodeId, winner: Colour, horizon: Horizon) -> Result<Option<u32>, Halt> {
        let WinBounds { least, proved } = *self.bounds(id, winner);
        self.own_work += 1;
        match horizon {
            Horizon::Depth(depth) if depth < least || proved.is_some_and(|proved| proved <= depth) => {
                return Ok(proved.filter(|&proved| proved <= depth));
            }
            Horizon::Depth(_) => {}
            Horizon::Sweep { .. } => {
                if proved.is_some() || std::mem::replace(&mut self.nodes[id].sweep, self.sweep) == self.sweep
                {
                    return Ok(proved);
                }
            }
        }
        self.budget.spend(1)?;
        let is_shared = self.oracle.proposer == Proposer::Shared;
        let onwards = match horizon {
            Horizon::Sweep { until, length } => Horizon::Sweep { until, length: length + 1 },
            depth => depth,
        };
        let proved = match (self.nodes[id].mover == winner, onwards) {
            (true, Horizon::Depth(0)) => None,
            (false, Horizon::Depth(0)) => self.is_stuck(id)?.then_some(0),
            (true, Horizon::Depth(1)) if self.child(id, FEW_TURNS - 1)?.is_some() => {
                self.win_by_trap(id, winner)?
            }
            (true, Horizon::Depth(2)) if is_shared => self.win_in_two(id, winner)?,
            (true, Horizon::Depth(depth)) => self.attack(id, winner, Horizon::Depth(depth - 1))?,
            (true, sweep) => self.attack(id, winner, sweep)?,
            (false, horizon) => self.defend(id, winner, horizon)?,
        };
        match (proved, horizon) {
            (Some(depth), _) => self.record_win(id, winner, depth),
            (None, Horizon::Depth(depth)) => self.bounds(id, winner).least = depth + 1,
            (None, Horizon::Sweep { .. }) => {}
        }
        Ok(proved)
    }

    fn record_win(&mut self, id: NodeId, winner: Colour, depth: u32) {
        self.proofs += 1;
        let proved = &mut self.bounds(id, winner).proved;
        *proved = Some(proved.map_or(depth, |known| known.min(depth)));
    }

    fn has_used_its_work(&mut self, horizon: Horizon) -> bool {
        let is_spent = matches!(horizon, Horizon::Sweep { until, length } if self.work() > until || length > LONGEST_SWEEP);
        self.is_cut_short |= is_spent;
        is_spent
    }

    /// An AND node: the depth of the win if every safe turn of the defender's loses. With no safe turn, the defender is
    /// mated next turn, or has lost already if there is no turn at all.
    fn defend(&mut self, id: NodeId, winner: Colour, horizon: Horizon) -> Result<Option<u32>, Halt> {
        let mut index = 0;
        let mut longest = 1;
        self.order_turns(id, horizon)?;
        while !self.has_used_its_work(horizon) {
            let Some(child) = self.child(id, index)? else {
                return Ok(Some(if self.is_stuck(id)? { 0 } else { longest }));
            };
            let Some(depth) = self.prove(child, winner, horizon)? else {
                self.note_good_turn(id, index, horizon);
                break;
            };
            (index, longest) = (index + 1, longest.max(depth));
        }
        Ok(None)
    }
}
