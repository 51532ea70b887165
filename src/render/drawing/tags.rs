//! Where the names of regions go.
//!
//! A name is written on a tag that touches its region's outline, from inside or from outside. A tag hides the
//! squares under it, so it goes where it hides least: off the board, or over the pawns that fill a reduction's
//! board. Small regions have the fewest places to choose from, and choose first.

use itertools::Itertools;
use rustc_hash::FxHashSet;
use textwrap::core::display_width;

use super::geometry::{SQUARE, Scale, text_columns, text_width};
use crate::game::{Area, Board, Colour, Direction, Edge, Piece, Position, Square, Tile};
use crate::render::text;

const SMALLEST_FONT: i64 = SQUARE / 2;
const MOST_LINES: usize = 3;

/// Places tried along each side of a region.
const TRIES: u32 = 24;

#[derive(Clone, Debug)]
pub(super) struct Tag {
    pub(super) block: Area,
    pub(super) font: i64,
    pub(super) lines: Vec<String>,
}

/// What speaks against a place for a tag, in squares, with the worst first.
#[derive(Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Cost {
    other_tags: usize,
    details: usize,
    other_regions: usize,
    in_own_region: usize,
}

pub(super) fn leading(font: i64) -> i64 {
    font * 6 / 5
}

/// A tag for each region that has a name.
pub(super) fn place(position: &Position, regions: &[(Area, &str)]) -> Vec<Option<Tag>> {
    let board = position.board();
    let (mut tags, mut taken) = (vec![None; regions.len()], FxHashSet::default());
    let by_size = regions.iter().enumerate().sorted_by_key(|(_, (block, _))| block.columns() * block.rows());
    for (index, &(region, name)) in by_size {
        let (font, lines) = typeset(board, region, name);
        let Some(longest) = lines.iter().map(|line| display_width(line)).max() else { continue };
        let squares = |length: i64| (length as u64).div_ceil(SQUARE as u64) as u32;
        let columns = squares(text_width(longest, font)).clamp(1, board.width());
        let rows = squares(lines.len() as i64 * leading(font)).min(board.height());
        let near =
            regions.iter().map(|other| other.0).filter(|&other| competes(other, region, columns + rows));
        let near = near.collect_vec();
        let best = candidates(board, region, columns, rows).min_by_key(|block| {
            let count = |test: &dyn Fn(Square) -> bool| block.squares().filter(|&at| test(at)).count();
            Cost {
                other_tags: count(&|at| taken.contains(&at)),
                details: count(&|at| is_detail(position, at)),
                other_regions: count(&|at| near.iter().any(|other| other.contains(at))),
                in_own_region: count(&|at| region.contains(at)),
            }
        });
        taken.extend(best.into_iter().flat_map(Area::squares));
        tags[index] = best.map(|block| Tag { block, font, lines });
    }
    tags
}

/// Whether a place has anything but a white pawn on it, or an open edge.
fn is_detail(position: &Position, at: Square) -> bool {
    ![Tile::Off, Tile::Piece(Piece::pawn(Colour::White))].contains(&position.tile(at))
        || Direction::ALL.into_iter().any(|side| position.board().edge(at, side) == Some(Edge::Open))
}

/// Whether a tag within `reach` of `region` could be taken for `other`'s, which is near but not around it.
fn competes(other: Area, region: Area, reach: u32) -> bool {
    let is_near = |axis: fn(Square) -> u32| {
        axis(other.low) <= axis(region.high) + reach && axis(region.low) <= axis(other.high) + reach
    };
    is_near(Square::column)
        && is_near(Square::row)
        && !(other.contains(region.low) && other.contains(region.high))
}

/// The font size and lines of a name: as wide as the region, unless one word needs more.
fn typeset(board: &Board, region: Area, name: &str) -> (i64, Vec<String>) {
    let width = i64::from(region.columns()) * SQUARE;
    let word = name.split_whitespace().map(display_width).max().unwrap_or(0).clamp(1, 24);
    let fitting = width * SQUARE / text_width(word, SQUARE);
    let font = Scale::of(board).units(16).min(fitting).max(SMALLEST_FONT);
    let columns =
        text_columns(width, font).max(word).min(text_columns(i64::from(board.width()) * SQUARE, font));
    (font, text::wrap(name, columns, MOST_LINES))
}

/// Blocks of a size that fits the board, along the outline of a region.
fn candidates(board: &Board, region: Area, columns: u32, rows: u32) -> impl Iterator<Item = Area> {
    let (left, right) = (region.low.column(), region.high.column() + 1);
    let (bottom, top) = (region.low.row(), region.high.row() + 1);
    let along = |room: u32| (0..=room).step_by((room / TRIES + 1) as usize);
    let xs = along(region.columns().saturating_sub(columns)).map(move |offset| left + offset);
    let ys = along(region.rows().saturating_sub(rows)).map(move |offset| top.saturating_sub(rows + offset));
    let level = [top, top.saturating_sub(rows), bottom.saturating_sub(rows), bottom].into_iter();
    let upright = [left.saturating_sub(columns), right, left, right.saturating_sub(columns)].into_iter();
    let corners = level.cartesian_product(xs).map(|(y, x)| (x, y)).chain(upright.cartesian_product(ys));
    corners.map(move |(x, y)| {
        let (x, y) = (x.min(board.width() - columns), y.min(board.height() - rows));
        Area { low: Square::new(x, y), high: Square::new(x + columns - 1, y + rows - 1) }
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::render::samples;

    #[test]
    fn tags_of_adjacent_and_nested_regions_hide_neither_holes_nor_each_other() {
        let position: Position =
            samples::crowd(12, &[".........", "o.oo.oo.o", "o.oo.oo.o", "", ""]).parse().unwrap();
        let region = |low: &str, high: &str, name| {
            (Area { low: low.parse().unwrap(), high: high.parse().unwrap() }, name)
        };
        let regions = [
            region("a3", "i5", "all the clauses"),
            region("a3", "c5", "clause 1"),
            region("d3", "f5", "clause 2"),
            region("g3", "i5", "clause 3"),
        ];
        let tags = place(&position, &regions).into_iter().flatten().collect_vec();
        assert_eq!(tags.iter().map(|tag| tag.lines.join(" ")).collect_vec(), regions.map(|region| region.1));
        let hidden = tags.iter().flat_map(|tag| tag.block.squares()).collect_vec();
        assert!(hidden.iter().all_unique() && hidden.iter().all(|&at| position.piece(at).is_some()));
    }
}
