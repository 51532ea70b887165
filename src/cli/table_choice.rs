//! The table that a command uses: that of `--table`, or else the one that `PUSHFIGHT_TABLE` names.

use std::path::Path;

use pushfight::Error;
use pushfight::game::{MoveLimit, Position};
use pushfight::table::Table;

const VARIABLE: &str = "PUSHFIGHT_TABLE";

#[derive(Clone, Debug, Default)]
pub(super) enum TableChoice {
    #[default]
    None,
    /// A position that it does not cover is an error.
    Given(Table),
    /// It is used only where it suits the position.
    FromEnvironment(Table),
}

impl TableChoice {
    pub(super) fn open(flag: Option<&Path>) -> Result<Self, Error> {
        match (flag, std::env::var_os(VARIABLE).filter(|name| !name.is_empty())) {
            (Some(file), _) => Table::open(file).map(Self::Given),
            (None, Some(file)) => Table::open(file).map(Self::FromEnvironment).inspect_err(|_| {
                super::note(format_args!("{VARIABLE} names the table below; unset it to do without"))
            }),
            (None, None) => Ok(Self::None),
        }
    }

    pub(super) fn for_game(&self, position: &Position, moves: MoveLimit) -> Option<Table> {
        match self {
            Self::Given(table) => Some(table.clone()),
            Self::FromEnvironment(table) => table.covers(position, moves).is_ok().then(|| table.clone()),
            Self::None => None,
        }
    }
}
