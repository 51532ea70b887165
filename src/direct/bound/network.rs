//! One case of the bound as a node-weighted Steiner problem on a small graph.
//!
//! A column is left out if both its neighbours are as good wherever it is within the cutoff: no dearer, and a
//! goal where it is one.
//! A tree's vertical segment in such a column can slide to one side or the other at no loss, so some
//! cheapest tree only crosses it. Rows are left out alike. On a plain board this leaves the Hanan grid.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use itertools::Itertools;
use rustc_hash::FxHashSet;

use super::demand::{FAR, costs_from};
use crate::direct::shuffle::{Spot, spots};
use crate::game::{Board, Cell, Direction, Position, Square};
use crate::runtime::{Meter, Stop};

/// Sets of terminals are bit masks, and the king is one of them.
const MOST_REGIONS: usize = 63;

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
    /// 1 for a piece other than the king, and otherwise 0.
    pub(super) weight: u32,
    /// Each neighbour, with the pieces on the straight way to it.
    pub(super) links: smallvec::SmallVec<[(NodeId, u32); 4]>,
}

/// A connected set of nodes that holds the king, given by its links.
#[derive(Clone, Debug, Default)]
pub(super) struct Tree {
    pub(super) links: Vec<(NodeId, NodeId)>,
}

/// Asks for the cheapest tree that holds the king, a goal, and regions with `holes` holes or more in all.
pub(super) struct Network<'a> {
    board: &'a Board,
    pub(super) nodes: Vec<Node>,
    pub(super) king: NodeId,
    pub(super) goals: Vec<NodeId>,
    /// The goals within the cutoff, whether they are nodes or not, in order.
    pub(super) goal_cells: Vec<Cell>,
    /// One node of each connected region of holes, and the region's size.
    pub(super) regions: Vec<(NodeId, u32)>,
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
        let mut regions = hole_regions(position);
        regions.sort_by_key(|&(cell, _)| costs[cell.index()]);
        let cutoff = regions.get(MOST_REGIONS).map_or(cutoff, |&(far, _)| cutoff.min(costs[far.index()] - 1));
        regions.retain(|&(cell, _)| costs[cell.index()] <= cutoff);
        let is_affordable = |cell: &Cell| costs[cell.index()] <= cutoff;
        let goals: FxHashSet<Cell> = goals.iter().copied().filter(is_affordable).collect();

        let mut keep = [vec![false; board.width() as usize], vec![false; board.height() as usize]];
        let rank = |cell: Cell| match spots[cell.index()] {
            Spot::Hole => 0,
            Spot::Piece => 1,
            Spot::Wall => 2,
        };
        let as_good = |a: Cell, b: Cell| rank(a) <= rank(b) && (!goals.contains(&b) || goals.contains(&a));
        for cell in board.cells().filter(is_affordable) {
            meter.spend(1)?;
            let stuck = |side: Direction| {
                [side, side.opposite()].iter().any(|&x| !as_good(board.beside(cell, x), cell))
            };
            keep[0][board.square(cell).column() as usize] |= stuck(Direction::Left);
            keep[1][board.square(cell).row() as usize] |= stuck(Direction::Up);
        }
        for square in regions.iter().map(|region| region.0).chain([king]).map(|cell| board.square(cell)) {
            (keep[0][square.column() as usize], keep[1][square.row() as usize]) = (true, true);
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
            regions: regions.into_iter().filter_map(|(cell, size)| Some((id(cell)?, size))).collect(),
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

    /// Lowers each label to the least over all paths, at the `cost` of each link from a node. A label that
    /// is not `useful` becomes [`FAR`] and is not extended.
    pub(super) fn relax(
        &self,
        labels: &mut [u32],
        cost: impl Fn(NodeId, (NodeId, u32)) -> u32,
        useful: impl Fn(NodeId, u32) -> bool,
    ) {
        let mut heap = BinaryHeap::new();
        for (node, label) in self.ids().zip(labels.iter_mut()) {
            if *label < FAR && useful(node, *label) {
                heap.push(Reverse((*label, node)))
            } else {
                *label = FAR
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

    /// [`Self::relax`], where leaving a node adds its weight.
    pub(super) fn spread(&self, labels: &mut [u32], useful: impl Fn(NodeId, u32) -> bool) {
        self.relax(labels, |node, (_, between)| self.nodes[node.index()].weight + between, useful);
    }
}

/// One cell of each connected region of holes, and the region's size.
fn hole_regions(position: &Position) -> Vec<(Cell, u32)> {
    let board = position.board();
    let mut seen = vec![false; board.cell_count()];
    let mut regions = Vec::new();
    for first in board.cells().filter(|&cell| position.is_hole(cell)) {
        let mut stack = vec![first];
        let mut size = 0;
        while let Some(cell) = stack.pop() {
            if position.is_hole(cell) && !std::mem::replace(&mut seen[cell.index()], true) {
                size += 1;
                stack.extend(board.neighbours(cell));
            }
        }
        regions.extend((size > 0).then_some((first, size)));
    }
    regions
}
