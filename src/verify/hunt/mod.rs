//! A hunt for a board on which a bound or a shortcut is wrong.
//!
//! Random boards almost never show a fault in a bound, but many boards near a failing one do. So the hunt keeps the
//! *tight* boards, on which a rule was right with no margin, and mutates them, as a guided fuzzer does. Each rule is
//! run by itself, so that no other method can hide its fault, and is compared with a method that does not use it.
//!
//! ```
//! use pushfight::Budget;
//! use pushfight::verify::hunt::{Hunt, Rule};
//!
//! let results = Hunt::new(1).rules([Rule::Trees]).boards(20).run(&Budget::default());
//! assert!(results.iter().all(|result| result.record.passed()));
//! ```

mod boards;
mod closeness;
mod corpus;
mod edits;
mod games;
mod mates;
mod plain_trees;
mod rule;
#[cfg(test)]
mod tests;
mod trial;
mod work;

use std::num::NonZeroUsize;
use std::time::{Duration, Instant};

use itertools::Itertools;

use self::corpus::Corpus;
pub use self::rule::Rule;
pub use self::trial::Tested;
pub(crate) use self::trial::Trial;
use super::{Claim, Record, sweep};
use crate::format::Instance;
use crate::runtime::{Budget, Shard, Stop, stack};

/// A board that takes longer than this is passed over, unless the hunt is given another limit.
const BOARD_TIME: Duration = Duration::from_millis(300);

/// Each shard, thread and rule has its own stream of random numbers. The stream's number holds the three side by side,
/// with this many bits for the thread and for the rule.
const THREAD_BITS: u32 = 16;
const RULE_BITS: u32 = 8;

/// The options of a hunt.
#[derive(Clone, Debug)]
pub struct Hunt {
    seed: u64,
    rules: Vec<Rule>,
    boards: u64,
    board_time: Duration,
    shard: Shard,
}

/// What a hunt has found out about one rule.
#[derive(Debug)]
#[non_exhaustive]
pub struct Hunted {
    /// The rule.
    pub rule: Rule,
    /// How much it was tested, and why it failed if it did.
    pub record: Record<Tested>,
    /// The board on which it failed. It has not been shrunk.
    pub failure: Option<Instance>,
}

impl Hunt {
    /// A hunt on every rule, whose boards this seed decides.
    pub fn new(seed: u64) -> Self {
        Self {
            seed,
            rules: Rule::ALL.into(),
            boards: u64::MAX,
            board_time: BOARD_TIME,
            shard: Shard::default(),
        }
    }

    /// Tries only these rules.
    pub fn rules(self, rules: impl IntoIterator<Item = Rule>) -> Self {
        Self { rules: rules.into_iter().sorted().dedup().collect(), ..self }
    }

    /// Makes at most this many boards for each rule on each thread.
    pub fn boards(self, boards: u64) -> Self {
        Self { boards, ..self }
    }

    /// Passes over a board that takes longer than this.
    pub fn board_time(self, board_time: Duration) -> Self {
        Self { board_time, ..self }
    }

    /// Takes other boards than the other shards do with the same seed.
    pub fn shard(self, shard: Shard) -> Self {
        Self { shard, ..self }
    }

    /// Hunts until a rule fails, the boards are used up, or the budget ends. There is one result for each rule.
    pub fn run(&self, budget: &Budget) -> Vec<Hunted> {
        let hunt = budget.child().with_threads(NonZeroUsize::MIN);
        let mut results = std::thread::scope(|scope| {
            let spawn = |thread| {
                let hunt = &hunt;
                stack::spawn(scope, move || self.on_thread(thread, hunt)).ok()
            };
            let threads = (0..budget.threads().get() as u64).filter_map(spawn).collect_vec();
            threads.into_iter().flat_map(stack::join).collect_vec()
        });
        if results.is_empty() {
            let unstarted = || Record::of(|_| Err(Stop::Thread.into()));
            return self
                .rules
                .iter()
                .map(|&rule| Hunted { rule, record: unstarted(), failure: None })
                .collect();
        }
        // The threads' results are merged into one for each rule. A failure sorts first, so it is the one that is kept.
        results.sort_by_key(|result| (result.rule, result.failure.is_none()));
        results.dedup_by(|other, first| {
            if other.rule == first.rule {
                first.record.facts.boards += other.record.facts.boards;
                first.record.facts.tight += other.record.facts.tight;
            }
            other.rule == first.rule
        });
        results
    }

    fn on_thread(&self, thread: u64, hunt: &Budget) -> Vec<Hunted> {
        let start = |&rule: &Rule| {
            let (shard, _) = self.shard.number_and_count();
            let stream = (shard << THREAD_BITS | thread) << RULE_BITS | rule as u64;
            let result = Hunted { rule, record: Record::default(), failure: None };
            (Duration::ZERO, Corpus::new(rule, sweep::stream(self.seed, stream)), result)
        };
        let mut per_rule = self.rules.iter().map(start).collect_vec();
        // The next board is for the rule that has had the least of its share of the time.
        while hunt.check().is_ok()
            && let Some((spent, corpus, result)) = per_rule
                .iter_mut()
                .filter(|(_, corpus, _)| corpus.made < self.boards)
                .min_by_key(|(spent, _, _)| *spent)
        {
            let started = Instant::now();
            let board = corpus.next_board();
            let record =
                Trial::hunting(result.rule).check(&board, &hunt.clone().with_timeout(self.board_time));
            *spent += started.elapsed() / result.rule.share();
            let tested = &mut result.record.facts;
            tested.boards += u64::from(record.passed() || record.failed());
            tested.tight += record.facts.tight;
            if record.failed() {
                result.record = Record { facts: tested.clone(), ..record };
                result.failure = Some(board);
                hunt.interrupt();
            } else if let Some((closeness, work)) = record.facts.last {
                corpus.keep_if_tight(board, closeness, work);
            }
        }
        per_rule.into_iter().map(|(_, _, result)| result).collect()
    }
}
