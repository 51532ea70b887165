//! Every configuration on one board, and the distances between them.
//!
//! Fix the opponent's squares. The placements of the mover's king and pawns are then the vertices of a graph, whose
//! edges are moves. A move can be undone, so the graph is undirected, and the configurations that a position leads to
//! are one of its components. One breadth-first search from all placements with a mating push therefore gives the
//! fewest moves of every position at once.
//!
//! Opening a further edge never makes a mate longer, so the longest mates have only one open edge. Each edge is tried
//! alone, with the anchor on each enemy piece that could block the push, and with no anchor.

use itertools::Itertools;
use rustc_hash::FxHashSet;

use super::LargestCounts;
use crate::gadget::shape::{Adjacency, Shape, SquareSet, members};
use crate::game::{Colour, Direction, Piece, Position, Tile};
use crate::runtime::{Budget, Stop};

const UNREACHED: u32 = u32::MAX;

/// Updates the largest counts with those of one board.
pub(super) fn survey(shape: &Shape, largest: &mut LargestCounts, budget: &Budget) -> Result<(), Stop> {
    let board = shape.adjacency();
    let mut diameters = vec![None; usize::from(board.all) + 1];
    for theirs in 0..board.all {
        budget.check()?;
        let configurations = Configurations::new(&board, theirs);
        largest.configurations += configurations.list.len() as u64;
        largest.classes = largest.classes.max(configurations.most_classes());
        // The pawns of different components move independently, so their moves add up.
        for king in members(board.all & !theirs) {
            let mut moves = 0;
            for part in components(&board, board.all & !theirs & !(1 << king)) {
                moves +=
                    u64::from(*diameters[usize::from(part)].get_or_insert_with(|| diameter(&board, part)));
            }
            largest.class_moves = largest.class_moves.max(moves);
        }
        for (victim, side) in members(theirs).cartesian_product(Direction::ALL) {
            if board.next[victim][side.index()].is_none() {
                configurations.survey_mates(shape, victim, side, largest);
            }
        }
    }
    Ok(())
}

fn subsets(set: SquareSet) -> impl Iterator<Item = SquareSet> {
    std::iter::successors(Some(set), move |&subset| Some(subset.checked_sub(1)? & set))
}

fn components(board: &Adjacency, mut rest: SquareSet) -> impl Iterator<Item = SquareSet> {
    std::iter::from_fn(move || {
        let first = members(rest).next()?;
        let part = board.reach(first, rest) | 1 << first;
        rest &= !part;
        Some(part)
    })
}

/// The pawns' squares after each of their moves.
fn pawn_moves(board: &Adjacency, pawns: SquareSet, holes: SquareSet) -> impl Iterator<Item = SquareSet> {
    members(pawns)
        .flat_map(move |from| members(board.reach(from, holes)).map(move |to| pawns ^ 1 << from ^ 1 << to))
}

/// The moves to each vertex from the nearest of `starts`.
fn distances(moves: &[Vec<usize>], starts: impl IntoIterator<Item = usize>) -> Vec<u32> {
    let mut distances = vec![UNREACHED; moves.len()];
    let mut found = starts.into_iter().collect_vec();
    found.iter().for_each(|&start| distances[start] = 0);
    let mut next = 0;
    while let Some(&from) = found.get(next) {
        for &to in &moves[from] {
            if distances[to] == UNREACHED {
                distances[to] = distances[from] + 1;
                found.push(to);
            }
        }
        next += 1;
    }
    distances
}

/// The most moves between two placements of equally many pawns in a component, or [`UNREACHED`].
fn diameter(board: &Adjacency, part: SquareSet) -> u32 {
    let mut moves = vec![Vec::new(); usize::from(part) + 1];
    for pawns in subsets(part) {
        moves[usize::from(pawns)] = pawn_moves(board, pawns, part & !pawns).map(usize::from).collect();
    }
    let farthest = |from: SquareSet| {
        let distances = distances(&moves, [from.into()]);
        subsets(part)
            .filter(|to| to.count_ones() == from.count_ones())
            .map(|to| distances[usize::from(to)])
            .max()
    };
    subsets(part).filter_map(farthest).max().unwrap_or(0)
}

struct Configurations<'a> {
    board: &'a Adjacency,
    theirs: SquareSet,
    /// The squares of the king and the pawns.
    list: Vec<(usize, SquareSet)>,
    /// For each of those, the places in the list of the results of its moves.
    moves: Vec<Vec<usize>>,
}

impl<'a> Configurations<'a> {
    fn new(board: &'a Adjacency, theirs: SquareSet) -> Self {
        let free = board.all & !theirs;
        let with_king = |king: usize| subsets(free & !(1 << king)).map(move |pawns| (king, pawns));
        let list = members(free).flat_map(with_king).collect_vec();
        let key = |king: usize, pawns: SquareSet| usize::from(pawns) * board.next.len() + king;
        let mut places = vec![0; key(0, free + 1)];
        list.iter().enumerate().for_each(|(place, &(king, pawns))| places[key(king, pawns)] = place);
        let results = |&(king, pawns): &(usize, SquareSet)| {
            let holes = free & !pawns & !(1 << king);
            let by_king = members(board.reach(king, holes)).map(|to| key(to, pawns));
            by_king
                .chain(pawn_moves(board, pawns, holes).map(|to| key(king, to)))
                .map(|key| places[key])
                .collect()
        };
        Self { board, theirs, moves: list.iter().map(results).collect(), list }
    }

    /// The most classes in one component of the graph.
    fn most_classes(&self) -> u64 {
        let mut seen = vec![false; self.list.len()];
        let mut most = 0;
        for start in 0..self.list.len() {
            let mut classes = FxHashSet::default();
            let mut open = vec![start];
            while let Some(place) = open.pop() {
                if !std::mem::replace(&mut seen[place], true) {
                    classes.insert(self.class(place));
                    open.extend(self.moves[place].iter().filter(|&&next| !seen[next]));
                }
            }
            most = most.max(classes.len() as u64);
        }
        most
    }

    /// Identifies a configuration's class: the king's square, and the number of pawns in each part, in four bits each.
    fn class(&self, place: usize) -> (usize, u64) {
        let (king, pawns) = self.list[place];
        let parts = components(self.board, self.board.all & !self.theirs & !(1 << king));
        (king, parts.fold(0, |signature, part| signature << 4 | u64::from((part & pawns).count_ones())))
    }

    /// Updates the longest mate with the mates that push the piece on `victim` over the edge on this side.
    fn survey_mates(&self, shape: &Shape, victim: usize, side: Direction, largest: &mut LargestCounts) {
        let back = side.opposite().index();
        let row = std::iter::successors(Some(victim), |&square| self.board.next[square][back]).collect_vec();
        let anchors = (1..row.len()).filter(|&place| self.theirs >> row[place] & 1 == 1);
        for end in anchors.chain([row.len()]) {
            let mates = |&(king, pawns): &(usize, SquareSet)| {
                row[..end].iter().find(|&&square| (pawns | self.theirs) >> square & 1 == 0) == Some(&king)
            };
            let distances = distances(&self.moves, self.list.iter().positions(mates));
            let longest = distances.iter().zip(&self.list).filter(|&(&moves, _)| moves != UNREACHED).max();
            if let Some((&moves, &start)) = longest
                && (u64::from(moves) > largest.mate_moves || largest.longest_mate.is_none())
            {
                largest.mate_moves = moves.into();
                largest.longest_mate =
                    Some(self.position(shape, start, row.get(end).copied(), (victim, side)));
            }
        }
    }

    fn position(
        &self,
        shape: &Shape,
        (king, pawns): (usize, SquareSet),
        anchor: Option<usize>,
        (victim, side): (usize, Direction),
    ) -> Position {
        let mut setup = shape.setup(|square| match 1 << square {
            _ if square == king => Tile::Piece(Piece::king(Colour::White)),
            _ if Some(square) == anchor => Tile::Anchored(Colour::Black),
            bit if bit & pawns != 0 => Tile::Piece(Piece::pawn(Colour::White)),
            bit if bit & self.theirs != 0 => Tile::Piece(Piece::pawn(Colour::Black)),
            _ => Tile::Empty,
        });
        setup.open(shape.square(victim), side);
        setup.build().expect("a shape has squares")
    }
}
