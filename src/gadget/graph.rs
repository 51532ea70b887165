//! The positions that can arise in a gadget, and what each player can force among them.
//!
//! A player can force a goal from a position if one of their turns leads to such a position, or if all of the
//! opponent's do. Working backwards from the goal, breadth first, finds those positions with the number of turns
//! that it takes. From every other position the opponent can keep clear of the goal for ever, so the rest is the
//! greatest fixed point that a contract speaks of.

use std::cmp::Reverse;
use std::collections::VecDeque;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::game::{Colour, Position, Step};
use crate::runtime::Stop;

/// A node's place in [`Graph::nodes`].
pub(crate) type NodeId = usize;

pub(crate) const ROOT: NodeId = 0;

/// A turn as far as it concerns the gadget.
#[derive(Clone, Debug)]
pub(crate) struct Ply<T = NodeId> {
    pub(crate) moves: Vec<Step>,
    /// `None` for a push somewhere else.
    pub(crate) push: Option<Step>,
    /// `None` if the push drops a piece of the opponent's.
    pub(crate) to: Option<T>,
}

pub(crate) struct Node {
    pub(crate) position: Arc<Position>,
    pub(crate) mover: Colour,
    /// `None` until the node is expanded.
    plies: Option<Vec<Ply>>,
}

impl Node {
    pub(crate) fn plies(&self) -> &[Ply] {
        self.plies.as_deref().unwrap_or_default()
    }

    pub(crate) fn mates(&self) -> bool {
        self.plies().iter().any(|ply| ply.to.is_none())
    }

    pub(crate) fn is_expanded(&self) -> bool {
        self.plies.is_some()
    }
}

/// What a turn means for the player who is to force something, whoever plays it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Worth {
    Goal,
    /// Play goes on, if the turn has a position after it.
    Neutral,
    /// The turn does not count as one of the mover's options.
    Barred,
}

pub(crate) type Expand<'a> = dyn FnMut(&Position) -> Result<Vec<Ply<Position>>, Stop> + 'a;

/// Nodes are expanded in the order in which they were found, which is by their distance from the root.
pub(crate) struct Graph {
    pub(crate) nodes: Vec<Node>,
    ids: FxHashMap<Arc<Position>, NodeId>,
    expanded: usize,
}

impl Graph {
    pub(super) fn new(root: &Position) -> Self {
        let mut graph = Self { nodes: Vec::new(), ids: FxHashMap::default(), expanded: 0 };
        graph.id(root.clone());
        graph
    }

    fn id(&mut self, position: Position) -> NodeId {
        *self.ids.entry(Arc::new(position)).or_insert_with_key(|position| {
            self.nodes.push(Node { position: position.clone(), mover: position.mover(), plies: None });
            self.nodes.len() - 1
        })
    }

    pub(super) fn is_complete(&self) -> bool {
        self.expanded == self.nodes.len()
    }

    /// Expands the nodes that are one turn further from the root than the last ones.
    pub(super) fn deepen(&mut self, expand: &mut Expand<'_>) -> Result<(), Stop> {
        for id in self.expanded..self.nodes.len() {
            let plies = expand(&self.nodes[id].position)?.into_iter();
            let plies =
                plies.map(|Ply { moves, push, to }| Ply { moves, push, to: to.map(|to| self.id(to)) });
            self.nodes[id].plies = Some(plies.collect());
            self.expanded += 1;
        }
        Ok(())
    }

    /// Where `player` can force a turn that is a goal, or leave the opponent with no option. Nothing is forced
    /// through a node that has not been expanded.
    pub(crate) fn forcing<'a>(
        &'a self,
        player: Colour,
        worth: impl Fn(NodeId, &Ply) -> Worth + 'a,
    ) -> Forcing<'a> {
        let mut turns = vec![None; self.nodes.len()];
        let mut parents = vec![Vec::new(); self.nodes.len()];
        let mut waiting = Vec::new();
        // Each entry is one option of a node that is known to be won, with the turns that it takes.
        let mut won = VecDeque::new();
        for (id, node) in self.nodes[..self.expanded].iter().enumerate() {
            let mut options = 0;
            for ply in node.plies() {
                match (worth(id, ply), ply.to) {
                    (Worth::Barred, _) => continue,
                    (Worth::Goal, _) => won.push_back((id, 1)),
                    (Worth::Neutral, Some(to)) => parents[to].push(id),
                    (Worth::Neutral, None) => {}
                }
                options += 1;
            }
            if options == 0 && node.mover != player {
                won.push_front((id, 0));
            }
            waiting.push(if node.mover == player { 1 } else { options.max(1) });
        }
        while let Some((id, count)) = won.pop_front() {
            waiting[id] -= 1i64;
            if waiting[id] == 0 {
                turns[id] = Some(count);
                won.extend(parents[id].iter().map(|&parent| (parent, count + 1)));
            }
        }
        Forcing { graph: self, player, worth: Box::new(worth), turns }
    }

    /// A shortest line from the root to a node that `is_goal` accepts, through nodes that `may_pass` does.
    pub(crate) fn nearest(
        &self,
        may_pass: &dyn Fn(NodeId) -> bool,
        is_goal: &dyn Fn(NodeId) -> bool,
    ) -> Option<(Vec<&Ply>, NodeId)> {
        let mut origins: FxHashMap<NodeId, Option<(NodeId, &Ply)>> = FxHashMap::from_iter([(ROOT, None)]);
        let mut queue = VecDeque::from([ROOT]);
        while let Some(id) = queue.pop_front() {
            if is_goal(id) {
                let back = std::iter::successors(origins[&id], |(before, _)| origins[before]);
                let mut line: Vec<&Ply> = back.map(|(_, ply)| ply).collect();
                line.reverse();
                return Some((line, id));
            }
            for ply in self.nodes[id].plies() {
                if let Some(to) = ply.to.filter(|&to| !origins.contains_key(&to) && may_pass(to)) {
                    origins.insert(to, Some((id, ply)));
                    queue.push_back(to);
                }
            }
        }
        None
    }
}

type Appraisal<'a> = Box<dyn Fn(NodeId, &Ply) -> Worth + 'a>;

pub(crate) struct Forcing<'a> {
    graph: &'a Graph,
    player: Colour,
    worth: Appraisal<'a>,
    /// For each node from which the goal is forced, both players' turns until then.
    pub(crate) turns: Vec<Option<u32>>,
}

impl<'a> Forcing<'a> {
    pub(crate) fn succeeds(&self) -> bool {
        self.turns[ROOT].is_some()
    }

    /// The quickest line to the goal against the longest resistance, if the goal is forced from the root.
    pub(crate) fn line(&self) -> Option<Vec<&'a Ply>> {
        let mut id = ROOT;
        let mut line = Vec::new();
        for _ in 0..self.turns[ROOT]? {
            let node = &self.graph.nodes[id];
            let options = node.plies().iter().filter_map(|ply| match (self.worth)(id, ply) {
                Worth::Goal => Some((0, ply)),
                Worth::Neutral => Some((self.turns[ply.to?]?, ply)),
                Worth::Barred => None,
            });
            let (_, ply) = match node.mover == self.player {
                true => options.min_by_key(|option| option.0)?,
                false => options.min_by_key(|option| Reverse(option.0))?,
            };
            line.push(ply);
            id = ply.to.unwrap_or(id);
        }
        Some(line)
    }
}
