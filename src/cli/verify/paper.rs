//! `pushfight verify paper`.

use crate::cli::exit::Exit;
use crate::runtime::Error;

#[derive(Debug, clap::Args)]
pub(in crate::cli) struct Paper;

impl Paper {
    pub(super) fn run(&self) -> Result<Exit, Error> {
        Err(Error::Usage("verify paper is not built yet".into()))
    }
}
