//! `pushfight verify engines`.

use std::path::PathBuf;
use std::time::Duration;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{ArgGroup, Args};
use itertools::Itertools;
use pushfight::verify::engines::{Engines as Check, RandomBoards};
use pushfight::verify::hunt::{Hunt, Rule};
use pushfight::verify::{Judge, Plan, Rerun};
use pushfight::{Error, SolverCommand};

use super::inputs::Random;
use super::repeat::Repeat;
use super::run::{Run, Written};
use crate::cli::exit::Exit;
use crate::cli::options;

/// Check the engines against each other, brute force, symmetries and `expect:` lines
#[derive(Debug, Args)]
#[command(group = ArgGroup::new("inputs").args(["files", "random", "hunt"]).required(true), after_help = "\
Examples:
  pushfight verify engines .OX.....oxY....Oox.....OX.
  pushfight verify engines --random 20 --seed 1
  pushfight verify engines --hunt 2 --seed 1")]
pub(in crate::cli) struct Engines {
    /// Position files, folders of .pf and .json files, or the 26 letters or the index of a standard position
    #[arg(value_name = "POSITION")]
    files: Vec<PathBuf>,
    #[command(flatten)]
    contest: Contest,
    /// Look for this long for a board on which a bound or a shortcut is wrong, by mutating those where it is tight
    #[arg(long, value_name = "SECONDS", value_parser = options::seconds, allow_negative_numbers = true)]
    #[arg(conflicts_with_all = ["depth", "engine", "solver", "squares", "standard"])]
    hunt: Option<Duration>,
    /// Try only these bounds and shortcuts, each by itself: in a hunt, or on the positions given
    #[arg(long, value_delimiter = ',', ignore_case = true, value_parser = rule())]
    #[arg(conflicts_with_all = ["depth", "engine", "solver", "random"])]
    rule: Vec<Rule>,
    #[command(flatten)]
    random: Random,
    /// The most squares of a random board
    #[arg(long, value_name = "N", default_value_t = 12, conflicts_with = "files")]
    squares: u32,
    /// Take random positions of the standard board
    #[arg(long, conflicts_with_all = ["files", "squares"])]
    standard: bool,
    #[command(flatten)]
    written: Written,
    #[command(flatten)]
    run: Run,
}

/// Which engines are set against each other on a position, and how far.
#[derive(Debug, Args)]
pub(super) struct Contest {
    /// Compare games up to this many of the winner's turns; 0 compares only mates [default: 2]
    #[arg(long, value_name = "N")]
    depth: Option<u32>,
    /// Set these engines against auto on every question [default: those that suit its size]
    #[arg(long, value_delimiter = ',', ignore_case = true, value_parser = super::engine(&["auto", "search", "classes", "sat", "ilp", "brute"]))]
    engine: Vec<Judge>,
    /// Also ask this outside SAT or ILP solver about mates; {} stands for the problem's file and {model} for an output file
    #[arg(long, value_name = "COMMAND")]
    solver: Option<SolverCommand>,
}

impl Contest {
    pub(super) fn engines(&self) -> Result<Check, Error> {
        let check =
            self.depth.into_iter().try_fold(Check::default(), Check::depth)?.engines(self.engine.clone());
        Ok(self.solver.iter().cloned().fold(check, Check::solver))
    }

    pub(super) fn is_chosen(&self) -> bool {
        self.depth.is_some() || !self.engine.is_empty() || self.solver.is_some()
    }

    pub(super) fn add_to(&self, repeat: Repeat) -> Repeat {
        repeat.with("--depth", self.depth).with_engines(&self.engine).with("--solver", self.solver.as_ref())
    }
}

impl Engines {
    pub(super) fn run(&self) -> Result<Exit, Error> {
        let repeat = Repeat::new("verify engines");
        let written = Some(&self.written);
        if let Some(time) = self.hunt {
            let hunt = Hunt::new(self.random.seed);
            let hunt = if self.rule.is_empty() { hunt } else { hunt.rules(self.rule.clone()) };
            let line = |rule: &str, rerun: &Rerun| repeat.clone().with("--rule", Some(rule)).line(rerun);
            return self.run.check(Plan::hunt(hunt, time), &repeat.command(), written, line);
        }
        if !self.rule.is_empty() {
            let repeat = repeat.with("--rule", Some(self.rule.iter().join(",")));
            return self.run.verify(Plan::rules(self.rule.clone(), &self.files), &repeat, written);
        }
        let boards = if self.standard { RandomBoards::Standard } else { RandomBoards::Squares(self.squares) };
        let plan = Plan::engines(self.contest.engines()?, self.random.or_files(boards, &self.files))?;
        self.run.verify(plan, &self.contest.add_to(repeat), written)
    }
}

fn rule() -> impl TypedValueParser<Value = Rule> {
    PossibleValuesParser::new(Rule::ALL.iter().map(|rule| rule.name())).try_map(|name| {
        Rule::ALL.iter().copied().find(|rule| rule.name().eq_ignore_ascii_case(&name)).ok_or("no such rule")
    })
}
