//! `pushfight verify engines`.

use std::path::{Path, PathBuf};
use std::time::Duration;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{ArgGroup, Args, value_parser};
use itertools::Itertools;

use super::evidence::{Repeat, Written};
use super::finder::{Finder, Origin};
use super::inputs::{Random, file_case};
use super::run::Run;
use crate::backend::SolverCommand;
use crate::cli::exit::Exit;
use crate::cli::options::{self, note_unchecked};
use crate::format::{Instance, Source};
use crate::runtime::Error;
use crate::runtime::output::ending;
use crate::verify::engines::Engines as Check;
use crate::verify::engines::inputs::{self, FEWEST_SQUARES, MOST_SQUARES};
use crate::verify::hunt::{Hunt, Rule, Trial};
use crate::verify::statements::WithStatements;
use crate::verify::suite::{PositionFile, is_other_json};
use crate::verify::{Case, Judge};

const WANTED: &str = ".pf or .json position";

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
    #[arg(long, value_name = "N", default_value_t = 12, conflicts_with = "files", value_parser = value_parser!(u32).range(i64::from(FEWEST_SQUARES)..=i64::from(MOST_SQUARES)))]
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
        let check = Check::default().depth(self.depth.unwrap_or(Check::DEPTH))?.engines(self.engine.clone());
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
        if let Some(time) = self.hunt {
            let hunt = Hunt::new(self.random.seed);
            let hunt = if self.rule.is_empty() { hunt } else { hunt.rules(self.rule.clone()) };
            return self.run.finish(self.run.hunt(hunt, time, &self.written)?);
        }
        let claim = WithStatements::new(self.contest.engines()?);
        let shard = self.run.shard();
        let squares = (!self.standard).then_some(self.squares);
        let sweep = self.random.sweep(shard, move |rng| match squares {
            Some(squares) => inputs::random(squares, rng),
            None => inputs::random_standard(rng),
        });
        if !self.rule.is_empty() {
            let inputs = Finder::of(WANTED).find(&self.files, read_without_statements).at_least_one(shard)?;
            let repeat = Repeat::new("engines", "pf").with("--rule", Some(self.rule.iter().join(",")));
            let trial = Trial::thorough(self.rule.clone());
            return self.run.finish(self.run.check(&trial, inputs, &repeat, Some(&self.written))?);
        }
        let inputs = match sweep {
            Some(sweep) => sweep?.map(PositionFile::bare).into(),
            None => Finder::of(WANTED).find(&self.files, read).at_least_one(shard)?,
        };
        let repeat = self.contest.add_to(Repeat::new("engines", "pf"));
        self.run.finish(self.run.check(&claim, inputs, &repeat, Some(&self.written))?)
    }
}

fn rule() -> impl TypedValueParser<Value = Rule> {
    PossibleValuesParser::new(Rule::ALL.map(Rule::name)).try_map(|name| {
        Rule::ALL.into_iter().find(|rule| rule.name().eq_ignore_ascii_case(&name)).ok_or("no such rule")
    })
}

/// In a folder, the ending says which files are positions.
fn read(path: &Path, origin: Origin) -> Result<Vec<Case<PositionFile>>, Error> {
    let ending = ending(path);
    if origin == Origin::InFolder && ending != "pf" && ending != "json" {
        return Ok(Vec::new());
    }
    if origin == Origin::Named && !Instance::is_file_argument(path) {
        return Ok(vec![file_case(path, PositionFile::bare(options::position(path)?))]);
    }
    let source = Source::read(path)?;
    if origin == Origin::InFolder && ending == "json" && is_other_json(&source) {
        return Ok(Vec::new());
    }
    let file = PositionFile::read(&source)?;
    options::tell_notes(&file.input);
    Ok(vec![file_case(path, file)])
}

fn read_without_statements(path: &Path, origin: Origin) -> Result<Vec<Case<Instance>>, Error> {
    let bare = |file: PositionFile| {
        note_unchecked(file.statements());
        file.input
    };
    Ok(read(path, origin)?.into_iter().map(|case| case.map(bare)).collect())
}
