//! `pushfight generate`.

use super::exit::Exit;
use crate::runtime::Error;

#[derive(Debug, clap::Args)]
pub(super) struct Generate;

impl Generate {
    pub(super) fn run(&self) -> Result<Exit, Error> {
        Err(Error::Usage("generate is not built yet".into()))
    }
}
