//! The stated limits. Each is checked before the memory that it guards is allocated.

use crate::runtime::budget::DEFAULT_MEMORY_BYTES;
use crate::runtime::{Budget, Error, Halt, Stop};

/// Bytes in one input file.
pub(crate) const FILE_BYTES: u64 = 1 << 30;

/// Places in the bounding box of a board.
pub(crate) const SQUARES: u64 = 50_000_000;

/// The winner's turns in `solve`.
pub(crate) const DEPTH: u32 = 10_000;

/// Variables in one encoding.
pub(crate) const ENCODING_VARIABLES: u64 = 100_000_000;

/// Bytes of text in one point file.
pub(crate) const POINT_FILE_BYTES: usize = 64 << 20;

/// Distinct points in one set.
pub(crate) const POINTS: usize = 1_000_000;

/// Distinct points for which a shortest tree is sought.
pub(crate) const TREE_POINTS: usize = 64;

/// The size of a coordinate, after scaling.
pub(crate) const COORDINATE: u64 = 1_000_000_000_000_000;

/// Variables, clauses and literals in one formula, all counted together.
pub(crate) const FORMULA_SIZE: usize = 10_000_000;

/// The vertices of a graph.
pub(crate) const VERTICES: u32 = 1_000_000;

/// Checks the size of a board's bounding box, and returns it as width and height.
pub(crate) fn check_board(width: u64, height: u64) -> Result<(u32, u32), Error> {
    if width.max(1).saturating_mul(height.max(1)) > SQUARES {
        return Err(Error::Limit(format!(
            "the board would be {width} by {height} squares, and the limit is {SQUARES} squares"
        )));
    }
    Ok((width as u32, height as u32))
}

pub(crate) fn check_depth(depth: u32) -> Result<(), Error> {
    if depth > DEPTH {
        return Err(Error::Limit(format!("a depth of {depth} is above the limit of {DEPTH}")));
    }
    Ok(())
}

/// Checks an estimate of an encoding's variables.
pub(crate) fn check_encoding(variables: u64, most: u64) -> Result<(), Error> {
    if variables > most {
        let cause = format!("the encoding would have about {variables} variables, and the limit is {most}");
        return Err(Error::Limit(cause + "; ask about fewer moves or a smaller board"));
    }
    Ok(())
}

/// Checks that a solver has room for this many `parts` of an encoding, such as its variables.
pub(crate) fn reserve_encoding(
    count: u64,
    parts: &str,
    bytes_each: u64,
    budget: &Budget,
) -> Result<(), Halt> {
    let bytes = count.saturating_mul(bytes_each);
    let limit = match (count > ENCODING_VARIABLES, bytes > budget.memory_bytes()) {
        (true, _) => format!("and the limit is {ENCODING_VARIABLES}"),
        (_, true) => format!(
            "in {} MiB, and the limit is {} MiB",
            bytes.div_ceil(1 << 20),
            budget.memory_bytes() >> 20
        ),
        _ => return Ok(budget.reserve(bytes)?),
    };
    // Where only a lowered limit is in the way, that is the reason.
    let stop = if bytes > DEFAULT_MEMORY_BYTES { Stop::TooLarge } else { Stop::Memory };
    Err(Halt::TooLarge(stop, format!("{}: about {count} {parts}, {limit}", Stop::TooLarge)))
}
