//! `pushfight generate`.

mod files;
mod sizes;

use clap::{Args, Subcommand};
use pushfight::Error;
use pushfight::verify::generate::Family;

use self::files::Files;
use self::sizes::{Sizes, grades};
use super::exit::Exit;

/// Write a family of positions with known answers, and print the files' names
#[derive(Debug, Args)]
#[command(after_help = "\
A size may be a list such as 4,6,8 or a range such as 3..8. The family then has --count positions of each size.

Examples:
  pushfight generate steiner --count 3 --seed 1 -o family > list.txt
  pushfight generate steiner --count 2 --points 3..5 --grid 8 -o graded")]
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
        #[arg(long, value_name = "N", default_value = "5")]
        points: Sizes,
        /// The points lie on an N by N grid
        #[arg(long, value_name = "N", default_value = "10")]
        grid: Sizes,
        #[command(flatten)]
        files: Files,
    },
    /// Boards of the Q3SAT reduction, for true and false formulas
    #[command(
        after_help = "Example:\n  pushfight generate q3sat --count 2 --variables 2 --clauses 2 -o family"
    )]
    Q3sat {
        /// The variables of a formula
        #[arg(long, value_name = "N", default_value = "4")]
        variables: Sizes,
        /// The clauses of a formula
        #[arg(long, value_name = "N", default_value = "6")]
        clauses: Sizes,
        #[command(flatten)]
        files: Files,
    },
    /// Small, crowded fields of pawns that a king must cross
    #[command(after_help = "Example:\n  pushfight generate dense --count 3 --side 5 -o family")]
    Dense {
        /// The board has N by N squares
        #[arg(long, value_name = "N", default_value = "6")]
        side: Sizes,
        /// The empty squares
        #[arg(long, value_name = "N", default_value = "3")]
        holes: Sizes,
        #[command(flatten)]
        files: Files,
    },
    /// Wide fields of pawns that a king must cross with very few holes
    #[command(after_help = "Example:\n  pushfight generate sliding --count 3 --side 6 --holes 1 -o family")]
    Sliding {
        /// The board has N by N squares
        #[arg(long, value_name = "N", default_value = "12")]
        side: Sizes,
        /// The empty squares
        #[arg(long, value_name = "N", default_value = "2")]
        holes: Sizes,
        #[command(flatten)]
        files: Files,
    },
    /// Small games that White wins in exactly the depth, or that nobody wins within it
    #[command(after_help = "Example:\n  pushfight generate game --count 2 --columns 3..5 -o family")]
    Game {
        /// The columns of the board, whose first and last are open at the side
        #[arg(long, value_name = "N", default_value = "4")]
        columns: Sizes,
        /// The rows of the board
        #[arg(long, value_name = "N", default_value = "2")]
        rows: Sizes,
        /// Moves allowed in a turn
        #[arg(long, value_name = "K", default_value = "2")]
        moves: Sizes,
        /// White's turns
        #[arg(long, value_name = "N", default_value = "2")]
        depth: Sizes,
        #[command(flatten)]
        files: Files,
    },
    /// Positions of the standard board, half of them with a mate
    #[command(after_help = "Example:\n  pushfight generate standard --count 3 --seed 1 -o family")]
    Standard {
        /// State each position's value within this depth; 0 states only the mate
        #[arg(long, value_name = "N", default_value = "2")]
        depth: Sizes,
        #[command(flatten)]
        files: Files,
    },
}

impl Generate {
    pub(super) fn run(&self) -> Result<Exit, Error> {
        match &self.kind {
            Kind::Steiner { points, grid, files } => {
                let family = |[points, grid]: [u32; 2]| Family::steiner(points, grid);
                files.write("steiner", &grades([("points", points), ("grid", grid)], family)?)
            }
            Kind::Q3sat { variables, clauses, files } => {
                let family = |[variables, clauses]: [u32; 2]| Family::q3sat(variables, clauses);
                files.write("q3sat", &grades([("variables", variables), ("clauses", clauses)], family)?)
            }
            Kind::Dense { side, holes, files } => {
                let family = |[side, holes]: [u32; 2]| Family::dense(side, holes);
                files.write("dense", &grades([("side", side), ("holes", holes)], family)?)
            }
            Kind::Sliding { side, holes, files } => {
                let family = |[side, holes]: [u32; 2]| Family::sliding(side, holes);
                files.write("sliding", &grades([("side", side), ("holes", holes)], family)?)
            }
            Kind::Game { columns, rows, moves, depth, files } => {
                let flags = [("columns", columns), ("rows", rows), ("moves", moves), ("depth", depth)];
                let family =
                    |[columns, rows, moves, depth]: [u32; 4]| Family::game(columns, rows, moves, depth);
                files.write("game", &grades(flags, family)?)
            }
            Kind::Standard { depth, files } => {
                files.write("standard", &grades([("depth", depth)], |[depth]| Family::standard(depth))?)
            }
        }
    }
}
