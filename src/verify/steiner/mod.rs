//! The Steiner reduction: a board's fewest moves are the length of a shortest tree, and three.

pub(crate) mod inputs;

use itertools::Itertools;
use serde::Serialize;

use super::judge::Mate;
use super::{Checked, Claim, Doubt, Facts, Judge, Record, cell, require};
use crate::engine::replay_mate;
use crate::format::Instance;
use crate::game::{MoveLimit, Position};
use crate::reduce::steiner::{self, PointSet};
use crate::runtime::Budget;

/// Each engine with the most moves, and the most squares times moves, at which it is quick.
const SUITED: [(Judge, u64, u64); 3] =
    [(Judge::Search, 11, 1000), (Judge::Sat, 10, 700), (Judge::Ilp, 30, 6000)];

pub(crate) struct Steiner {
    /// A board to check in place of the reduction's.
    pub(crate) board: Option<Instance>,
    /// The moves that the board should need beyond the tree's length.
    pub(crate) extra_moves: u64,
    /// If there are none, the size decides.
    pub(crate) engines: Vec<Judge>,
}

#[derive(Debug, Default, Serialize)]
pub(crate) struct Lengths {
    points: usize,
    squares: Option<usize>,
    length: Option<u64>,
    moves: Option<u32>,
    /// Whether both directions of the proof were run, which takes the paper's board.
    proof: bool,
}

impl Facts for Lengths {
    const COLUMNS: &[&str] = &["points", "squares", "length", "moves", "proof"];

    fn cells(&self) -> Vec<String> {
        let proof = cell(self.proof.then_some("both ways"));
        vec![self.points.to_string(), cell(self.squares), cell(self.length), cell(self.moves), proof]
    }
}

impl Claim for Steiner {
    type Input = PointSet;
    type Facts = Lengths;

    fn examine(&self, points: &PointSet, record: &mut Record<Lengths>, budget: &Budget) -> Checked {
        record.facts.points = points.points().len();
        let tree = steiner::shortest_tree(points, budget).map_err(|stop| Doubt::from(stop).at("tree"))?;
        tree.check(points)?;
        let (length, needed) = (tree.length(), tree.length() + self.extra_moves);
        let papers = steiner::board(points, length)?.with_tree(&tree);
        let is_papers = self.board.as_ref().is_none_or(|own| own.position == papers.instance().position);
        let board = self.board.as_ref().filter(|_| !is_papers).unwrap_or(papers.instance());
        let position = &board.position;
        (record.facts.length, record.facts.squares) = (Some(length), Some(position.board().area()));
        record.show(board, None);

        for judge in self.judges(position, needed) {
            let Some(Mate { moves, turn }) = judge.fewest(position, MoveLimit::AtMost(needed), budget)?
            else {
                // The case has failed, whether or not there is time to find what the board does need.
                let mate = Judge::Auto.fewest(position, MoveLimit::Unlimited, budget).unwrap_or_default();
                record.facts.moves = mate.as_ref().map(|mate| mate.moves);
                record.show(board, mate.and_then(|mate| mate.turn));
                let fault =
                    format!("{judge} finds no mate within {needed} moves, for a tree of length {length}");
                return Err(Doubt::Refuted(fault));
            };
            record.facts.moves = Some(moves);
            record.show(board, turn.clone());
            require(u64::from(moves) == needed, || {
                format!("{judge} mates in {moves} moves, but a tree of length {length} should take {needed}")
            })?;
            self.check_threshold(judge, position, needed, budget)?;
            if let Some(turn) = turn.filter(|_| is_papers) {
                let read =
                    papers.tree_from_turn(position, &turn).map_err(|error| Doubt::from(error).at(judge))?;
                require(read.length() == length, || {
                    format!("the turn of {judge} gives a tree of length {}, not {length}", read.length())
                })?;
            }
            record.engines.push(judge);
        }
        if is_papers {
            replay_mate(position, &papers.turn_from_tree(&tree)?, MoveLimit::AtMost(needed))?;
            record.facts.proof = true;
        }
        Ok(())
    }

    fn simpler(&self, points: &PointSet) -> impl Iterator<Item = PointSet> {
        // A given board belongs to its points.
        self.board.is_none().then(|| inputs::simpler(points)).into_iter().flatten()
    }
}

impl Steiner {
    fn judges(&self, position: &Position, moves: u64) -> Vec<Judge> {
        if !self.engines.is_empty() {
            return self.engines.clone();
        }
        let size = moves.saturating_mul(position.board().area() as u64);
        let suited = SUITED.into_iter().filter(|&(_, most, largest)| moves <= most && size <= largest);
        [Judge::Auto].into_iter().chain(suited.map(|entry| entry.0)).collect()
    }

    /// Asks for yes at the moves needed, and no at one less. A given board's `moves:` line is one more such
    /// question, as the board may have been built for any length.
    fn check_threshold(&self, judge: Judge, position: &Position, needed: u64, budget: &Budget) -> Checked {
        let near = [Some(needed), needed.checked_sub(1)].into_iter().flatten().map(MoveLimit::AtMost);
        let stated = self.board.as_ref().and_then(|board| board.moves);
        for limit in near.chain(stated).unique() {
            let mates = judge.mate(position, limit, budget)?.is_some();
            require(mates == (limit >= MoveLimit::AtMost(needed)), || {
                let answer = if mates { "yes" } else { "no" };
                format!("{judge} says {answer} for {limit} moves, and yet that the fewest are {needed}")
            })?;
        }
        Ok(())
    }
}
