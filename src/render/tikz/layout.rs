//! The size of a figure on paper, and places and lengths as TikZ writes them.
//!
//! One unit is one square, with the origin at the board's bottom left, so that an author can add to a figure.

use itertools::Itertools;

use crate::game::Board;
use crate::render::drawing::board;
use crate::render::drawing::geometry::{Point, SQUARE};

// Lengths in TeX's points.
const LARGEST_SQUARE: f64 = 20.0;
const WIDEST_FIGURE: f64 = 340.0;
const TALLEST_FIGURE: f64 = 460.0;
/// The document's font is taken to have this size, and a label's letters this width.
const DOCUMENT_FONT: f64 = 10.0;
const LABEL_LETTER: f64 = 4.2;

const NARROWEST_LABEL: usize = 24;

/// TeX cannot calculate with numbers above 16,383, so on a longer board one unit is several squares.
const MOST_UNITS: u32 = 10_000;

pub(super) struct Layout {
    /// The length of one of the drawing's units, in TeX's points.
    scale: f64,
    squares_per_unit: u32,
    /// The board's width, in the drawing's units. The height and a rail's thickness are in the same units.
    width: i64,
    height: i64,
    rail: i64,
}

impl Layout {
    pub(super) fn of(board: &Board) -> Self {
        let [width, height] = [board.width(), board.height()].map(|side| i64::from(side) * SQUARE);
        let fitting = |paper: f64, side: i64| paper / (side + 2 * board::margin(board)) as f64;
        let scale = fitting(WIDEST_FIGURE, width).min(fitting(TALLEST_FIGURE, height));
        let squares_per_unit = board.width().max(board.height()).div_ceil(MOST_UNITS);
        let scale = scale.min(LARGEST_SQUARE / SQUARE as f64);
        Self { scale, squares_per_unit, width, height, rail: board::rail(board) }
    }

    /// The picture's units, and the styles that it uses.
    pub(super) fn options(&self) -> String {
        let unit = self.length(SQUARE * i64::from(self.squares_per_unit));
        let line = |width: i64| format!("line width={}", self.length(width));
        let blue = colour("0b5cc4");
        let grid = colour("b39b68");
        let styles = [
            ("rail", format!("color={}, {}", colour("70757d"), line(2 * self.rail))),
            ("open", format!("color={}, {}", colour("8a7547"), line(2))),
            ("floor", format!("draw={grid}, {}", line(1))),
            ("squares", format!("floor, fill={}", colour("e9d3a3"))),
            ("piece", format!("draw=black, {}", line(2))),
            ("anchor mark", format!("line cap=round, {}", line(2))),
            ("tree", format!("color={}, opacity=.6, line cap=round, {}", colour("0a9648"), line(14))),
            ("region", format!("fill opacity=.1, {}", line(4))),
            ("leader", format!("dash pattern=on 1pt off 1pt, {}", line(3))),
            ("move", format!("-stealth, color={blue}, line join=round, {}", line(3))),
            ("push", format!("-stealth, color={}, {}", colour("d1242f"), line(7))),
            ("number", format!("circle, fill={blue}, text=white, inner sep=1.5pt")),
        ];
        let styles = styles.iter().map(|(name, style)| format!(",\n  {name}/.style={{{style}}}")).join("");
        format!("x={unit}, y={unit}, baseline=0pt, inner sep=0pt{styles}")
    }

    fn length(&self, units: i64) -> String {
        format!("{}pt", decimal(units as f64 * self.scale))
    }

    /// The options for text of this size in the drawing's units.
    pub(super) fn font(&self, size: i64) -> String {
        format!(r"font=\sffamily, scale={}", decimal((size as f64 * self.scale / DOCUMENT_FONT).max(0.01)))
    }

    /// The letters that fit in a line under the board.
    pub(super) fn label_columns(&self) -> usize {
        ((self.width as f64 * self.scale / LABEL_LETTER) as usize).max(NARROWEST_LABEL)
    }

    pub(super) fn at(&self, point: Point) -> String {
        let units = |length: i64| decimal(length as f64 / SQUARE as f64 / f64::from(self.squares_per_unit));
        format!("({},{})", units(point.x), units(self.height - point.y))
    }

    pub(super) fn path(&self, points: impl IntoIterator<Item = Point>) -> String {
        points.into_iter().map(|point| self.at(point)).join(" -- ")
    }

    pub(super) fn rectangle(&self, (start, end): (Point, Point)) -> String {
        format!("{} rectangle {}", self.at(start), self.at(end))
    }
}

fn decimal(number: f64) -> String {
    format!("{number:.4}").trim_end_matches('0').trim_end_matches('.').to_owned()
}

/// A colour of six hexadecimal digits, as TikZ takes it with no definition.
pub(super) fn colour(digits: &str) -> String {
    let [red, green, blue] = [0, 2, 4].map(|at| u8::from_str_radix(&digits[at..at + 2], 16).unwrap_or(0));
    format!("{{rgb,255:red,{red};green,{green};blue,{blue}}}")
}
