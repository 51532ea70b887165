//! `pushfight generate`.

use std::path::{Path, PathBuf};

use clap::{Args, Subcommand, value_parser};
use itertools::Itertools;
use rayon::prelude::*;

use super::exit::Exit;
use super::options::Limits;
use super::progress::Progress;
use crate::runtime::{Budget, Error, Shard, output};
use crate::verify::generate::Family;

/// Files made side by side before their names are printed, in order.
const FILES_AT_ONCE: usize = 256;

/// Write a family of positions with known answers, and print the files' names
#[derive(Debug, Args)]
#[command(after_help = "\
Example:
  pushfight generate steiner --count 3 --seed 1 -o family > list.txt")]
pub(super) struct Generate {
    #[command(subcommand)]
    kind: Kind,
}

#[derive(Debug, Subcommand)]
enum Kind {
    /// Boards of the Steiner reduction, with just enough moves or one too few
    #[command(after_help = "Example:\n  pushfight generate steiner --count 3 --points 4 --grid 6 -o family")]
    Steiner {
        /// The points in a set
        #[arg(long, value_name = "N", default_value_t = 5)]
        points: u32,
        /// The points lie on an N by N grid
        #[arg(long, value_name = "N", default_value_t = 10)]
        grid: u32,
        #[command(flatten)]
        files: Files,
    },
    /// Boards of the Q3SAT reduction, for true and false formulas
    #[command(
        after_help = "Example:\n  pushfight generate q3sat --count 2 --variables 2 --clauses 2 -o family"
    )]
    Q3sat {
        /// The variables of a formula
        #[arg(long, value_name = "N", default_value_t = 4)]
        variables: u32,
        /// The clauses of a formula
        #[arg(long, value_name = "N", default_value_t = 6)]
        clauses: u32,
        #[command(flatten)]
        files: Files,
    },
    /// Small, crowded fields of pawns that a king must cross
    #[command(after_help = "Example:\n  pushfight generate dense --count 3 --side 5 -o family")]
    Dense {
        /// The board has N by N squares
        #[arg(long, value_name = "N", default_value_t = 6)]
        side: u32,
        /// The empty squares
        #[arg(long, value_name = "N", default_value_t = 3)]
        holes: u32,
        #[command(flatten)]
        files: Files,
    },
    /// Wide fields of pawns that a king must cross with very few holes
    #[command(after_help = "Example:\n  pushfight generate sliding --count 3 --side 6 --holes 1 -o family")]
    Sliding {
        /// The board has N by N squares
        #[arg(long, value_name = "N", default_value_t = 12)]
        side: u32,
        /// The empty squares
        #[arg(long, value_name = "N", default_value_t = 2)]
        holes: u32,
        #[command(flatten)]
        files: Files,
    },
    /// Positions of the standard board, half of them with a mate
    #[command(after_help = "Example:\n  pushfight generate standard --count 3 --seed 1 -o family")]
    Standard {
        /// State each position's value within this depth; 0 states only the mate
        #[arg(long, value_name = "N", default_value_t = 2)]
        depth: u32,
        #[command(flatten)]
        files: Files,
    },
}

#[derive(Debug, Args)]
struct Files {
    /// How many positions the family has
    #[arg(long, value_name = "N", value_parser = value_parser!(u64).range(1..))]
    count: u64,
    /// The same seed gives the same files
    #[arg(long, value_name = "S", default_value_t = 0)]
    seed: u64,
    /// The folder to write them in
    #[arg(short, long, value_name = "FOLDER")]
    output: PathBuf,
    /// Write only every Nth position, from the Ith
    #[arg(long, value_name = "I/N")]
    shard: Option<Shard>,
    #[command(flatten)]
    limits: Limits,
}

impl Generate {
    pub(super) fn run(&self) -> Result<Exit, Error> {
        match &self.kind {
            Kind::Steiner { points, grid, files } => files.write("steiner", Family::steiner(*points, *grid)?),
            Kind::Q3sat { variables, clauses, files } => {
                files.write("q3sat", Family::q3sat(*variables, *clauses)?)
            }
            Kind::Dense { side, holes, files } => files.write("dense", Family::dense(*side, *holes)?),
            Kind::Sliding { side, holes, files } => files.write("sliding", Family::sliding(*side, *holes)?),
            Kind::Standard { depth, files } => files.write("standard", Family::standard(*depth)?),
        }
    }
}

impl Files {
    fn write(&self, name: &str, family: Family) -> Result<Exit, Error> {
        std::fs::create_dir_all(&self.output).map_err(Error::io("create", &self.output))?;
        let (shard, run) = (self.shard.unwrap_or_default(), self.limits.start());
        let (pool, each) = run.pool_for(shard.share_of(self.count))?;
        let progress = Progress::start(Some(shard.share_of(self.count)), &run);
        let mut exit = Exit::Answered;
        for numbers in &(1..=self.count).filter(|number| shard.holds(number - 1)).chunks(FILES_AT_ONCE) {
            let make = |number: u64| {
                let file = self.output.join(format!("{name}-{}-{number:06}.pf", self.seed));
                let is_written = self.write_one(family, number, &file, &self.limits.case(&each));
                progress.advance();
                (file, is_written)
            };
            let numbers = numbers.collect_vec();
            for (file, is_written) in pool.install(|| numbers.into_par_iter().map(make).collect::<Vec<_>>()) {
                if is_written? {
                    progress.aside(|| super::print(|out| writeln!(out, "{}", file.display())))?;
                } else if !run.is_interrupted() {
                    let cause = "its answer was not found in the time and memory given";
                    progress.aside(|| super::note(format_args!("{} was left out: {cause}", file.display())));
                    exit = Exit::Unknown;
                }
            }
            if run.is_interrupted() {
                return Ok(Exit::Unknown);
            }
        }
        Ok(exit)
    }

    fn write_one(&self, family: Family, number: u64, file: &Path, budget: &Budget) -> Result<bool, Error> {
        let Some(instance) = family.instance(self.seed, number, budget)? else { return Ok(false) };
        output::write_file(file, |out| write!(out, "{instance}")).map(|()| true)
    }
}
