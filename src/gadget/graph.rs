//! The graph of the positions that can arise in a gadget, and what each player can force in it.
//!
//! A player can force a goal from a position if it is their turn and some turn leads to such a position, or if it is
//! the opponent's turn and every turn does. These positions are the goal's *attractor*. Working backwards from the
//! goal, breadth first, finds each of them with the number of turns that it takes.
//!
//! From every other position the opponent can avoid the goal for ever. So the same computation also decides claims
//! such as "White is never mated".

use std::cmp::Reverse;
use std::collections::VecDeque;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::game::{Colour, Position, Step};
use crate::runtime::Stop;

/// A node's place in [`Graph::nodes`].
pub(crate) type NodeId = usize;

pub(crate) const ROOT: NodeId = 0;

/// A turn, as far as it concerns the gadget.
#[derive(Clone, Debug)]
pub(crate) struct Ply<T = NodeId> {
    pub(crate) moves: Vec<Step>,
    /// `None` for a push somewhere else.
    pub(crate) push: Option<Step>,
    /// The position afterwards, or `None` if the push drops a piece of the opponent's.
    pub(crate) to: Option<T>,
}

impl Ply<Position> {
    /// The turns that end with a push here, after these moves. Those that drop the mover's own piece are left out.
    pub(super) fn pushes<'a>(moved: &'a Position, moves: &'a [Step]) -> impl Iterator<Item = Self> + 'a {
        let pushes =
            moved.legal_pushes().filter(|(_, played)| played.winner() != Some(moved.mover().other()));
        pushes.map(|(push, played)| Self {
            moves: moves.to_vec(),
            push: Some(push),
            to: played.fallen.is_none().then_some(played.position),
        })
    }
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

/// What a turn of either side means for the player who is trying to force a goal.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum TurnRole {
    /// The turn reaches the goal.
    Goal,
    /// Play goes on, if the turn has a position after it.
    Neutral,
    /// The turn does not count as one of the mover's options.
    Barred,
}

/// Lists the turns of a position.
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

    /// The positions from which `player` can force a turn that is a goal, or leave the opponent with no option.
    ///
    /// A node that has not been expanded is never among them, so the result is sound for a graph that is not
    /// complete.
    pub(crate) fn attractor<'a>(
        &'a self,
        player: Colour,
        role: impl Fn(NodeId, &Ply) -> TurnRole + 'a,
    ) -> Attractor<'a> {
        let mut turns = vec![None; self.nodes.len()];
        let mut parents = vec![Vec::new(); self.nodes.len()];
        // For each node, how many more of its options must be won: one for `player`, and all for the opponent.
        let mut waiting = Vec::new();
        // Each entry is one option of a node that is known to be won, with the turns that it takes.
        let mut won = VecDeque::new();
        for (id, node) in self.nodes[..self.expanded].iter().enumerate() {
            let mut options = 0;
            for ply in node.plies() {
                match (role(id, ply), ply.to) {
                    (TurnRole::Barred, _) => continue,
                    (TurnRole::Goal, _) => won.push_back((id, 1)),
                    (TurnRole::Neutral, Some(to)) => parents[to].push(id),
                    (TurnRole::Neutral, None) => {}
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
        Attractor { graph: self, player, role: Box::new(role), turns }
    }

    /// A shortest line from the root to a node that `is_goal` accepts, through nodes that `may_pass` accepts, with
    /// the node in which it ends.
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

type RoleOfTurn<'a> = Box<dyn Fn(NodeId, &Ply) -> TurnRole + 'a>;

/// The nodes from which one player can force a goal.
pub(crate) struct Attractor<'a> {
    graph: &'a Graph,
    player: Colour,
    role: RoleOfTurn<'a>,
    /// For each node from which the goal is forced, both players' turns until then.
    pub(crate) turns: Vec<Option<u32>>,
}

impl<'a> Attractor<'a> {
    /// Whether the goal can be forced from the root.
    pub(crate) fn succeeds(&self) -> bool {
        self.turns[ROOT].is_some()
    }

    /// The quickest line to the goal against the longest resistance, if the goal is forced from the root.
    pub(crate) fn line(&self) -> Option<Vec<&'a Ply>> {
        let mut id = ROOT;
        let mut line = Vec::new();
        for _ in 0..self.turns[ROOT]? {
            let node = &self.graph.nodes[id];
            let options = node.plies().iter().filter_map(|ply| match (self.role)(id, ply) {
                TurnRole::Goal => Some((0, ply)),
                TurnRole::Neutral => Some((self.turns[ply.to?]?, ply)),
                TurnRole::Barred => None,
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
