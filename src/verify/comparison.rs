//! The heart of every check of a reduction: each engine's answer for a board must be the answer of its input.

use std::fmt;
use std::num::NonZeroUsize;

use super::allowance::{SECOND, attempt};
use super::{Checked, Judge, Record, require};
use crate::certificate::{Assertion, Statement};
use crate::format::Instance;
use crate::game::{Colour, Turn, Value};
use crate::runtime::Budget;

/// What must hold on a board exactly if its input's answer is yes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Goal {
    /// The mover mates within the moves of the board's `moves:` line.
    Mate,
    /// White wins the game, in which a turn has those moves.
    Win,
}

impl fmt::Display for Goal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Mate => "mate",
            Self::Win => "win",
        })
    }
}

/// One engine's answer for a board.
pub(super) struct Finding {
    pub(super) is_yes: bool,
    pub(super) line: Vec<Turn>,
    claim: Assertion,
    /// As in `a win in 3 for White`.
    words: String,
}

impl Goal {
    /// The engines that the user has chosen, or else a first one and the second opinions, each of those with its
    /// allowance of work. That is smaller in a sweep of many cases.
    pub(super) fn judges(self, chosen: &[Judge], is_sweep: bool) -> Vec<(Judge, Option<u64>)> {
        if !chosen.is_empty() {
            return chosen.iter().map(|&judge| (judge, None)).collect();
        }
        let (first, sat, ilp) = match (self, is_sweep) {
            (Self::Mate, false) => (Judge::Auto, 5 * SECOND, 2 * SECOND),
            (Self::Mate, true) => (Judge::Auto, SECOND, SECOND / 4),
            (Self::Win, false) => (Judge::Search, 30 * SECOND, SECOND),
            (Self::Win, true) => (Judge::Search, 3 * SECOND, 0),
        };
        vec![(first, None), (Judge::Sat, Some(sat)), (Judge::Ilp, Some(ilp))]
    }

    fn ask(self, judge: Judge, board: &Instance, budget: &Budget) -> Checked<Finding> {
        let limit = board.move_limit();
        let mover = board.position.mover();
        if self == Self::Mate {
            let mate = judge.mate(&board.position, limit, budget)?;
            let allowed = match board.moves {
                Some(_) => format!("the board has `moves: {limit}`"),
                None => format!("a board with no `moves:` line allows {limit}"),
            };
            let words = match &mate {
                Some(mate) => format!("a mate with {} of its moves, and {allowed}", mate.moves),
                None => format!("no mate, and {allowed}"),
            };
            let is_yes = mate.is_some();
            let line = mate.and_then(|mate| mate.turn).into_iter().collect();
            return Ok(Finding { is_yes, line, claim: Assertion::Mate(is_yes), words });
        }
        let (value, line) = judge.solve(&board.position, limit, None, budget)?;
        let (winner, claim) = match value {
            Value::Win(depth) => (Some(mover), Assertion::WinWithin(depth)),
            Value::Loss(depth) => (Some(mover.other()), Assertion::LossWithin(depth)),
            Value::Draw | Value::Undecided => (None, Assertion::Draw),
        };
        Ok(Finding {
            is_yes: winner == Some(Colour::White),
            line,
            claim,
            words: format!("a {value} for {mover}"),
        })
    }
}

pub(super) struct Comparison<'a> {
    pub(super) goal: Goal,
    pub(super) board: &'a Instance,
    pub(super) is_yes: bool,
    /// The input's answer, as in `the formula is true`.
    pub(super) source: String,
}

impl Comparison<'_> {
    /// Asks each judge, and leaves the answer in the record for a certificate. `inspect` sees each finding before it is
    /// compared, and may refute it.
    pub(super) fn run<F>(
        &self,
        judges: Vec<(Judge, Option<u64>)>,
        record: &mut Record<F>,
        budget: &Budget,
        mut inspect: impl FnMut(Judge, &Finding, &mut F) -> Checked,
    ) -> Checked {
        let Self { goal, board, is_yes, source } = self;
        // With more threads, the line could differ from run to run.
        let budget = budget.clone().with_threads(NonZeroUsize::MIN);
        for (judge, allowance) in judges {
            let ask = |budget: &Budget| {
                let finding = goal.ask(judge, board, budget)?;
                let inspected = inspect(judge, &finding, &mut record.facts);
                let fault = || format!("{source}, but {judge} finds {}", finding.words);
                let compared = require(finding.is_yes == *is_yes, fault).and(inspected);
                if record.engines.is_empty() || compared.is_err() {
                    record.show(board, finding.line);
                }
                let statement = || Statement::new(board.position.clone(), board.move_limit(), finding.claim);
                record.statement.get_or_insert_with(|| statement().into());
                compared
            };
            let attempted = attempt(allowance, &budget, ask)?;
            record.note(judge, attempted);
        }
        Ok(())
    }
}
