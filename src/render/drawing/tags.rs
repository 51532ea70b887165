//! Places the names of regions.
//!
//! A name is written on a *tag* above or below the board, whichever is nearer to its region. A dashed *leader* joins
//! the two along a line of the grid, where it passes between the pieces. So nothing on the board is hidden. Tags that
//! would touch are stacked in rows, called *tiers*, and small regions take the tiers nearest to the board.

use std::collections::{BTreeMap, BTreeSet};

use itertools::Itertools;
use textwrap::core::display_width;

use super::board::margin;
use super::geometry::{Point, SQUARE, Scale, text_width};
use crate::format::Mark;
use crate::game::{Area, Board};
use crate::render::text;

/// The size of a name, in pixels.
const FONT: i64 = 14;
const SMALLEST_FONT: i64 = SQUARE / 3;
const LONGEST_NAME: usize = 24;

/// The names shrink until they fit in this many tiers on each side.
const FEW_TIERS: usize = 4;
/// A name that needs a further tier even in the smallest font is left out.
const MOST_TIERS: usize = 40;

/// Regions take these in turn. Each is dark enough for white text.
const COLOURS: [&str; 5] = ["7b2fa8", "00735c", "b3480a", "b01e68", "34499c"];

pub(crate) struct Region<'a> {
    pub(crate) area: Area,
    pub(crate) name: &'a str,
    /// Six hexadecimal digits.
    pub(crate) colour: &'static str,
    pub(crate) tag: Option<Tag>,
}

#[derive(Clone, Debug)]
pub(crate) struct Tag {
    pub(crate) top_left: Point,
    pub(crate) bottom_right: Point,
    /// From the region's outline to the tag.
    pub(crate) leader: [Point; 2],
    pub(crate) font: i64,
    pub(crate) text: String,
    tier: usize,
}

/// The regions among the marks, with a tag for each that has a name.
pub(crate) fn regions<'a>(board: &Board, marks: &'a [Mark], scale: Scale) -> Vec<Region<'a>> {
    let named = marks.iter().filter_map(|mark| match mark {
        Mark::Region { area, name } => Some((*area, name.as_str())),
        Mark::Segment { .. } => None,
    });
    let region = |((area, name), &colour)| Region { area, name, colour, tag: None };
    let mut regions = named.zip(COLOURS.iter().cycle()).map(region).collect_vec();
    let mut font = scale.units(FONT);
    loop {
        place(board, &mut regions, font, margin(board, scale));
        let is_crowded = regions.iter().flat_map(|region| &region.tag).any(|tag| tag.tier >= FEW_TIERS);
        font = font * 3 / 4;
        if !is_crowded || font < SMALLEST_FONT {
            return regions;
        }
    }
}

/// How far the tags reach above the board and below it.
pub(crate) fn room(board: &Board, regions: &[Region<'_>]) -> (i64, i64) {
    let bottom = i64::from(board.height()) * SQUARE;
    let tags = regions.iter().flat_map(|region| &region.tag);
    tags.fold((0, 0), |(above, below), tag| {
        (above.max(-tag.top_left.y), below.max(tag.bottom_right.y - bottom))
    })
}

/// The space for tags on one side of the board, above it or below it.
#[derive(Default)]
struct TagSpace {
    /// The x coordinates of the leaders that lead to this side.
    leaders: BTreeSet<i64>,
    /// For each tier, a map from the left end of each of its tags to the right end.
    tiers: Vec<BTreeMap<i64, i64>>,
}

impl TagSpace {
    /// Reserves room for a tag whose left end may be at any of `lefts`, and returns its tier and its left end. It takes
    /// the tier nearest to the board that has room, and in that tier the place that covers the fewest leaders.
    fn take(&mut self, lefts: [i64; 3], width: i64) -> Option<(usize, i64)> {
        self.tiers.resize_with(MOST_TIERS, BTreeMap::new);
        let (tier, left) = self.tiers.iter().enumerate().find_map(|(tier, taken)| {
            let is_free =
                |&left: &i64| taken.range(..left + width).next_back().is_none_or(|(_, &right)| right <= left);
            let covered = |&left: &i64| self.leaders.range(left..left + width).count();
            Some((tier, lefts.into_iter().filter(is_free).min_by_key(covered)?))
        })?;
        self.tiers[tier].insert(left, left + width);
        Some((tier, left))
    }
}

/// Where a region's leader starts, and whether it goes down. It takes a free grid line near the region's middle.
fn add_leader(board: &Board, area: Area, spaces: &mut [TagSpace; 2]) -> (Point, bool) {
    let (top_left, bottom_right) = area.corners(board);
    let goes_down = area.low.row() < board.height() - 1 - area.high.row();
    let leaders = &mut spaces[usize::from(goes_down)].leaders;
    let middle = top_left.x + i64::from(area.columns() / 2) * SQUARE;
    let near = [0, 1, -1, 2, -2].map(|lines| middle + lines * SQUARE).into_iter();
    // A leader on the region's side continues its outline.
    let mut lines = near.filter(|x| (top_left.x..=bottom_right.x).contains(x));
    let x = lines.find(|&x| leaders.insert(x)).unwrap_or(middle).clamp(top_left.x + 1, bottom_right.x - 1);
    (Point { x, y: if goes_down { bottom_right.y } else { top_left.y } }, goes_down)
}

/// Gives each region a tag in this size of font, if there is room. All leaders are chosen first, so that the tags can
/// avoid them.
fn place(board: &Board, regions: &mut [Region<'_>], font: i64, margin: i64) {
    let [across, down] = [board.width(), board.height()].map(|side| i64::from(side) * SQUARE);
    let height = font * 3 / 2;
    let gap = font / 3;
    let mut spaces = [TagSpace::default(), TagSpace::default()];
    let by_size = regions.iter_mut().sorted_by_key(|region| region.area.columns() * region.area.rows());
    let with_leaders =
        by_size.map(|region| (add_leader(board, region.area, &mut spaces), region)).collect_vec();
    for ((start, goes_down), region) in with_leaders {
        region.tag = text::wrap(region.name, LONGEST_NAME, 1).pop().and_then(|text| {
            let width = text_width(display_width(&text) + 1, font);
            // A tag may reach into the margins, and one that is wider still is centred.
            let leftmost = (-margin).min((across - width) / 2);
            let lefts = [width / 2, gap, width - gap]
                .map(|before| (start.x - before).min(across + margin - width).max(leftmost));
            let (tier, left) = spaces[usize::from(goes_down)].take(lefts, width + gap)?;
            let further = tier as i64 * (height + gap);
            let top = if goes_down { down + margin + further } else { -margin / 2 - further - height };
            let end = Point { y: if goes_down { top } else { top + height }, ..start };
            let top_left = Point { x: left, y: top };
            let bottom_right = top_left.plus(width, height);
            Some(Tag { top_left, bottom_right, leader: [start, end], font, text, tier })
        });
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::reduce::q3sat;

    #[test]
    fn tags_hide_neither_the_board_nor_each_other() {
        let formula = "a 1 0 e 2 0 a 3 0 1 -2 0 -1 2 3 0 1 0 2 0 3 0 -3 0".parse().unwrap();
        let built = q3sat::board(&formula).unwrap();
        let board = built.instance().position.board();
        let regions = regions(board, &built.instance().marks, Scale::of(board));
        let tags = regions.iter().map(|region| region.tag.as_ref().unwrap()).collect_vec();
        for (region, tag) in regions.iter().zip(&tags) {
            assert_eq!(tag.text, region.name);
            assert!(tag.bottom_right.y < 0 || tag.top_left.y > i64::from(board.height()) * SQUARE);
            assert!((tag.top_left.x..=tag.bottom_right.x).contains(&tag.leader[1].x));
        }
        let is_before = |a: &Tag, b: &Tag| a.bottom_right.x < b.top_left.x || a.bottom_right.y < b.top_left.y;
        for (place, a) in tags.iter().enumerate() {
            assert!(tags[..place].iter().all(|b| is_before(a, b) || is_before(b, a)), "{a:?}");
        }
    }
}
