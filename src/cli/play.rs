//! `pushfight play`.

use super::exit::Exit;
use crate::runtime::Error;

#[derive(Debug, clap::Args)]
pub(super) struct Play;

impl Play {
    pub(super) fn run(&self) -> Result<Exit, Error> {
        Err(Error::Usage("play is not built yet".into()))
    }
}
