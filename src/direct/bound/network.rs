//! States one case of the bound as a node-weighted Steiner problem on a small graph, the *network*.
//!
//! The graph has only the crossings of some rows and columns, as a Hanan grid does. A column is left out if
//! both its neighbours are as good as it in every row: they cost no more, and have a goal wherever it has
//! one. A vertical segment of a tree in such a column can be shifted to one side or the other at no loss, so
//! some cheapest tree only crosses the column. Rows are left out in the same way. Squares that are further
//! from the king than the *cutoff* are left out too.
//!
//! The proof is in `docs/methods/certificates.md#the-hanan-grid-lemma`.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use itertools::Itertools;
use rustc_hash::FxHashSet;

use super::demand::{INFINITE, costs_from};
use crate::direct::shuffle::{Spot, spots};
use crate::game::{Board, Cell, Direction, Position, Square, flood};
use crate::runtime::{Meter, Stop};

/// A set of terminals is a 64-bit mask, in which the king takes one bit.
const MOST_POOLS: usize = 63;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) struct NodeId(u32);

impl NodeId {
    pub(super) fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Clone, Debug)]
pub(super) struct Node {
    cell: Cell,
    /// The cost of the node, which is 1 if it holds a piece other than the king, and otherwise 0.
    pub(super) weight: u32,
    /// The next node in each direction, with the number of pieces strictly between the two.
    pub(super) links: smallvec::SmallVec<[(NodeId, u32); 4]>,
}

/// A connected set of nodes that holds the king, given by its links.
#[derive(Clone, Debug, Default)]
pub(super) struct Tree {
    pub(super) links: Vec<(NodeId, NodeId)>,
}

/// The problem of finding the cheapest tree that holds the king, a goal, and pools with at least `holes`
/// holes in all. A *pool* is a connected component of the holes.
pub(super) struct Network<'a> {
    board: &'a Board,
    pub(super) nodes: Vec<Node>,
    pub(super) king: NodeId,
    pub(super) goals: Vec<NodeId>,
    /// All the goals within the cutoff, in order, whether or not they are nodes.
    pub(super) goal_cells: Vec<Cell>,
    /// One node of each pool, and the pool's size.
    pub(super) pools: Vec<(NodeId, u32)>,
    pub(super) holes: u32,
    cutoff: u32,
}

impl<'a> Network<'a> {
    pub(super) fn new(
        position: &'a Position,
        king: Cell,
        goals: &[Cell],
        holes: u32,
        cutoff: u32,
        meter: &mut Meter,
    ) -> Result<Self, Stop> {
        let board = position.board();
        let spots = spots(position);
        let costs = costs_from(board, &spots, [king].into_iter(), |_| true, meter)?;
        let mut pools = pools_of_holes(position);
        pools.sort_by_key(|&(cell, _)| costs[cell.index()]);
        // If there are too many pools, lower the cutoff until the rest fit a set of terminals.
        let cutoff = pools.get(MOST_POOLS).map_or(cutoff, |&(far, _)| cutoff.min(costs[far.index()] - 1));
        pools.retain(|&(cell, _)| costs[cell.index()] <= cutoff);
        let is_affordable = |cell: &Cell| costs[cell.index()] <= cutoff;
        let goals: FxHashSet<Cell> = goals.iter().copied().filter(is_affordable).collect();

        // Decide which columns, and which rows, are kept.
        let mut keep = [vec![false; board.width() as usize], vec![false; board.height() as usize]];
        let rank = |cell: Cell| match spots[cell.index()] {
            Spot::Hole => 0,
            Spot::Piece => 1,
            Spot::Wall => 2,
        };
        let as_good = |a: Cell, b: Cell| rank(a) <= rank(b) && (!goals.contains(&b) || goals.contains(&a));
        for cell in board.cells().filter(is_affordable) {
            meter.spend(1)?;
            let beats_a_neighbour = |side: Direction| {
                [side, side.opposite()].iter().any(|&x| !as_good(board.beside(cell, x), cell))
            };
            keep[0][board.square(cell).column() as usize] |= beats_a_neighbour(Direction::Left);
            keep[1][board.square(cell).row() as usize] |= beats_a_neighbour(Direction::Up);
        }
        for square in pools.iter().map(|pool| pool.0).chain([king]).map(|cell| board.square(cell)) {
            keep[0][square.column() as usize] = true;
            keep[1][square.row() as usize] = true;
        }

        let [columns, rows] =
            keep.map(|kept| kept.into_iter().positions(|kept| kept).map(|x| x as u32).collect_vec());
        meter.budget().reserve((columns.len() * rows.len() * size_of::<Node>()) as u64)?;
        let crossings =
            rows.iter().cartesian_product(&columns).map(|(&y, &x)| board.cell_in_box(Square::new(x, y)));
        let cells = crossings.filter(|cell| costs[cell.index()] <= cutoff || *cell == king).collect_vec();
        let id = |cell: Cell| cells.binary_search(&cell).ok().map(|index| NodeId(index as u32));
        let weight = |cell: Cell| u32::from(spots[cell.index()] == Spot::Piece && cell != king);
        let mut nodes = Vec::with_capacity(cells.len());
        for &cell in &cells {
            meter.spend(8)?;
            let link = |side| {
                let mut between = 0;
                let mut way = board.ray(cell, side).take_while(|next| costs[next.index()] <= cutoff);
                way.find_map(|next| {
                    id(next).map(|node| (node, between)).or_else(|| {
                        between += weight(next);
                        None
                    })
                })
            };
            nodes.push(Node {
                cell,
                weight: weight(cell),
                links: Direction::ALL.into_iter().filter_map(link).collect(),
            });
        }
        Ok(Self {
            board,
            nodes,
            king: id(king).expect("the king's row and column are kept"),
            goals: goals.iter().copied().filter_map(id).sorted().collect(),
            goal_cells: goals.into_iter().sorted().collect(),
            pools: pools.into_iter().filter_map(|(cell, size)| Some((id(cell)?, size))).collect(),
            holes,
            cutoff,
        })
    }

    pub(super) fn ids(&self) -> impl Iterator<Item = NodeId> + use<> {
        (0..self.nodes.len() as u32).map(NodeId)
    }

    pub(super) fn cell(&self, node: NodeId) -> Cell {
        self.nodes[node.index()].cell
    }

    /// Trees that cost more are of no interest, and may be missing from the graph.
    pub(super) fn cutoff(&self) -> u32 {
        self.cutoff
    }

    /// The pieces in a tree, with the king.
    pub(super) fn cost(&self, tree: &Tree) -> u32 {
        let links = tree.links.iter().map(|&(a, b)| (a.min(b), a.max(b))).unique();
        let between = links.flat_map(|(a, b)| self.nodes[a.index()].links.iter().find(|link| link.0 == b));
        let nodes = tree.links.iter().flat_map(|&(a, b)| [a, b]).unique();
        1 + between.map(|link| link.1).chain(nodes.map(|node| self.nodes[node.index()].weight)).sum::<u32>()
    }

    /// The squares of the board that a tree covers.
    pub(super) fn cells(&self, tree: &Tree) -> FxHashSet<Cell> {
        let mut cells = FxHashSet::default();
        for &(a, b) in &tree.links {
            let [low, high] = [a.min(b), a.max(b)].map(|node| self.nodes[node.index()].cell);
            let same_row = self.board.square(low).row() == self.board.square(high).row();
            let way = self.board.ray(low, if same_row { Direction::Right } else { Direction::Up });
            cells.extend(way.take_while(|&cell| cell != high).chain([low, high]));
        }
        cells
    }

    /// Dijkstra's algorithm from many sources. It lowers each label to the least over all paths, where `cost`
    /// prices a link from a node. A label that is not `useful` becomes [`INFINITE`], and no path goes on from
    /// it.
    pub(super) fn dijkstra(
        &self,
        labels: &mut [u32],
        cost: impl Fn(NodeId, (NodeId, u32)) -> u32,
        useful: impl Fn(NodeId, u32) -> bool,
    ) {
        let mut heap = BinaryHeap::new();
        for (node, label) in self.ids().zip(labels.iter_mut()) {
            if *label < INFINITE && useful(node, *label) {
                heap.push(Reverse((*label, node)))
            } else {
                *label = INFINITE
            }
        }
        while let Some(Reverse((label, node))) = heap.pop() {
            if label > labels[node.index()] {
                continue;
            }
            for &(next, between) in &self.nodes[node.index()].links {
                let through = label + cost(node, (next, between));
                if through < labels[next.index()] && useful(next, through) {
                    labels[next.index()] = through;
                    heap.push(Reverse((through, next)));
                }
            }
        }
    }

    /// [`Self::dijkstra`] with the real costs: a link costs the pieces on it, and the weight of the node that
    /// it leaves.
    pub(super) fn spread(&self, labels: &mut [u32], useful: impl Fn(NodeId, u32) -> bool) {
        self.dijkstra(labels, |node, (_, between)| self.nodes[node.index()].weight + between, useful);
    }
}

/// The first cell of each pool of holes, and the pool's size.
fn pools_of_holes(position: &Position) -> Vec<(Cell, u32)> {
    let board = position.board();
    let mut seen = vec![false; board.cell_count()];
    let mut pools = Vec::new();
    for first in board.cells().filter(|&cell| position.is_hole(cell)) {
        if !seen[first.index()] {
            let others = flood(board, &[first], |_, to| position.is_hole(to));
            let others = others.inspect(|(cell, _)| seen[cell.index()] = true).count();
            pools.push((first, 1 + others as u32));
        }
    }
    pools
}
