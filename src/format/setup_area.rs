//! The `area:` lines of a position file, which say where each side places its pieces before the game.

use std::fmt;

use itertools::Itertools;

use super::Source;
use crate::game::{Area, Board, Colour, Square};
use crate::runtime::InputError;

/// A rectangle that is part of one side's area. It displays as the value of an `area:` line.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct SetupArea {
    pub(crate) colour: Colour,
    pub(crate) area: Area,
}

impl SetupArea {
    /// From a value such as `white a1 to c4, d3`, which is a slice of the source.
    pub(super) fn read(source: &Source, value: &str, board: &Board) -> Result<Vec<Self>, InputError> {
        let expected = |part| source.error_at(part, "expected an area such as `white a1 to d4`");
        let (colour, rectangles) =
            value.trim().split_once(char::is_whitespace).ok_or_else(|| expected(value))?;
        let colour: Colour = source.parse(colour)?;
        let rectangle = |text| {
            let words = str::split(text, [' ', '\t', '-', '–'])
                .filter(|word| !word.is_empty() && !word.eq_ignore_ascii_case("to"));
            let corners: Vec<Square> = words.map(|word| source.parse(word)).try_collect()?;
            let area = Area::around(corners.iter().copied())
                .filter(|_| corners.len() <= 2)
                .ok_or_else(|| expected(text))?;
            if area.high.column() >= board.width() || area.high.row() >= board.height() {
                return Err(source.error_at(text, "this reaches beyond the board"));
            }
            match area.squares().any(|square| board.contains(square)) {
                true => Ok(Self { colour, area }),
                false => Err(source.error_at(text, "this holds no square of the board")),
            }
        };
        rectangles.split(',').map(str::trim).map(rectangle).collect()
    }
}

impl fmt::Display for SetupArea {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} {} to {}", self.colour.to_string().to_lowercase(), self.area.low, self.area.high)
    }
}
