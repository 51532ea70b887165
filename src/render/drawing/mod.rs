//! The SVG elements that figures and pages share. A board's top-left corner is at the origin.

pub(super) mod arrows;
mod blocks;
pub(super) mod board;
pub(super) mod geometry;
pub(super) mod marks;
mod tags;
pub(super) mod tiles;
