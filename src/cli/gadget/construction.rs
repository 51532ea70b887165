//! The options that choose the gadgets of the Q3SAT board.

use clap::Args;

use crate::game::MoveLimit;
use crate::reduce::q3sat::Gadgets;
use crate::runtime::Error;

#[derive(Debug, Args)]
pub(in crate::cli) struct Construction {
    /// Build the board for a game with this many moves a turn [default: 2]
    #[arg(long, value_name = "C", allow_negative_numbers = true)]
    moves: Option<MoveLimit>,
}

impl Construction {
    pub(in crate::cli) fn gadgets(&self) -> Result<Gadgets, Error> {
        Gadgets::for_moves(self.moves.unwrap_or(MoveLimit::STANDARD))
    }

    /// The flags that were given, each with its value, for a command that repeats a check.
    pub(in crate::cli) fn flags(&self) -> Vec<(&'static str, String)> {
        self.moves.iter().map(|moves| ("--moves", moves.to_string())).collect()
    }
}
