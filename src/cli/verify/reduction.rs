//! `pushfight verify reduction`.

use std::path::PathBuf;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{ArgGroup, Args};
use pushfight::Error;
use pushfight::verify::reduction::{Check, Goal, Oracle, Problem, Size, SourceProblem};
use pushfight::verify::{Plan, Program};

use super::inputs::{Judging, Sweeps};
use super::repeat::Repeat;
use super::run::{Run, Written};
use crate::cli::exit::Exit;

/// Check that the boards of your own reduction have the answers of their inputs
#[derive(Debug, Args)]
#[command(group = ArgGroup::new("source").args(["from", "oracle"]).required(true))]
#[command(group = ArgGroup::new("inputs").args(["files", "random", "all"]).required(true), after_help = "\
Example:
  pushfight verify reduction --from vertex-cover --to win --random 6 --vertices 4 \\
      --reduction 'python3 examples/vertex_cover.py' \\
      --back 'python3 examples/vertex_cover.py --back'")]
pub(in crate::cli) struct Reduction {
    /// Files of inputs, folders of them, or - for standard input
    #[arg(value_name = "FILE|FOLDER")]
    files: Vec<PathBuf>,
    /// The problem that the reduction starts from
    #[arg(long, value_name = "PROBLEM", ignore_case = true, value_parser = problem())]
    from: Option<Problem>,
    /// For any other problem: a program that reads an input, and prints yes or no
    #[arg(long, value_name = "COMMAND", conflicts_with_all = ["random", "all", "back"])]
    oracle: Option<Program>,
    /// What a yes must become: a mate within the board's `moves:`, or a win for White
    #[arg(long, value_name = "GOAL", ignore_case = true, value_parser = goal())]
    to: Goal,
    /// The program that reads an input and prints a position; exit code 77 skips the input
    #[arg(long, value_name = "COMMAND")]
    reduction: Program,
    /// A program that reads JSON with `input`, `position` and a winning `line`, and prints a solution
    #[arg(long, value_name = "COMMAND")]
    back: Option<Program>,
    #[command(flatten)]
    judging: Judging,
    #[command(flatten)]
    sweeps: Sweeps,
    /// The most variables in a formula [default: 2 for --all, 4 for --random]
    #[arg(long, value_name = "N", conflicts_with = "files")]
    variables: Option<u32>,
    /// The most clauses in a formula [default: 2 for --all, 6 for --random]
    #[arg(long, value_name = "N", conflicts_with = "files")]
    clauses: Option<u32>,
    /// The most points in a set [default: 3 for --all, 4 for --random]
    #[arg(long, value_name = "N", conflicts_with = "files")]
    points: Option<u32>,
    /// The points lie on an N by N grid [default: 3 for --all, 5 for --random]
    #[arg(long, value_name = "N", conflicts_with = "files")]
    grid: Option<u32>,
    /// The most vertices in a graph [default: 4 for --all, 6 for --random]
    #[arg(long, value_name = "N", conflicts_with = "files")]
    vertices: Option<u32>,
    #[command(flatten)]
    written: Written,
    #[command(flatten)]
    run: Run,
}

fn problem() -> impl TypedValueParser<Value = Problem> {
    PossibleValuesParser::new(["sat", "q3sat", "steiner", "vertex-cover", "hamiltonian-cycle"])
        .try_map(|name| name.parse::<Problem>())
}

fn goal() -> impl TypedValueParser<Value = Goal> {
    PossibleValuesParser::new(["mate", "win"])
        .map(|name| if name.eq_ignore_ascii_case("mate") { Goal::Mate } else { Goal::Win })
}

impl Reduction {
    pub(super) fn run(&self) -> Result<Exit, Error> {
        let oracle = self.oracle.clone().map(|program| Oracle::program(program).into());
        let source = self.from.map(SourceProblem::from).or(oracle).expect("clap requires one of the two");
        let check =
            Check::of_program(source, self.to, self.reduction.clone()).engines(self.judging.engine.clone());
        let check = self.back.iter().cloned().fold(check, Check::back);
        let check = self.judging.certificates.iter().try_fold(check, Check::certificates)?;
        let plan = Plan::reduction(check, self.sweeps.or_files(self.size(), &self.files))?;
        let repeat = Repeat::new("verify reduction")
            .with("--from", self.from)
            .with("--oracle", self.oracle.as_ref())
            .with("--to", Some(self.to))
            .with("--reduction", Some(&self.reduction))
            .with("--back", self.back.as_ref())
            .with_engines(&self.judging.engine);
        self.run.verify(plan, &repeat, Some(&self.written))
    }

    #[allow(clippy::field_reassign_with_default, reason = "the type may grow, so a user cannot write it out")]
    fn size(&self) -> Size {
        let mut size = Size::default();
        size.variables = self.variables;
        size.clauses = self.clauses;
        size.points = self.points;
        size.grid = self.grid;
        size.vertices = self.vertices;
        size
    }
}
