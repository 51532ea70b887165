//! Where a turn stands between two decisions of the search.

use super::floor::{HoleSet, Place};
use super::paths::PathId;
use super::window::{Offset, Window};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Stage {
    pub(super) king: Place,
    /// The holes that have been fetched.
    pub(super) pool: HoleSet,
    pub(super) stance: Stance,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Stance {
    Start,
    /// The king has just taken a path. In a retreat, the whole path was on its trail.
    After {
        path: PathId,
        retreat: bool,
    },
    /// A link has got as far as a square where a branch joins it, with some spare holes still unused. One that is
    /// `passing` follows a retreat.
    Linking {
        end: Offset,
        spares: u8,
        passing: bool,
    },
}

impl Stage {
    /// The holes that the last path left, unless a link has already set out from them.
    pub(super) fn trail(self) -> Window {
        if let Stance::After { path, .. } = self.stance { path.get().trail } else { Window::EMPTY }
    }

    /// The holes that may stand on squares emptied earlier, for this round to reuse.
    pub(super) fn spares(self) -> i32 {
        match self.stance {
            Stance::Start => 0,
            Stance::After { path, .. } => self.pool.count() - path.get().length(),
            Stance::Linking { spares, .. } => spares.into(),
        }
    }

    /// The most squares that will be reused of those emptied in the latest round. Of two ways to a stage, the
    /// longer is of use only if it is longer by less than this.
    pub(super) fn reusable(self) -> i32 {
        match self.stance {
            Stance::Linking { spares, .. } => self.pool.count() - 1 + i32::from(spares),
            _ => self.spares(),
        }
    }
}
