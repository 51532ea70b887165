//! The game search of the `sat` and `ilp` engines, over the turns that an [`Oracle`] finds.
//!
//! Positions get their safe turns one at a time, when the search needs another. Deepening gives least depths.
//! Between depths, sweeps with no depth limit follow forced play to its end. A sweep counts a position that it
//! has already met as not won, so a sweep that proves nothing new has found a set of positions that the other
//! side need never leave.

mod attack;
mod line;

use rustc_hash::{FxHashMap, FxHashSet};

use super::oracle::{Oracle, Proposer};
use crate::game::{Colour, GameProgress, Position, Solution, Turn, Value};
use crate::runtime::{Budget, Halt, Stop, limits};

/// With this many safe turns or more, asking for a trap directly is quicker than trying each.
const FEW_TURNS: usize = 3;

/// A solver for one position is costly to set up again, so it finds this many turns more than are needed.
const LOCAL_LOOKAHEAD: usize = 2;

/// The calls that sweeps get for each that deepening has had. On a large board only forced play can be solved.
const SWEEP_SHARE: u64 = 1;
const LOCAL_SWEEP_SHARE: u64 = 4;

/// The calls that sweeps get in any case between two depths.
const FEWEST_SWEEP_CALLS: u64 = 20;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
struct NodeId(usize);

/// What is known of one side's win.
#[derive(Clone, Copy, Default)]
struct Claim {
    least: u32,
    proved: Option<u32>,
}

/// A position in which the mover has no mate.
struct Node {
    position: Position,
    /// Safe turns, and whether they are all.
    children: Vec<(Turn, NodeId)>,
    complete: bool,
    /// For White and for Black.
    claims: [Claim; 2],
}

impl Node {
    /// The positions after the safe turns that are known.
    fn results<'a>(&self, nodes: &'a [Self]) -> Vec<&'a Position> {
        self.children.iter().map(|child| &nodes[child.1.0].position).collect()
    }
}

/// How far a search may go.
enum Reach<'a> {
    Depth(u32),
    /// To the positions not yet met, until the oracle has had this many calls.
    Sweep(&'a mut FxHashSet<NodeId>, u64),
}

struct Tree<'a> {
    oracle: Oracle<'a>,
    budget: &'a Budget,
    nodes: Vec<Node>,
    ids: FxHashMap<Position, NodeId>,
    proofs: u64,
    /// Whether the current sweep was cut short.
    cut: bool,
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
        Tree { oracle, budget, nodes: Vec::new(), ids: FxHashMap::default(), proofs: 0, cut: false };
    let root = tree.enter(position.clone());
    let mover = position.mover();
    let value = |winner, turns| if winner == mover { Value::Win(turns) } else { Value::Loss(turns) };
    let mut candidates = vec![mover, mover.other()];
    let mut sweep_calls = 0;
    for turns in 0..=depth.unwrap_or(limits::DEPTH) {
        for &winner in &candidates {
            budget.report(format_args!("depth {turns}, {} positions", tree.nodes.len()));
            if let Some(turns) = tree.prove(root, winner, &mut Reach::Depth(turns))? {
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
                Some(Claim { proved: Some(turns), .. }) if depth.is_none() => {
                    return Ok(Solution {
                        value: value(winner, turns),
                        line: tree.line(root, winner, turns, false)?,
                    });
                }
                Some(Claim { proved: Some(turns), .. }) => {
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
    fn enter(&mut self, position: Position) -> NodeId {
        *self.ids.entry(position.clone()).or_insert_with(|| {
            self.nodes.push(Node {
                position,
                children: Vec::new(),
                complete: false,
                claims: Default::default(),
            });
            NodeId(self.nodes.len() - 1)
        })
    }

    fn claim(&mut self, id: NodeId, winner: Colour) -> &mut Claim {
        &mut self.nodes[id.0].claims[winner as usize]
    }

    fn adopt(&mut self, id: NodeId, (turn, next): (Turn, Position)) -> NodeId {
        let child = self.enter(next);
        if self.nodes[id.0].children.iter().all(|known| known.1 != child) {
            self.nodes[id.0].children.push((turn, child));
        }
        child
    }

    fn child(&mut self, id: NodeId, index: usize) -> Result<Option<NodeId>, Halt> {
        let is_known = index < self.nodes[id.0].children.len();
        let ahead = if self.oracle.proposer == Proposer::Local && !is_known { LOCAL_LOOKAHEAD } else { 0 };
        while !self.nodes[id.0].complete && self.nodes[id.0].children.len() <= index + ahead {
            let node = &self.nodes[id.0];
            let more = self.oracle.safe_turns(&node.position, &node.results(&self.nodes))?;
            self.nodes[id.0].complete = more.is_empty();
            more.into_iter().for_each(|found| _ = self.adopt(id, found));
        }
        Ok(self.nodes[id.0].children.get(index).map(|child| child.1))
    }

    fn is_stuck(&mut self, id: NodeId) -> Result<bool, Halt> {
        let node = &self.nodes[id.0];
        Ok(node.children.is_empty() && self.oracle.any_turn(&node.position)?.is_none())
    }

    /// The root's claim if sweeps settle it, as won or as never won.
    fn sweep(&mut self, root: NodeId, winner: Colour, until: u64) -> Result<Option<Claim>, Halt> {
        loop {
            let proofs = self.proofs;
            self.cut = false;
            let proved = self.prove(root, winner, &mut Reach::Sweep(&mut FxHashSet::default(), until))?;
            if proved.is_some() || self.cut || self.proofs == proofs {
                return Ok((proved.is_some() || !self.cut).then(|| *self.claim(root, winner)));
            }
        }
    }

    /// The depth of a win for `winner`, if there is one within reach.
    fn prove(&mut self, id: NodeId, winner: Colour, reach: &mut Reach) -> Result<Option<u32>, Halt> {
        self.budget.check()?;
        let Claim { least, proved } = *self.claim(id, winner);
        match reach {
            Reach::Depth(depth) if *depth < least || proved.is_some_and(|proved| proved <= *depth) => {
                return Ok(proved.filter(|proved| proved <= depth));
            }
            Reach::Depth(_) => {}
            Reach::Sweep(met, _) => {
                if proved.is_some() || !met.insert(id) {
                    return Ok(proved);
                }
            }
        }
        let attacking = self.nodes[id.0].position.mover() == winner;
        let is_shared = self.oracle.proposer == Proposer::Shared;
        let proved = match (attacking, &mut *reach) {
            (true, Reach::Depth(0)) => None,
            (false, Reach::Depth(0)) => self.is_stuck(id)?.then_some(0),
            (true, Reach::Depth(1)) if self.child(id, FEW_TURNS - 1)?.is_some() => self.trap(id, winner)?,
            (true, Reach::Depth(2)) if is_shared => self.force(id, winner)?,
            (true, Reach::Depth(depth)) => self.widen(id, winner, *depth - 1)?,
            (true, sweep) => self.attack(id, winner, sweep)?,
            (false, reach) => self.defend(id, winner, reach)?,
        };
        self.proofs += u64::from(proved.is_some());
        let claim = self.claim(id, winner);
        match (proved, reach) {
            (Some(_), _) => claim.proved = claim.proved.into_iter().chain(proved).min(),
            (None, Reach::Depth(depth)) => claim.least = claim.least.max(*depth + 1),
            (None, Reach::Sweep(..)) => {}
        }
        Ok(proved)
    }

    fn is_cut(&mut self, reach: &Reach) -> bool {
        let spent = matches!(reach, Reach::Sweep(_, until) if self.oracle.calls > *until);
        self.cut |= spent;
        spent
    }

    fn defend(&mut self, id: NodeId, winner: Colour, reach: &mut Reach) -> Result<Option<u32>, Halt> {
        let mut index = 0;
        let mut longest = 1;
        while !self.is_cut(reach) {
            let Some(child) = self.child(id, index)? else {
                return Ok(Some(if self.is_stuck(id)? { 0 } else { longest }));
            };
            let Some(depth) = self.prove(child, winner, reach)? else { break };
            (index, longest) = (index + 1, longest.max(depth));
        }
        Ok(None)
    }
}
