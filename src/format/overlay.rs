//! What a picture draws over a board. Marks live in comments, so other readers of the format skip them.

use std::fmt;

use crate::game::{Area, Board, Square};

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Mark {
    /// `@region a5 h9 exists x`: a named rectangle, by its bottom-left and top-right squares.
    Region { area: Area, name: String },
    /// `@segment b4 b9`: a piece of a Steiner tree, between the centres of two squares.
    Segment { from: Square, to: Square },
}

impl Mark {
    /// The mark that a comment spells, if it spells one.
    pub(crate) fn from_comment(comment: &str) -> Option<Self> {
        let mut words = comment.strip_prefix('@')?.split_whitespace();
        let keyword = words.next()?.to_ascii_lowercase();
        let (a, b): (Square, Square) = (words.next()?.parse().ok()?, words.next()?.parse().ok()?);
        let name = words.collect::<Vec<_>>().join(" ");
        match keyword.as_str() {
            "region" if a.column() <= b.column() && a.row() <= b.row() => {
                Some(Self::Region { area: Area { low: a, high: b }, name })
            }
            "segment" if name.is_empty() => Some(Self::Segment { from: a, to: b }),
            _ => None,
        }
    }

    /// Whether the mark lies within the board's bounding box.
    pub(crate) fn fits(&self, board: &Board) -> bool {
        let (Self::Region { area: Area { low: a, high: b }, .. } | Self::Segment { from: a, to: b }) = self;
        [a, b].iter().all(|square| square.column() < board.width() && square.row() < board.height())
    }
}

impl fmt::Display for Mark {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Region { area, name } => write!(f, "@region {} {} {name}", area.low, area.high),
            Self::Segment { from, to } => write!(f, "@segment {from} {to}"),
        }
    }
}
