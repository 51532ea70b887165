//! The geometry and the SVG elements that figures and pages share. A board's top-left corner is at the origin.

pub(super) mod arrows;
pub(super) mod blocks;
pub(super) mod board;
pub(super) mod geometry;
pub(super) mod marks;
pub(super) mod tags;
pub(super) mod tiles;
