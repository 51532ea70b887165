//! The shapes of a king's path. A shortest way over holes never runs beside itself, so no other is listed.

use std::sync::LazyLock;

use smallvec::SmallVec;

use super::window::{Offset, RADIUS, Window};
use crate::game::Direction;

/// The most steps in a path, and so the most holes that the search can follow.
pub(super) const LONGEST: i32 = RADIUS;

/// A shape's place in a list that has each path just before its extensions.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct PathId(u16);

pub(super) struct Path {
    /// Seen from the start, which is left out.
    pub(super) steps: SmallVec<[Offset; LONGEST as usize]>,
    pub(super) squares: Window,
    pub(super) end: Offset,
    /// The holes that the king leaves behind, seen from the end: the start and all steps but the last.
    pub(super) trail: Window,
    /// The next path that does not extend this one.
    after_extensions: PathId,
}

impl Path {
    pub(super) fn length(&self) -> i32 {
        self.steps.len() as i32
    }
}

static PATHS: LazyLock<Vec<Path>> = LazyLock::new(|| {
    let mut paths = Vec::new();
    extend(&[], &mut paths);
    paths
});

fn extend(steps: &[Offset], paths: &mut Vec<Path>) {
    let walked = || [Offset::CENTRE].into_iter().chain(steps.iter().copied());
    for direction in Direction::ALL {
        let end = steps.last().copied().unwrap_or_default() + Offset::step(direction);
        if walked().take(steps.len()).any(|earlier| (end + -earlier).length() <= 1) {
            continue;
        }
        let longer: SmallVec<_> = steps.iter().copied().chain([end]).collect();
        let index = paths.len();
        paths.push(Path {
            squares: longer.iter().copied().collect(),
            end,
            trail: walked().map(|step| step + -end).collect(),
            steps: longer.clone(),
            after_extensions: PathId(0),
        });
        if (longer.len() as i32) < LONGEST {
            extend(&longer, paths);
        }
        paths[index].after_extensions = PathId(paths.len() as u16);
    }
}

impl PathId {
    pub(super) fn get(self) -> &'static Path {
        &PATHS[usize::from(self.0)]
    }
}

/// Shows `visit` each path, and then its extensions if it answers true.
pub(super) fn walk(mut visit: impl FnMut(PathId, &Path) -> bool) {
    let (paths, mut id) = (&*PATHS, PathId(0));
    while let Some(path) = paths.get(usize::from(id.0)) {
        id = if visit(id, path) { PathId(id.0 + 1) } else { path.after_extensions };
    }
}
