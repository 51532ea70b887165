//! Puts rules to the test on one position.

use serde::Serialize;

use super::closeness::{Closeness, Comparison};
use super::rule::Rule;
use super::work::WorkAccount;
use super::{edits, games, mates};
use crate::format::Instance;
use crate::runtime::Budget;
use crate::verify::engines::inputs;
use crate::verify::{Checked, Claim, Doubt, Facts, Record};

/// The work that finding an exact value may take during a hunt, which is some tens of milliseconds.
const HUNTING_WORK: u64 = 400_000;

/// A position that the user names gets this many times as much work.
const THOROUGH_FACTOR: u64 = 50;

/// Each step of shrinking checks about as many positions as the board has squares.
const MOST_SQUARES_TO_SHRINK: usize = 256;

/// The claim that these rules say nothing false about a position.
pub(crate) struct Trial {
    rules: Vec<Rule>,
    work: u64,
}

/// How much a rule has been tested.
#[derive(Clone, Debug, Default, Serialize)]
#[non_exhaustive]
pub struct Tested {
    /// The boards on which it was set against an independent value.
    pub boards: u64,
    /// Those of them on which it had little or nothing to spare.
    pub tight: u64,
    /// The last comparison, with the work that it took.
    #[serde(skip)]
    pub(super) last: Option<(Closeness, u64)>,
}

impl Facts for Tested {
    const COLUMNS: &[&str] = &["boards", "tight"];

    fn cells(&self) -> Vec<String> {
        vec![self.boards.to_string(), self.tight.to_string()]
    }
}

impl Trial {
    /// The trial that a hunt makes of each board.
    pub(crate) fn hunting(rule: Rule) -> Self {
        Self { rules: vec![rule], work: HUNTING_WORK }
    }

    /// A more patient trial, for a position that the user names.
    pub(crate) fn thorough(rules: Vec<Rule>) -> Self {
        Self { rules, work: HUNTING_WORK * THOROUGH_FACTOR }
    }

    fn compare(rule: Rule, instance: &Instance, account: &WorkAccount) -> Comparison {
        let position = &instance.position;
        let moves = instance.move_limit();
        match rule {
            Rule::Sliding => mates::sliding(position, account),
            Rule::Trees => mates::trees(position, account),
            Rule::Scope => mates::scope(position, account),
            Rule::Evidence => mates::evidence(position, account),
            Rule::Tactics => games::tactics(position, moves, account),
            Rule::Cage => games::cage(position, moves, account),
            Rule::Focus => games::focus(position, moves, account),
            Rule::Zones => games::zones(position, moves, account),
        }
    }
}

impl Claim for Trial {
    type Input = Instance;
    type Facts = Tested;

    fn examine(&self, instance: &Instance, record: &mut Record<Tested>, budget: &Budget) -> Checked {
        record.show(instance, None);
        for &rule in &self.rules {
            let named = |doubt: Doubt| if self.rules.len() > 1 { doubt.at(rule) } else { doubt };
            let account = WorkAccount::new(self.work, budget);
            if let Some(closeness) = Self::compare(rule, instance, &account).map_err(named)? {
                let tight = record.facts.tight.max(closeness.is_tight.into());
                record.facts = Tested { boards: 1, tight, last: Some((closeness, account.spent())) };
            }
        }
        let cause = "the position does not suit the rule, or is too large for an exact value";
        record.facts.last.map(drop).ok_or_else(|| Doubt::Unknown(cause.into()))
    }

    fn simpler(&self, instance: &Instance) -> impl Iterator<Item = Instance> {
        let heeds_moves = self.rules.iter().any(|rule| rule.is_about_games());
        let is_small = instance.position.board().area() <= MOST_SQUARES_TO_SHRINK;
        let narrower = edits::each_without_a_line(&instance.position)
            .map(|position| Instance { position, ..instance.clone() });
        let others =
            inputs::simpler(instance).filter(move |other| heeds_moves || other.position != instance.position);
        let all =
            narrower.chain(others).map(move |other| if heeds_moves { other } else { other.position.into() });
        is_small.then_some(all).into_iter().flatten()
    }
}
