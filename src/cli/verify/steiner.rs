//! `pushfight verify steiner`.

use std::collections::HashSet;
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use std::str::FromStr;

use clap::{ArgGroup, Args, value_parser};

use super::evidence::{Repeat, Written};
use super::finder::{Finder, Origin};
use super::inputs::{Checking, Sweeps, file_case};
use super::run::Run;
use crate::cli::exit::Exit;
use crate::cli::options::note_unchecked;
use crate::cli::reduce::{Scaling, noted};
use crate::format::points::{self, Length};
use crate::format::{Source, Stated};
use crate::reduce::steiner;
use crate::runtime::Error;
use crate::verify::Case;
use crate::verify::statements::WithStatements;
use crate::verify::steiner::{Size, Steiner as Check};
use crate::verify::suite::{Document, Kind, PointProblem};

/// Check that a point set's board takes the length of a shortest tree, and 3, in moves
#[derive(Debug, Args)]
#[command(group = ArgGroup::new("inputs").args(["files", "random", "all"]).required(true))]
#[command(group = ArgGroup::new("scaled").args(["scale", "round"]).multiple(true).conflicts_with_all(["random", "all"]))]
#[command(after_help = "\
Examples:
  pushfight verify steiner points.txt
  pushfight verify steiner --all --points 3 --grid 3")]
pub(in crate::cli) struct Steiner {
    /// Files of points (plain, CSV, OR-Library, STP or TSPLIB), folders of them, or - for standard input
    #[arg(value_name = "POINTS")]
    files: Vec<PathBuf>,
    #[command(flatten)]
    scaling: Scaling,
    /// Which of a file's problems to take, from 1, or `all`
    #[arg(long, value_name = "N", conflicts_with_all = ["random", "all"])]
    problem: Option<Problem>,
    #[command(flatten)]
    checking: Checking,
    /// The moves that a board should take beyond the tree's length [default: 3]
    #[arg(long, value_name = "N")]
    extra_moves: Option<u32>,
    #[command(flatten)]
    sweeps: Sweeps,
    /// The most points in a set
    #[arg(long, value_name = "N", default_value_t = 4, conflicts_with = "files", value_parser = value_parser!(u32).range(1..=64))]
    points: u32,
    /// The points lie on an N by N grid [default: 3 for --all, 5 for --random]
    #[arg(long, value_name = "N", conflicts_with = "files", value_parser = value_parser!(u32).range(1..=i64::from(Size::WIDEST_GRID)))]
    grid: Option<u32>,
    #[command(flatten)]
    written: Written,
    #[command(flatten)]
    run: Run,
}

#[derive(Clone, Copy, Debug)]
enum Problem {
    All,
    Number(NonZeroUsize),
}

impl FromStr for Problem {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        match text.eq_ignore_ascii_case("all") {
            true => Ok(Self::All),
            false => text.parse().map(Self::Number).map_err(|_| "expected a number from 1, or `all`"),
        }
    }
}

impl Steiner {
    pub(super) fn run(&self) -> Result<Exit, Error> {
        let size = Size::new(self.points, self.grid.unwrap_or(if self.sweeps.all { 3 } else { 5 }))?;
        let is_within_limits = |problem: &PointProblem| {
            self.scaling.check_size(&problem.input).and(steiner::check_solvable(&problem.input))
        };
        let files = Finder::of("point set")
            .find(&self.files, |file, origin| self.read(file, origin))
            .admitting(is_within_limits);
        let options = self.checking.options(files.cases.len())?;
        let shard = self.run.shard();
        let inputs = match self.sweeps.random.sweep(shard, move |rng| size.random(rng)) {
            Some(sweep) => sweep?.map(PointProblem::bare).into(),
            None if self.sweeps.all => size.all(shard)?.map(PointProblem::bare).into(),
            None => files.at_least_one(shard)?,
        };
        let claim =
            WithStatements::new(self.extra_moves.into_iter().fold(Check::new(options), Check::extra_moves));
        let repeat =
            self.checking.add_to(Repeat::new("steiner", "txt")).with("--extra-moves", self.extra_moves);
        self.run.finish(self.run.check(&claim, inputs, &repeat, Some(&self.written))?)
    }

    fn read(&self, file: &Path, origin: Origin) -> Result<Vec<Case<PointProblem>>, Error> {
        if origin == Origin::InFolder && Document::kind_of(file)? != Some(Kind::Points) {
            return Ok(Vec::new());
        }
        let source = Source::read(file)?;
        let (first, sets) = match self.problem {
            Some(Problem::Number(number)) => {
                (number.get(), vec![noted(points::read(&source, Some(number), self.scaling.scale())?)])
            }
            Some(Problem::All) => (1, noted(points::read_all(&source, self.scaling.scale())?)),
            None => {
                let hint = |_: &Error| {
                    if points::count(&source).is_ok_and(|count| count > 1) {
                        crate::cli::note("--problem all checks every problem of a file");
                    }
                };
                (1, vec![noted(points::read(&source, None, self.scaling.scale()).inspect_err(hint)?)])
            }
        };
        let problems = PointProblem::with_lengths(sets, first - 1, &source, self.scaling.scale())?;
        self.note_unchecked(&source, &problems)?;
        let case = |(number, set): (usize, PointProblem)| {
            let mut case = file_case(file, set);
            let mut options = Vec::new();
            if self.problem.is_some() {
                case.name += &format!(" problem {number}");
                options.extend(["--problem".into(), number.to_string()]);
            }
            options.extend(self.scaling.arguments());
            Case { arguments: case.arguments.map(|file| [file, options].concat()), ..case }
        };
        Ok((first..).zip(problems).map(case).collect())
    }

    /// Names the lengths of the problems that were not chosen, and all lengths if the points are rounded.
    fn note_unchecked(&self, source: &Source, problems: &[PointProblem]) -> Result<(), Error> {
        let rounds = self.scaling.scale() == self.scaling.scale().rounding();
        let bytes = |stated: &Stated<Length>| stated.span.as_ref().map(|span| span.bytes.clone());
        let checked: HashSet<_> =
            problems.iter().flat_map(|problem| &problem.statements.lengths).map(bytes).collect();
        let all = Length::stated_in(source, 1)?;
        note_unchecked(
            all.iter().filter(|stated| rounds || !checked.contains(&bytes(stated))).map(Stated::to_text),
        );
        Ok(())
    }
}
