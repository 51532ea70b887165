//! `pushfight gadget`.

pub(super) mod construction;

use super::exit::Exit;
use crate::runtime::Error;

#[derive(Debug, clap::Args)]
pub(super) struct Gadget;

impl Gadget {
    pub(super) fn run(&self) -> Result<Exit, Error> {
        Err(Error::Usage("gadget is not built yet".into()))
    }
}
