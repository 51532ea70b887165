//! The game search of the `sat` and `ilp` engines. It is an AND/OR search, whose turns come from an [`Oracle`].
//!
//! A turn is *safe* if it leaves the opponent no mate. Only safe turns are children in the tree, since any other loses
//! at once. A position asks the oracle for its safe turns one at a time, when the search needs another.
//!
//! Two searches take turns:
//!
//! - Iterative deepening asks whether each side wins within 0, 1, 2, ... turns, and so finds the least depth.
//! - Between two depths come *sweeps*: depth-first searches with no limit on depth, which follow forced play to its
//!   end. A sweep counts a position that it has met already as not won, which can miss a win but cannot invent one.
//!
//! Sweeps are repeated while they prove new wins. If one runs to its end and proves nothing new, then each position that
//! it left unproved is one where the attacker has no turn to a won position, or the defender has a turn to another
//! unproved one. The defender can stay among those for ever, so the attacker never wins.

mod attack;
mod line;

use rustc_hash::{FxHashMap, FxHashSet};

use super::oracle::{Oracle, Proposer};
use crate::game::{Colour, GameProgress, Position, Solution, Turn, Value};
use crate::runtime::{Budget, Halt, Stop, limits};

/// A *trap* is a turn that leaves the opponent no turn at all. With this many safe turns or more, asking the oracle for
/// one is quicker than trying each turn.
const FEW_TURNS: usize = 3;

/// A solver for one position is costly to set up again, so it finds this many turns more than are needed.
const LOCAL_LOOKAHEAD: usize = 2;

/// The calls of the solver that sweeps get for each call that deepening has had. They get more on a large board, where
/// only forced play can be solved.
const SWEEP_SHARE: u64 = 1;
const LOCAL_SWEEP_SHARE: u64 = 4;

/// The calls that sweeps get in any case between two depths.
const FEWEST_SWEEP_CALLS: u64 = 20;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
struct NodeId(usize);

/// What is known of the depth at which one side wins from a position.
#[derive(Clone, Copy, Default)]
struct WinBounds {
    /// No win has fewer turns than this.
    least: u32,
    /// A win with this many turns has been found.
    proved: Option<u32>,
}

/// A position in which the mover has no mate.
struct Node {
    position: Position,
    /// The safe turns that have been found so far.
    children: Vec<(Turn, NodeId)>,
    /// Whether there are no others.
    is_complete: bool,
    /// For White and for Black.
    bounds: [WinBounds; 2],
}

impl Node {
    /// The positions after the safe turns that are known.
    fn results<'a>(&self, nodes: &'a [Self]) -> Vec<&'a Position> {
        self.children.iter().map(|child| &nodes[child.1.0].position).collect()
    }
}

/// How far a search may go.
enum Horizon<'a> {
    /// To wins within this many of the winner's turns.
    Depth(u32),
    /// To any position that is not in this set of those already met, until the oracle has had this many calls.
    Sweep(&'a mut FxHashSet<NodeId>, u64),
}

struct Tree<'a> {
    oracle: Oracle<'a>,
    budget: &'a Budget,
    nodes: Vec<Node>,
    ids: FxHashMap<Position, NodeId>,
    /// How many wins have been proved, by which a sweep tells whether it found anything new.
    proofs: u64,
    /// Whether the current sweep was cut short.
    is_cut_short: bool,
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
    let mut tree =
        Tree { oracle, budget, nodes: Vec::new(), ids: FxHashMap::default(), proofs: 0, is_cut_short: false };
    let root = tree.node_of(position.clone());
    let mover = position.mover();
    let value = |winner, turns| if winner == mover { Value::Win(turns) } else { Value::Loss(turns) };
    // The sides that may still win.
    let mut candidates = vec![mover, mover.other()];
    let mut sweep_calls = 0;
    for turns in 0..=depth.unwrap_or(limits::DEPTH) {
        for &winner in &candidates {
            budget.report(format_args!("depth {turns}, {} positions", tree.nodes.len()));
            if let Some(turns) = tree.prove(root, winner, &mut Horizon::Depth(turns))? {
                return Ok(Solution {
                    value: value(winner, turns),
                    line: tree.line(root, winner, turns, true)?,
                });
            }
        }
        progress.rule_out(turns);
        if turns < 2 || progress.proved().is_some() || Some(turns) == depth {
            continue;
        }
        let is_forced = tree.oracle.proposer == Proposer::Local && depth.is_none();
        let share = if is_forced { LOCAL_SWEEP_SHARE } else { SWEEP_SHARE };
        let start = tree.oracle.calls;
        let until =
            start + (share * (start - sweep_calls)).saturating_sub(sweep_calls).max(FEWEST_SWEEP_CALLS);
        for winner in candidates.clone() {
            match tree.sweep(root, winner, until)? {
                Some(WinBounds { proved: Some(turns), .. }) if depth.is_none() => {
                    return Ok(Solution {
                        value: value(winner, turns),
                        line: tree.line(root, winner, turns, false)?,
                    });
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
        sweep_calls += tree.oracle.calls - start;
        if candidates.is_empty() {
            return Ok(Solution::no_winner(depth));
        }
    }
    if depth.is_some() { Ok(Solution::no_winner(depth)) } else { Err(Stop::SizeLimit.into()) }
}

impl Tree<'_> {
    /// The node of a position, which is added if it is new.
    fn node_of(&mut self, position: Position) -> NodeId {
        *self.ids.entry(position.clone()).or_insert_with(|| {
            self.nodes.push(Node {
                position,
                children: Vec::new(),
                is_complete: false,
                bounds: Default::default(),
            });
            NodeId(self.nodes.len() - 1)
        })
    }

    fn bounds(&mut self, id: NodeId, winner: Colour) -> &mut WinBounds {
        &mut self.nodes[id.0].bounds[winner as usize]
    }

    fn add_child(&mut self, id: NodeId, (turn, next): (Turn, Position)) -> NodeId {
        let child = self.node_of(next);
        if self.nodes[id.0].children.iter().all(|known| known.1 != child) {
            self.nodes[id.0].children.push((turn, child));
        }
        child
    }

    /// The result of the safe turn with this index, if there are that many. The oracle is asked if need be.
    fn child(&mut self, id: NodeId, index: usize) -> Result<Option<NodeId>, Halt> {
        let is_known = index < self.nodes[id.0].children.len();
        let ahead = if self.oracle.proposer == Proposer::Local && !is_known { LOCAL_LOOKAHEAD } else { 0 };
        while !self.nodes[id.0].is_complete && self.nodes[id.0].children.len() <= index + ahead {
            let node = &self.nodes[id.0];
            let more = self.oracle.safe_turns(&node.position, &node.results(&self.nodes))?;
            self.nodes[id.0].is_complete = more.is_empty();
            more.into_iter().for_each(|found| _ = self.add_child(id, found));
        }
        Ok(self.nodes[id.0].children.get(index).map(|child| child.1))
    }

    /// Whether the mover has no turn that keeps their pieces on the board.
    fn is_stuck(&mut self, id: NodeId) -> Result<bool, Halt> {
        let node = &self.nodes[id.0];
        Ok(node.children.is_empty() && self.oracle.any_turn(&node.position)?.is_none())
    }

    /// Sweeps until the root is proved won or proved never won, and gives its bounds. It gives none if the oracle has
    /// had `until` calls before that.
    fn sweep(&mut self, root: NodeId, winner: Colour, until: u64) -> Result<Option<WinBounds>, Halt> {
        loop {
            let proofs = self.proofs;
            self.is_cut_short = false;
            let proved = self.prove(root, winner, &mut Horizon::Sweep(&mut FxHashSet::default(), until))?;
            if proved.is_some() || self.is_cut_short || self.proofs == proofs {
                return Ok((proved.is_some() || !self.is_cut_short).then(|| *self.bounds(root, winner)));
            }
        }
    }

    /// The depth of a win for `winner`, if there is one within the horizon.
    fn prove(&mut self, id: NodeId, winner: Colour, horizon: &mut Horizon) -> Result<Option<u32>, Halt> {
        self.budget.check()?;
        let WinBounds { least, proved } = *self.bounds(id, winner);
        match horizon {
            Horizon::Depth(depth) if *depth < least || proved.is_some_and(|proved| proved <= *depth) => {
                return Ok(proved.filter(|proved| proved <= depth));
            }
            Horizon::Depth(_) => {}
            Horizon::Sweep(met, _) => {
                if proved.is_some() || !met.insert(id) {
                    return Ok(proved);
                }
            }
        }
        let attacking = self.nodes[id.0].position.mover() == winner;
        let is_shared = self.oracle.proposer == Proposer::Shared;
        let proved = match (attacking, &mut *horizon) {
            (true, Horizon::Depth(0)) => None,
            (false, Horizon::Depth(0)) => self.is_stuck(id)?.then_some(0),
            (true, Horizon::Depth(1)) if self.child(id, FEW_TURNS - 1)?.is_some() => {
                self.win_by_trap(id, winner)?
            }
            (true, Horizon::Depth(2)) if is_shared => self.win_in_two(id, winner)?,
            (true, Horizon::Depth(depth)) => self.widen(id, winner, *depth - 1)?,
            (true, sweep) => self.attack(id, winner, sweep)?,
            (false, horizon) => self.defend(id, winner, horizon)?,
        };
        self.proofs += u64::from(proved.is_some());
        let bounds = self.bounds(id, winner);
        match (proved, horizon) {
            (Some(_), _) => bounds.proved = bounds.proved.into_iter().chain(proved).min(),
            (None, Horizon::Depth(depth)) => bounds.least = bounds.least.max(*depth + 1),
            (None, Horizon::Sweep(..)) => {}
        }
        Ok(proved)
    }

    fn has_used_its_calls(&mut self, horizon: &Horizon) -> bool {
        let spent = matches!(horizon, Horizon::Sweep(_, until) if self.oracle.calls > *until);
        self.is_cut_short |= spent;
        spent
    }

    /// An AND node: the depth of the win if every safe turn of the defender's loses. With no safe turn, the defender is
    /// mated next turn, or has lost already if there is no turn at all.
    fn defend(&mut self, id: NodeId, winner: Colour, horizon: &mut Horizon) -> Result<Option<u32>, Halt> {
        let mut index = 0;
        let mut longest = 1;
        while !self.has_used_its_calls(horizon) {
            let Some(child) = self.child(id, index)? else {
                return Ok(Some(if self.is_stuck(id)? { 0 } else { longest }));
            };
            let Some(depth) = self.prove(child, winner, horizon)? else { break };
            (index, longest) = (index + 1, longest.max(depth));
        }
        Ok(None)
    }
}
