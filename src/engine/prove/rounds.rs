//! Writes the stages that the search for a sliding king has closed.

use itertools::Itertools;

use super::Transcript;
use crate::certificate::danger::Danger;
use crate::certificate::rounds::floor::Floor;
use crate::certificate::rounds::stage::Stage;
use crate::direct::slide::Refutation;
use crate::runtime::{Halt, Meter};

pub(super) fn write(
    danger: &Danger,
    refutation: &Refutation,
    moves: u32,
    transcript: &mut Transcript,
    meter: &mut Meter,
) -> Result<(), Halt> {
    let floor = Floor::new(danger, &refutation.holes);
    let squares =
        [&refutation.king].into_iter().chain(&refutation.holes).map(|&cell| floor.board.square(cell));
    transcript.line(format_args!("rounds {}", squares.format(" ")))?;
    for stage in refutation.stages.iter().filter(|stage| stage.moves <= moves as i32) {
        meter.spend(8)?;
        let Stage { moves, king, pool, trail, spares, cut_off } = stage;
        let spares = spares.iter().format_with("", |patch, write| write(&format_args!(" {patch}")));
        transcript.line(format_args!(
            "stage {} {} {moves} {trail} {cut_off}{spares}",
            floor.square(*king),
            pool.0
        ))?;
    }
    Ok(())
}
