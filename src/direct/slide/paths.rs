//! The list of all the shapes that the king's path in one round can have.
//!
//! The king can be taken to go by a shortest path over the holes. Such a path never runs beside itself, since
//! it could then be cut short. So only paths that do not are listed.

use std::sync::LazyLock;

use super::window::{Offset, RADIUS, Window};
use crate::game::Direction;

/// The most steps in a path, and so the most holes in a stock.
pub(super) const LONGEST: i32 = RADIUS;

#[derive(Debug)]
pub(super) struct Path {
    /// Its index in the list of all paths, which has the shorter ones first.
    pub(super) index: usize,
    /// The squares that the king steps on, in order, as offsets from its start.
    pub(super) steps: Vec<Offset>,
    /// The same squares as a set.
    pub(super) squares: Window,
    pub(super) end: Offset,
    /// The holes that the king leaves behind, seen from the end: the start and all steps but the last.
    pub(super) trail: Window,
}

impl Path {
    pub(super) fn length(&self) -> i32 {
        self.steps.len() as i32
    }
}

static PATHS: LazyLock<Vec<Path>> = LazyLock::new(|| {
    let mut paths = Vec::new();
    let mut walks = vec![vec![Offset::CENTRE]];
    for _ in 0..LONGEST {
        for (walk, direction) in itertools::iproduct!(&std::mem::take(&mut walks), Direction::ALL) {
            let (earlier, last) = walk.split_at(walk.len() - 1);
            let end = last[0] + Offset::step(direction);
            if earlier.iter().all(|&square| (end + -square).length() > 1) {
                let steps = [&walk[1..], &[end]].concat();
                let squares = steps.iter().copied().collect();
                let trail = walk.iter().map(|&x| x + -end).collect();
                paths.push(Path { index: paths.len(), steps, squares, end, trail });
                walks.push([walk, &[end][..]].concat());
            }
        }
    }
    paths
});

/// The paths of at most so many steps.
pub(super) fn up_to(steps: i32) -> &'static [Path] {
    &PATHS[..PATHS.partition_point(|path| path.length() <= steps)]
}
