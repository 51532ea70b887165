//! `pushfight encode`.

use std::path::PathBuf;

use clap::{Args, Subcommand, ValueEnum};

use super::exit::Exit;
use super::options::{Limits, POSITION_HELP};
use crate::export::{Export, MateFormat};
use crate::format::Instance;
use crate::game::MoveLimit;
use crate::runtime::Error;
use crate::runtime::output::ending;

/// Write a question for an outside solver
#[derive(Debug, Subcommand)]
#[command(after_help = "\
Example:
  pushfight encode mate .OX.....oxY....Oox.....OX. --format cnf -o mate.cnf")]
pub(super) enum Encode {
    /// "The mover mates within K moves", as CNF or as an integer program
    #[command(after_help = "\
Example:
  pushfight encode mate .OX.....oxY....Oox.....OX. --moves 3 --format lp -o mate.lp")]
    Mate {
        /// The file format [default: by the ending of the output's name, or cnf]
        #[arg(long, value_enum, ignore_case = true)]
        format: Option<Format>,
        #[command(flatten)]
        common: Common,
    },
    /// "The mover wins within N turns", as a quantified formula
    #[command(after_help = "\
Example:
  pushfight encode solve .OX.....oxY....Oox.....OX. --depth 2 --format qdimacs -o win.qdimacs")]
    Solve {
        /// The mover's turns
        #[arg(long, value_name = "N", allow_negative_numbers = true)]
        depth: u32,
        /// The file format
        #[arg(long, value_enum, default_value_t, ignore_case = true)]
        format: GameFormat,
        #[command(flatten)]
        common: Common,
    },
}

#[derive(Debug, Args)]
pub(super) struct Common {
    #[arg(help = POSITION_HELP)]
    position: String,
    /// Moves allowed in a turn [default: the file's, or 2]
    #[arg(long, value_name = "K", allow_negative_numbers = true)]
    moves: Option<MoveLimit>,
    /// Write to this file [default: standard output]
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    #[command(flatten)]
    limits: Limits,
}

#[derive(Clone, Copy, Debug, ValueEnum)]
pub(super) enum Format {
    Cnf,
    Lp,
    Mps,
}

#[derive(Clone, Copy, Debug, Default, ValueEnum)]
pub(super) enum GameFormat {
    #[default]
    Qdimacs,
}

impl Encode {
    pub(super) fn run(&self) -> Result<Exit, Error> {
        let (Self::Mate { common, .. } | Self::Solve { common, .. }) = self;
        let (instance, file) = (Instance::from_argument(&common.position)?, common.output.as_deref());
        let moves = common.moves.unwrap_or(instance.move_limit());
        let export = match *self {
            Self::Solve { depth, format: GameFormat::Qdimacs, .. } => {
                Export::win(&instance.position, moves, depth)?
            }
            Self::Mate { format, .. } => {
                let format = match format.or_else(|| Format::from_str(&ending(file?), true).ok()) {
                    Some(Format::Cnf) | None => MateFormat::Cnf,
                    Some(Format::Lp) => MateFormat::Lp,
                    Some(Format::Mps) => MateFormat::Mps,
                };
                Export::mate(&instance.position, moves, format)?
            }
        };
        let budget = common.limits.case(&common.limits.start());
        super::save(file, |out| export.write(out, &budget)).map(|()| Exit::Answered)
    }
}
