//! The *connected set*: a relaxation of mate that ignores the order of the moves, and gives a lower bound on their
//! number.
//!
//! Take the squares that are empty at some time during a mate, and of those the component in which the pushing king
//! walks. It holds the king and a square of an approach. No hole leaves it, so it holds as many holes as the king
//! needs. Each of its pieces has moved. So a mate has at least as many moves as the cheapest such set has pieces.
//!
//! ```text
//! 2  .   O .      The king needs one hole to get to c1. The cheapest set is c2, c1 and d2, so a mate takes at
//! 1  o o o x      least 2 moves. The cheapest set that is sure to give a turn is c2, c1, b1, a1 and a2, with 4.
//!    a b c d
//! ```
//!
//! Finding that set is a node-weighted Steiner tree problem. This file builds its graph, on the Hanan grid. `set_cnf`
//! states the problem as clauses, and `flow` as an integer program.

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use super::clearing::{self, Walk};
use super::hanan::HananGrid;
use super::scope::Scope;
use crate::game::{Cell, Direction, Position, Square, Turn, flood};

/// The most links times commodities. Above this, a solver finishes the encoding of the moves sooner than the
/// relaxation.
const MOST_FLOW_VARIABLES: usize = 40_000;

/// A node's place in [`Network::nodes`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct NodeId(pub(super) usize);

/// An arc from one node to the next in a straight line.
#[derive(Clone, Copy)]
pub(super) struct Link {
    pub(super) tail: NodeId,
    pub(super) head: NodeId,
    /// The pieces that it covers, counting its head but not its tail.
    pub(super) cost: u32,
}

/// A path for a king, with which a set is certain to give a mate.
///
/// The set must have the path's links, no other link out of the king's node, and `holes` holes. Those holes are then
/// joined to the path without passing the king, so they can all be brought onto it.
pub(super) struct Route {
    pub(super) walk: Walk,
    pub(super) root: NodeId,
    /// Indices into [`Network::links`].
    pub(super) links: Vec<usize>,
    /// One for each square of the path.
    pub(super) holes: u32,
}

/// The graph in which the connected set is sought, with its terminals.
pub(crate) struct Network<'a> {
    pub(super) position: &'a Position,
    pub(super) nodes: Vec<Cell>,
    pub(super) links: Vec<Link>,
    /// The kings that may push, each with the holes that it needs.
    pub(super) roots: Vec<(NodeId, u32)>,
    /// The stands that a king can get to without crossing another stand, each with the direction of its push.
    pub(super) goals: Vec<(NodeId, Direction)>,
    /// One node of each pool, which is a connected set of holes, with the number of its holes.
    pub(super) pools: Vec<(NodeId, u32)>,
    /// The shortest route, if there are enough holes for one.
    pub(super) route: Option<Route>,
}

impl<'a> Network<'a> {
    /// `None` if the turn is short, if a king may push without moving, or if the network would be too large.
    pub(crate) fn new(scope: &Scope<'a>) -> Option<Self> {
        let position = scope.position;
        let board = scope.board();
        let is_on_a_stand = |king: Cell| scope.stands().any(|stand| stand.0 == king);
        if scope.needs.is_empty() || position.pushers().any(is_on_a_stand) {
            return None;
        }
        let kings = scope.needs.iter().map(|need| need.0).collect_vec();
        let stands = scope.stands();
        let stands = stands.into_group_map();
        let first = flood(board, &kings, |from, to| !stands.contains_key(&from) && scope.holds(to));
        let goals = first.map(|reached| reached.0).filter(|cell| stands.contains_key(cell)).collect_vec();
        let holes = scope.cells.iter().copied().filter(|&cell| position.is_hole(cell)).collect_vec();
        let grid = HananGrid::new(scope, &[&kings[..], &goals, &holes].concat())?;
        let nodes = grid.nodes().take(MOST_FLOW_VARIABLES).collect_vec();
        let mut counted = FxHashSet::default();
        let mut pools = Vec::new();
        for &hole in &holes {
            if counted.insert(hole) {
                let others = flood(board, &[hole], |_, to| position.is_hole(to) && scope.holds(to));
                pools.push((hole, 1 + others.filter(|other| counted.insert(other.0)).count() as u32));
            }
        }
        if goals.is_empty() || nodes.len() * Direction::ALL.len() * (pools.len() + 1) > MOST_FLOW_VARIABLES {
            return None;
        }
        let ids: FxHashMap<Cell, NodeId> = nodes.iter().copied().zip((0..).map(NodeId)).collect();
        let links = nodes.iter().cartesian_product(Direction::ALL).filter_map(|(tail, direction)| {
            let ahead = board.ray(*tail, direction).take_while(|&cell| grid.is_free(cell));
            let (between, head) = ahead.enumerate().find(|(_, cell)| ids.contains_key(cell))?;
            let cost = between as u32 + u32::from(!position.is_hole(head));
            (kings != [head]).then(|| Link { tail: ids[tail], head: ids[&head], cost })
        });
        let goals =
            goals.iter().flat_map(|cell| stands[cell].iter().map(|&direction| (ids[cell], direction)));
        let mut network = Self {
            position,
            links: links.collect(),
            roots: scope.needs.iter().map(|(king, holes)| (ids[king], *holes)).collect(),
            goals: goals.collect(),
            pools: pools.iter().map(|(hole, size)| (ids[hole], *size)).collect(),
            nodes,
            route: None,
        };
        let routes = network.walks().filter_map(|walk| network.route_of(walk, &grid, &ids));
        network.route = routes.filter(|route| route.holes as usize <= holes.len()).min_by_key(|x| x.holes);
        Some(network)
    }

    fn walks(&self) -> impl Iterator<Item = Walk> + '_ {
        self.roots.iter().cartesian_product(&self.goals).map(|(root, &(goal, direction))| Walk {
            king: self.nodes[root.0.0],
            stand: self.nodes[goal.0],
            direction,
        })
    }

    fn route_of(&self, walk: Walk, grid: &HananGrid, ids: &FxHashMap<Cell, NodeId>) -> Option<Route> {
        let board = self.position.board();
        let row = walk.row(self.position.board());
        if row.iter().any(|&cell| self.position.is_hole(cell) || cell == walk.king) {
            return None;
        }
        let admits = |from, to| grid.runs_along(from, to) && !row.contains(&to);
        let path = clearing::shortest_path(board, walk.king, admits, |cell| cell == walk.stand)?;
        let stops = [&walk.king].into_iter().chain(&path).filter_map(|cell| ids.get(cell).copied());
        let link = |ends| self.links.iter().position(|link| (link.tail, link.head) == ends);
        let links = stops.tuple_windows().map(link).collect::<Option<_>>()?;
        Some(Route { walk, root: ids[&walk.king], links, holes: path.len() as u32 })
    }

    /// Whether some set is certain to give a turn, if it is cheap enough.
    pub(crate) fn has_route(&self) -> bool {
        self.route.is_some()
    }

    pub(super) fn ends(&self, link: &Link) -> (Square, Square) {
        let square = |node: NodeId| self.position.board().square(self.nodes[node.0]);
        (square(link.tail), square(link.head))
    }

    /// The shortest turn that clears a king's path by moving only the pieces on these links, if there is one.
    pub(super) fn turn(&self, links: impl Iterator<Item = Link>) -> Option<Turn> {
        let set = clearing::squares(self.position.board(), links.map(|link| self.ends(&link)));
        self.walks().filter_map(|walk| walk.turn(self.position, &set)).min_by_key(Turn::move_count)
    }
}
