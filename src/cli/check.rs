//! `pushfight check`.

use super::exit::Exit;
use crate::runtime::Error;

#[derive(Debug, clap::Args)]
pub(super) struct Check;

impl Check {
    pub(super) fn run(&self) -> Result<Exit, Error> {
        Err(Error::Usage("check is not built yet".into()))
    }
}
