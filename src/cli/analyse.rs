//! `pushfight analyse`.

use super::exit::Exit;
use crate::runtime::Error;

#[derive(Debug, clap::Args)]
pub(super) struct Analyse;

impl Analyse {
    pub(super) fn run(&self) -> Result<Exit, Error> {
        Err(Error::Usage("analyse is not built yet".into()))
    }
}
