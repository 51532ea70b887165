//! Short paths over holes, as sets of squares.

use crate::direct::bits::{Stride, Word};

/// The most steps in a path that is looked for.
const LONGEST: usize = 12;

/// A shortest path from a square of `from`, over `holes`, to a square of `to`, with both its ends. A path of
/// more than [`LONGEST`] steps is not found, which only costs the callers a shortcut.
#[inline]
pub(super) fn path<W: Word>(stride: Stride, from: W, to: W, holes: W) -> Option<W> {
    let mut reached = [from; LONGEST + 1];
    let mut steps = 0;
    while !reached[steps].meets(&to) {
        let further = reached[steps] | reached[steps].around(stride) & holes;
        if further == reached[steps] || steps == LONGEST {
            return None;
        }
        steps += 1;
        reached[steps] = further;
    }
    // Walk back from the goal, each time to a square that was reached one step sooner.
    let mut at = (reached[steps] & to).lowest();
    Some(reached[..steps].iter().rev().fold(at, |path, &nearer| {
        at = (at.around(stride) & nearer).lowest();
        path | at
    }))
}
