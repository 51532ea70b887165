//! Checks the Steiner reduction: a board's fewest moves are the length of a shortest tree plus three.
//!
//! The tree comes from a solver that shares no code with the engines. On the paper's board, both directions of the
//! proof are run as well: the tree is turned into a mate, which is replayed, and each engine's mate is turned into a
//! tree.

pub(crate) mod inputs;

use itertools::Itertools;
use serde::Serialize;

pub use self::inputs::Size;
use super::allowance::{SECOND, attempt};
use super::certify::Certification;
use super::judge::Mate;
use super::{Checked, Claim, Doubt, Facts, Judge, Options, Record, cell, require};
use crate::certificate::{Assertion, Statement};
use crate::engine::replay_mate;
use crate::game::{MoveLimit, Position};
use crate::reduce::steiner::{self, PointSet};
use crate::runtime::Budget;

/// The engines that give a second opinion, each with its allowance. `search` gets far only on the smallest boards.
const SECOND_OPINIONS: [(Judge, u64); 3] =
    [(Judge::Search, SECOND / 4), (Judge::Sat, 5 * SECOND), (Judge::Ilp, 2 * SECOND)];

/// Up to this many points, a certificate is tried even if none was asked for.
const CERTIFIED_POINTS: usize = 20;

/// The check of the paper's reduction, or of another that should behave like it.
///
/// ```
/// use pushfight::Budget;
/// use pushfight::verify::steiner::{Size, Steiner};
///
/// let budget = Budget::default();
/// for points in Size::new(2, 2)?.every()? {
///     assert!(Steiner::default().verify(&points, &budget).passed());
/// }
///
/// // The board does not take four moves beyond the tree, and one point shows that.
/// let wrong = Steiner::default().extra_moves(4);
/// let smallest = wrong.smallest_failure(&"0 0\n2 1".parse()?, &budget);
/// assert_eq!(smallest, Some("0 0".parse()?));
/// # Ok::<(), pushfight::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Steiner {
    options: Options,
    extra_moves: u64,
}

impl Default for Steiner {
    /// The paper's boards, on every engine that can answer within its allowance.
    fn default() -> Self {
        Self::new(Options::default())
    }
}

impl Steiner {
    /// The check with other boards, engines or certificates than the default's.
    pub fn new(options: Options) -> Self {
        Self { options, extra_moves: steiner::EXTRA_MOVES }
    }

    /// Expects a board to need this many moves beyond the tree's length.
    pub fn extra_moves(self, moves: u32) -> Self {
        Self { extra_moves: moves.into(), ..self }
    }

    pub(super) fn options(&self) -> &Options {
        &self.options
    }

    /// Checks one point set.
    pub fn verify(&self, input: &PointSet, budget: &Budget) -> Record<Lengths> {
        self.check(input, budget)
    }

    /// If this point set fails, the simplest one found that fails in the same way.
    pub fn smallest_failure(&self, input: &PointSet, budget: &Budget) -> Option<PointSet> {
        Claim::smallest_failure(self, input, budget)
    }
}

/// What the check of a point set found. A fact that it did not reach is `None`.
#[derive(Debug, Default, Serialize)]
#[non_exhaustive]
pub struct Lengths {
    /// The number of points.
    pub points: usize,
    /// The board's squares.
    pub squares: Option<usize>,
    /// The length of a shortest tree.
    pub length: Option<u64>,
    /// The fewest moves that mate.
    pub moves: Option<u32>,
    /// Whether both directions of the proof were run, which is possible only on the paper's board.
    pub proof: bool,
    /// Whether a certificate confirms the answer for the board.
    #[serde(flatten)]
    pub certificate: Certification,
    /// Whether a program's board has a `moves:` line for some other length than the tree's.
    #[serde(skip)]
    has_another_limit: bool,
}

impl Facts for Lengths {
    const COLUMNS: &[&str] = &["points", "squares", "length", "moves", "proof", "certificate"];

    fn cells(&self) -> Vec<String> {
        let proof = cell(self.proof.then_some("both ways"));
        vec![
            self.points.to_string(),
            cell(self.squares),
            cell(self.length),
            cell(self.moves),
            proof,
            self.certificate.to_string(),
        ]
    }

    fn warning(&self) -> Option<&'static str> {
        self.has_another_limit.then_some(
            "some boards' `moves:` are not the moves that they need; this check gives the reduction no bound, so \
             only one with a bound can judge those lines",
        )
    }
}

impl Claim for Steiner {
    type Input = PointSet;
    type Facts = Lengths;

    fn examine(&self, points: &PointSet, record: &mut Record<Lengths>, budget: &Budget) -> Checked {
        record.facts.points = points.points().len();
        let own = self.options.boards.own(points, record, budget)?;
        let tree = steiner::shortest_tree(points, budget).map_err(|stop| Doubt::from(stop).at("tree"))?;
        tree.check(points)?;
        let length = tree.length();
        let needed = tree.length() + self.extra_moves;
        let papers = steiner::board(points, length)?.with_tree(&tree);
        let is_papers = own.as_ref().is_none_or(|own| own.position == papers.instance().position);
        let board = own.as_ref().filter(|_| !is_papers).unwrap_or(papers.instance());
        let position = &board.position;
        record.facts.length = Some(length);
        record.facts.squares = Some(position.board().area());
        record.show(board, None);
        if let Some(stated) =
            own.as_ref().and_then(|own| own.moves).filter(|_| self.options.boards.serve_any_input())
        {
            require(stated >= MoveLimit::AtMost(self.extra_moves), || {
                format!(
                    "the board has `moves: {stated}`, and even a tree of length 0 takes {}",
                    self.extra_moves
                )
            })?;
            record.facts.has_another_limit = stated != MoveLimit::AtMost(needed);
        }

        let ask = |judge: Judge, record: &mut Record<Lengths>, budget: &Budget| {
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
            if record.engines.is_empty() || u64::from(moves) != needed {
                record.facts.moves = Some(moves);
                record.show(board, turn.clone());
            }
            require(u64::from(moves) == needed, || {
                format!("{judge} mates in {moves} moves, but a tree of length {length} should take {needed}")
            })?;
            check_threshold(judge, position, needed, own.as_ref().and_then(|own| own.moves), budget)?;
            if let Some(turn) = turn.filter(|_| is_papers) {
                let read =
                    papers.tree_from_turn(position, &turn).map_err(|error| Doubt::from(error).at(judge))?;
                require(read.length() == length, || {
                    format!("the turn of {judge} gives a tree of length {}, not {length}", read.length())
                })?;
            }
            Ok(())
        };
        for (judge, allowance) in self.judges() {
            let attempted = attempt(allowance, budget, |budget| ask(judge, record, budget))?;
            record.note(judge, attempted);
        }
        if is_papers {
            replay_mate(position, &papers.turn_from_tree(&tree)?, MoveLimit::AtMost(needed))?;
            record.facts.proof = true;
        }
        let claim = Assertion::Fewest(record.facts.moves);
        record.statement = Some(Statement::new(position.clone(), MoveLimit::AtMost(needed), claim).into());
        Ok(())
    }

    fn certify(&self, statement: Statement, facts: &mut Lengths, budget: &Budget) -> Checked {
        if !self.options.certifies(facts.points <= CERTIFIED_POINTS) {
            return Ok(());
        }
        facts.certificate.attempt(statement, self.options.certificates.as_deref(), budget)
    }

    fn simpler(&self, points: &PointSet) -> impl Iterator<Item = PointSet> {
        self.options.boards.serve_any_input().then(|| inputs::simpler(points)).into_iter().flatten()
    }
}

impl Steiner {
    /// Each with its allowance, unless it must finish.
    fn judges(&self) -> Vec<(Judge, Option<u64>)> {
        if !self.options.engines.is_empty() {
            return self.options.engines.iter().map(|&judge| (judge, None)).collect();
        }
        [(Judge::Auto, None)]
            .into_iter()
            .chain(SECOND_OPINIONS.map(|(judge, work)| (judge, Some(work))))
            .collect()
    }
}

/// Checks that there is a mate within the moves needed, and none within one fewer. The limit in a given board's
/// `moves:` line is asked about too. Its answer may be either, as the board may have been built for any length.
fn check_threshold(
    judge: Judge,
    position: &Position,
    needed: u64,
    stated: Option<MoveLimit>,
    budget: &Budget,
) -> Checked {
    let near = [Some(needed), needed.checked_sub(1)].into_iter().flatten().map(MoveLimit::AtMost);
    for limit in near.chain(stated).unique() {
        let mates = judge.mate(position, limit, budget)?.is_some();
        require(mates == (limit >= MoveLimit::AtMost(needed)), || {
            let answer = if mates { "yes" } else { "no" };
            format!("{judge} says {answer} for {limit} moves, and yet that the fewest are {needed}")
        })?;
    }
    Ok(())
}
