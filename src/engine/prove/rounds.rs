//! Writes the stages that the search for a sliding king has closed.

use super::Transcript;
use crate::certificate::danger::Danger;
use crate::direct::slide::Refutation;
use crate::runtime::{Halt, Meter};

pub(super) fn write(
    danger: &Danger,
    refutation: &Refutation,
    moves: u32,
    transcript: &mut Transcript,
    meter: &mut Meter,
) -> Result<(), Halt> {
    for line in refutation.lines(danger.grid.board, moves) {
        meter.spend(8)?;
        transcript.line(line)?;
    }
    Ok(())
}
