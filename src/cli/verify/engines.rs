//! `pushfight verify engines`.

use std::path::{Path, PathBuf};
use std::time::Duration;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{ArgGroup, Args, value_parser};
use itertools::Itertools;

use super::evidence::{Repeat, Written};
use super::inputs::{Inputs, Random, file_case};
use super::run::Run;
use crate::cli::exit::Exit;
use crate::cli::options;
use crate::format::{Instance, Source};
use crate::runtime::Error;
use crate::runtime::output::ending;
use crate::verify::engines::Engines as Check;
use crate::verify::engines::inputs::{self, FEWEST_SQUARES, MOST_SQUARES};
use crate::verify::hunt::{Hunt, Rule, Trial};
use crate::verify::{Case, Judge};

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
    /// Compare games up to this many of the winner's turns; 0 compares only mates
    #[arg(long, value_name = "N", default_value_t = Check::DEPTH)]
    depth: u32,
    /// Set these engines against auto on every question [default: those that suit its size]
    #[arg(long, value_delimiter = ',', ignore_case = true, value_parser = super::engine(&["auto", "search", "classes", "sat", "ilp", "brute"]))]
    engine: Vec<Judge>,
    /// Look for this long for a board on which a bound or a shortcut is wrong, by mutating those where it is tight
    #[arg(long, value_name = "SECONDS", value_parser = options::seconds, allow_negative_numbers = true)]
    #[arg(conflicts_with_all = ["depth", "engine", "squares", "standard"])]
    hunt: Option<Duration>,
    /// Try only these bounds and shortcuts, each by itself: in a hunt, or on the positions given
    #[arg(long, value_delimiter = ',', ignore_case = true, value_parser = rule())]
    #[arg(conflicts_with_all = ["depth", "engine", "random"])]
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

impl Engines {
    pub(super) fn run(&self) -> Result<Exit, Error> {
        if let Some(time) = self.hunt {
            let hunt = Hunt::new(self.random.seed);
            let hunt = if self.rule.is_empty() { hunt } else { hunt.rules(self.rule.clone()) };
            return self.run.finish(self.run.hunt(hunt, time, &self.written));
        }
        let claim = Check::default().depth(self.depth)?.engines(self.engine.clone());
        let (shard, squares) = (self.run.shard(), (!self.standard).then_some(self.squares));
        let sweep = self.random.sweep(shard, move |rng| match squares {
            Some(squares) => inputs::random(squares, rng),
            None => inputs::random_standard(rng),
        });
        let inputs = match sweep {
            Some(sweep) => sweep?.into(),
            None => Inputs::read(self.files.iter().flat_map(|argument| read(argument)), shard)?,
        };
        if !self.rule.is_empty() {
            let repeat = Repeat::new("engines", "pf").with("--rule", Some(self.rule.iter().join(",")));
            let trial = Trial::thorough(self.rule.clone());
            return self.run.finish(self.run.check(&trial, inputs, &repeat, Some(&self.written))?);
        }
        let depth = Some(self.depth).filter(|&depth| depth != Check::DEPTH);
        let repeat = Repeat::new("engines", "pf").with("--depth", depth).with_engines(&self.engine);
        self.run.finish(self.run.check(&claim, inputs, &repeat, Some(&self.written))?)
    }
}

fn rule() -> impl TypedValueParser<Value = Rule> {
    PossibleValuesParser::new(Rule::ALL.map(Rule::name)).try_map(|name| {
        Rule::ALL.into_iter().find(|rule| rule.name().eq_ignore_ascii_case(&name)).ok_or("no such rule")
    })
}

fn read(path: &Path) -> Vec<Result<Case<Instance>, Error>> {
    if !path.is_dir() {
        return vec![options::position(path).map(|instance| file_case(path, instance))];
    }
    let mut found = Vec::new();
    match find_positions(path, &mut found) {
        Err(error) => vec![Err(error)],
        Ok(()) if found.is_empty() => {
            vec![Err(Error::Usage(format!("{} holds no .pf or .json position", path.display())))]
        }
        Ok(()) => found.iter().map(|file| Ok(file_case(file, options::position_file(file)?))).collect(),
    }
}

/// Lists a folder's positions by name, at any depth. Hidden entries and links to folders are left out.
fn find_positions(folder: &Path, found: &mut Vec<PathBuf>) -> Result<(), Error> {
    let entries: Result<Vec<_>, _> = std::fs::read_dir(folder).and_then(Iterator::collect);
    let entries = entries.map_err(Error::io("read", folder))?;
    let visible = entries.iter().filter(|entry| !entry.file_name().as_encoded_bytes().starts_with(b"."));
    for path in visible.map(|entry| entry.path()).sorted() {
        match ending(&path).as_str() {
            _ if path.is_dir() && path.is_symlink() => {}
            _ if path.is_dir() => find_positions(&path, found)?,
            "json" if is_other_json(&path) => {
                crate::cli::note(format_args!("{} is no position", path.display()))
            }
            "pf" | "json" => found.push(path),
            _ => {}
        }
    }
    Ok(())
}

/// Whether a file is sound JSON that does not try to be a position. A damaged position must stay an error.
fn is_other_json(file: &Path) -> bool {
    let value = Source::read(file).ok().and_then(|source| serde_json::from_str(source.text()).ok());
    value
        .is_some_and(|value: serde_json::Value| ["rows", "expect"].iter().all(|key| value.get(key).is_none()))
}
