//! `pushfight table`.

use super::exit::Exit;
use crate::runtime::Error;

#[derive(Debug, clap::Args)]
pub(super) struct Table;

impl Table {
    pub(super) fn run(&self) -> Result<Exit, Error> {
        Err(Error::Usage("table is not built yet".into()))
    }
}
