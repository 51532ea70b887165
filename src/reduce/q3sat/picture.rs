//! Pictures of gadgets, which stretch and are stamped on a board.

use crate::format::Mark;
use crate::game::{Area, Direction, Setup, Square, Tile};

/// Rows in the letters of the position format, top first, and these:
///
/// - `~` is n white pawns, where n is the stretch;
/// - a row that ends in `*` stands n times;
/// - a line of only `#`, `^` and `v` is a border, in which an arrow opens that edge of the square next to it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Picture {
    lines: Vec<String>,
}

impl Area {
    pub(super) fn named(self, name: impl Into<String>) -> Mark {
        Mark::Region { area: self, name: name.into() }
    }
}

impl Picture {
    /// A picture from its lines, which may be indented.
    pub(super) fn new(text: &str) -> Self {
        Self { lines: text.split_whitespace().map(str::to_owned).collect() }
    }

    /// Replaces one letter, by its line from the top and its place in the line, both from 0.
    #[cfg(test)]
    pub(crate) fn redraw(&mut self, line: usize, place: usize, letter: char) {
        self.lines[line].replace_range(place..=place, letter.encode_utf8(&mut [0; 4]));
    }

    fn rows(&self) -> impl DoubleEndedIterator<Item = &str> {
        self.lines
            .iter()
            .map(String::as_str)
            .filter(|line| !line.chars().all(|letter| "#^v".contains(letter)))
    }

    pub(crate) fn width(&self, stretch: u32) -> u32 {
        let row = self.rows().next().unwrap_or_default().trim_end_matches('*');
        row.chars().map(|letter| if letter == '~' { stretch } else { 1 }).sum()
    }

    pub(crate) fn height(&self, stretch: u32) -> u32 {
        self.rows().map(|row| if row.ends_with('*') { stretch } else { 1 }).sum()
    }

    /// Draws the picture with its bottom-left square at `low`, and returns the area that it covers.
    pub(crate) fn stamp(&self, setup: &mut Setup, low: Square, stretch: u32) -> Area {
        let high = Square::new(low.column() + self.width(stretch) - 1, low.row() + self.height(stretch) - 1);
        let rows = self.rows().rev().flat_map(|row| match row.strip_suffix('*') {
            Some(repeated) => std::iter::repeat_n(repeated, stretch as usize),
            None => std::iter::repeat_n(row, 1),
        });
        let pawns = "o".repeat(stretch as usize);
        for (row, letters) in (low.row()..).zip(rows) {
            for (column, letter) in (low.column()..).zip(letters.replace('~', &pawns).chars()) {
                setup.set(Square::new(column, row), Tile::from_letter(letter).unwrap_or(Tile::Off));
            }
        }
        for (column, letter) in self.lines.iter().flat_map(|line| (low.column()..).zip(line.chars())) {
            match letter {
                '^' => setup.open(Square::new(column, high.row()), Direction::Up),
                'v' => setup.open(Square::new(column, low.row()), Direction::Down),
                _ => {}
            }
        }
        Area { low, high }
    }
}
