//! Rectangles of squares that are alike, so that a drawing grows with a board's detail and not with its area.

use itertools::Itertools;

use super::geometry::{Point, SQUARE};
use crate::game::{Area, Board, Square};

impl Area {
    /// The top-left and bottom-right corners in a drawing.
    pub(in crate::render) fn corners(self, board: &Board) -> (Point, Point) {
        let (low, high) = (Point::corner(board, self.low), Point::corner(board, self.high));
        (Point { x: low.x, y: high.y }, Point { x: high.x + SQUARE, y: low.y + SQUARE })
    }

    /// SVG path data for the outline, moved inwards by `inset`.
    pub(super) fn outline(self, board: &Board, inset: i64) -> String {
        let (start, end) = self.corners(board);
        format!("M{}H{}V{}H{}z", start.plus(inset, inset), end.x - inset, end.y - inset, start.x + inset)
    }
}

/// Covers the places that have a key with rectangles, each of one key.
///
/// The rows are read from the bottom up, and cut into runs of equal keys. A run extends the block just below it if that
/// has the same key and the same columns. Otherwise it starts a new block.
pub(crate) fn cover<K: Copy + Eq>(board: &Board, key: impl Fn(Square) -> Option<K>) -> Vec<(K, Area)> {
    let mut blocks: Vec<(K, Area)> = Vec::new();
    // For each column, the index of the latest block whose left side is there.
    let mut latest_in_column: Vec<Option<usize>> = vec![None; board.width() as usize];
    for row in 0..board.height() {
        let mut column = 0;
        for (length, key) in (0..board.width()).map(|column| key(Square::new(column, row))).dedup_with_count()
        {
            let low = Square::new(column, row);
            column += length as u32;
            let Some(key) = key else { continue };
            let high = Square::new(column - 1, row);
            let latest = &mut latest_in_column[low.column() as usize];
            match latest.map(|index| &mut blocks[index]) {
                Some((same, below))
                    if *same == key
                        && below.high.column() == high.column()
                        && below.high.row() + 1 == row =>
                {
                    below.high = high;
                }
                _ => {
                    *latest = Some(blocks.len());
                    blocks.push((key, Area { low, high }));
                }
            }
        }
    }
    blocks
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::game::Position;

    #[test]
    fn blocks_cover_each_piece_once() {
        let position: Position = "ooxx\noo-x\n....\nooxx\nooo.".parse().unwrap();
        let blocks = cover(position.board(), |square| position.piece(square));
        assert_eq!(blocks.len(), 6);
        for square in position.setup().places() {
            let over = blocks.iter().filter(|(_, block)| block.contains(square)).map(|entry| entry.0);
            assert_eq!(over.collect_vec(), Vec::from_iter(position.piece(square)), "{square}");
        }
    }
}
