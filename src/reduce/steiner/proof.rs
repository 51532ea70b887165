//! The two directions of the paper's proof for its Steiner board, run on actual trees and turns.
//!
//! ```text
//! 5  o o o o . o o      The tree b4, b5, c5, d5, e5 has length 4. Extended through the gate on b3 and the alley
//! 4  o . o o o o o      on b2 and c2, it gives the moves d5-e5, c5-d5, b5-c5, b3-b5, b2-b4 and c2-b3. The king's
//! 3  x o x x x x x      d2-b2 is the seventh, and it then pushes down.
//! 2  Y o o O x x x
//! 1  x x x x x x x      Conversely, the squares of rows 4 and 5 that are ever empty in that turn are the tree.
//!    a b c d e f g
//! ```

use itertools::Itertools;
use rustc_hash::FxHashSet;

use super::layout::EXTRA_MOVES;
use super::{Point, Segment, SteinerBoard, Tree};
use crate::game::{Area, Colour, Direction, Position, Square, Step, Tile, Turn};
use crate::runtime::Error;

impl SteinerBoard {
    /// The winning turn for a tree on the board's points. It has at most three moves more than the tree's length.
    ///
    /// The tree is extended through the gate and the alley. Its leaves are then filled one by one, each by the
    /// nearest pawn on the way to the king, until only the alley is left, and that is empty.
    pub fn turn_from_tree(&self, tree: &Tree) -> Result<Turn, Error> {
        let plan = &self.plan;
        tree.check(&plan.points)?;
        let mut squares: FxHashSet<Square> = plan.alley().chain([plan.gate()]).collect();
        let first = Segment { from: plan.points.first(), to: plan.points.first() };
        for &Segment { from, to } in tree.segments().iter().chain([&first]) {
            let outside = || Error::Rejected(format!("the tree leaves the board between {from} and {to}"));
            let (a, b) = plan.square(from).zip(plan.square(to)).ok_or_else(outside)?;
            squares.extend(Area { low: a.min(b), high: a.max(b) }.squares());
        }

        let root = plan.alley().next_back().expect("the alley has a square for each point");
        let nodes = spanning_tree(root, &mut squares);
        let position = &self.instance().position;
        let mut occupied = nodes.iter().map(|node| position.piece(node.square).is_some()).collect_vec();
        let mut moves = Vec::new();
        for leaf in (plan.points.points().len()..nodes.len()).rev() {
            let mut way = std::iter::successors(Some(leaf), |&node| nodes[node].parent);
            // An occupied leaf is on a branch that leads to no point.
            if let Some(pawn) = way.find(|&node| occupied[node]).filter(|&pawn| pawn != leaf) {
                occupied.swap(pawn, leaf);
                moves.push(Step { from: nodes[pawn].square, to: nodes[leaf].square });
            }
        }
        let stand = plan.alley().next().expect("the alley has a square for each point");
        moves.push(Step { from: plan.king(), to: stand });
        Ok(Turn::new(moves, Step { from: stand, to: plan.target() }))
    }

    /// The tree for a winning turn, which spans the squares of the plaza that are ever empty.
    ///
    /// The turn is played on `position`, which may be anyone's version of this board. The result is
    /// [`Error::Rejected`] unless the turn wins, and its tree holds the points and is at least three shorter
    /// than the turn has moves.
    pub fn tree_from_turn(&self, position: &Position, turn: &Turn) -> Result<Tree, Error> {
        let plan = &self.plan;
        let played =
            position.play(turn).map_err(|cause| Error::Rejected(format!("the turn is illegal: {cause}")))?;
        if played.winner() != Some(Colour::White) {
            return Err(Error::Rejected("the turn does not win for White".into()));
        }
        // A move passes only over squares that were empty at the start or that an earlier move left.
        let holes = position.board().squares().filter(|&square| position.tile(square) == Tile::Empty);
        let ever_empty = holes.chain(turn.moves().iter().map(|step| step.from));
        let mut plaza: FxHashSet<Square> =
            ever_empty.filter(|&square| plan.point(square).is_some()).collect();
        let never_empty = |point: &&Point| plan.square(**point).is_none_or(|square| !plaza.contains(&square));
        if let Some(point) = plan.points.points().iter().find(never_empty) {
            return Err(Error::Rejected(format!("the square for the point {point} is never empty")));
        }

        let root = plan.square(plan.points.first()).expect("each point has a square");
        let nodes = spanning_tree(root, &mut plaza);
        if let Some(apart) = plaza.iter().min() {
            return Err(Error::Rejected(format!(
                "the squares that are ever empty do not join {apart} to {root}"
            )));
        }
        let segment = |node: &Node| {
            Some(Segment { from: plan.point(nodes[node.parent?].square)?, to: plan.point(node.square)? })
        };
        let tree =
            Tree { segments: nodes.iter().filter_map(segment).collect(), length: nodes.len() as u64 - 1 };
        tree.check(&plan.points)?;
        let length = tree.length();
        let moves = turn.move_count();
        if length + EXTRA_MOVES > u64::from(moves) {
            return Err(Error::Rejected(format!(
                "the turn has {moves} moves, but its tree has length {length}, which should take {}",
                length + EXTRA_MOVES
            )));
        }
        Ok(tree)
    }
}

struct Node {
    square: Square,
    parent: Option<usize>,
}

/// Takes from `squares` all that are joined to the root, and lists them nearest first.
fn spanning_tree(root: Square, squares: &mut FxHashSet<Square>) -> Vec<Node> {
    squares.remove(&root);
    let mut nodes = vec![Node { square: root, parent: None }];
    let mut next = 0;
    while let Some(&Node { square, .. }) = nodes.get(next) {
        let beside = Direction::ALL.into_iter().filter_map(|direction| square.neighbour(direction));
        let children = beside.filter(|square| squares.remove(square));
        nodes.extend(children.map(|square| Node { square, parent: Some(next) }));
        next += 1;
    }
    nodes
}
