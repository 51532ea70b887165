//! Patches: sets of squares that are exact near the king, and only a bounding rectangle further away.
//!
//! A patch says where a spare hole may lie. It is always sound to make one larger, which can only lower the
//! bound. Far squares seldom matter, so little is lost by the rectangle, and a patch has a fixed size on any
//! board.

use std::fmt;

use super::field::{Field, Place};
use super::window::{Offset, RADIUS, Window};
use crate::game::{Area, Square};

/// The squares of `near`, and those of `far` that lie outside the window.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct Patch {
    pub(super) near: Window,
    pub(super) far: Option<Area>,
}

impl Patch {
    pub(super) fn add_far(&mut self, area: Area) {
        self.far = Some(self.far.map_or(area, |far| far.hull(area)));
    }

    pub(super) fn add(&mut self, other: Self) {
        self.near |= other.near;
        other.far.into_iter().for_each(|area| self.add_far(area));
    }

    pub(super) fn includes(&self, other: &Self) -> bool {
        self.near.includes(other.near)
            && other.far.is_none_or(|area| self.far.is_some_and(|far| far.hull(area) == far))
    }

    /// Moves the window of this patch from `centre` by `step`. The result holds every square that this one
    /// does.
    pub(super) fn moved(self, field: &Field, centre: Place, step: Offset) -> Self {
        let mut moved = Self { near: self.near.seen_from(step), far: self.far };
        if let Some(far) = self.far {
            let newly_seen = Window::FULL - Window::FULL.seen_from(step);
            moved.near |= newly_seen & within(far, field.square(field.at(centre, step)));
        }
        // The squares that drop out of the window go into the rectangle.
        if let Some(corners) = (self.near - Window::FULL.seen_from(-step)).corners() {
            let centre = field.square(centre);
            let shifted = |from: u32, by: i8| from.saturating_add_signed(by.into());
            let [low, high] = corners
                .map(|to| Square::new(shifted(centre.column(), to.right), shifted(centre.row(), to.up)));
            moved.add_far(Area { low, high });
        }
        moved
    }
}

/// Writes the patch as a certificate does: the window, and then the bottom-left and top-right squares of the
/// rectangle, if there is one, each after a colon.
impl fmt::Display for Patch {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.near.fmt(f)?;
        self.far.map_or(Ok(()), |far| write!(f, ":{}:{}", far.low, far.high))
    }
}

/// Those squares of an area that lie in the window around `centre`.
fn within(area: Area, centre: Square) -> Window {
    let bit = |column: i64| (column - i64::from(centre.column()) + i64::from(RADIUS)).clamp(0, 16);
    let columns =
        ((1u32 << bit(i64::from(area.high.column()) + 1)) - (1 << bit(area.low.column().into()))) as u16;
    Window::from_rows(|up| match centre.row().checked_add_signed(up) {
        Some(row) if (area.low.row()..=area.high.row()).contains(&row) => columns,
        _ => 0,
    })
}
