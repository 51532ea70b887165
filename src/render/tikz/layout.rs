//! The size of a figure on paper, and places and lengths as TikZ writes them.
//!
//! One unit is one square, with the origin at the first board's bottom left, so that an author can add to a figure.

use itertools::Itertools;

use crate::format::Mark;
use crate::game::Board;
use crate::render::drawing::geometry::{Point, SQUARE, Scale};
use crate::render::drawing::{board, tags};
use crate::render::panels::Panel;
use crate::render::style::{Rgb, Style};
use crate::render::text;

// Lengths in TeX's points.
const LARGEST_SQUARE: f64 = 20.0;
const WIDEST_FIGURE: f64 = 340.0;
const TALLEST_FIGURE: f64 = 460.0;
/// Coordinates and names are never smaller than this.
const SMALLEST_FONT: f64 = 5.0;
/// The room for a letter of a label, and for one of its lines.
const LABEL_LETTER: f64 = 4.2;
const LABEL_LINE: f64 = 9.5;
/// The space between two panels.
const GAP: f64 = 6.0;

pub(super) const LABEL_FONT: &str = r"font=\fontsize{8}{9.5}\selectfont";
/// Other text is set at 10 points, and then scaled.
const SCALED_FONT: &str = r"font=\fontsize{10}{12}\selectfont\sffamily";

/// A label has room for at least this many letters in a line, if the figure is wide enough.
const NARROWEST_LABEL: usize = 16;
const MOST_LABEL_LINES: usize = 3;

/// TeX cannot calculate with numbers above 16,383, so on a longer board one unit is several squares.
const MOST_UNITS: u32 = 10_000;

/// The panels stand in a grid. All lengths but `scale` are in the drawing's units.
pub(super) struct Layout {
    /// The length of one of the drawing's units, in TeX's points.
    scale: f64,
    pub(super) text_scale: Scale,
    squares_per_unit: u32,
    board_width: i64,
    board_height: i64,
    rail: i64,
    /// The room that a board needs on its left, above it and below it, for rails, coordinates and names.
    left: i64,
    above: i64,
    below: i64,
    /// The room above and below the boards of later rows, which have no names.
    plain: [i64; 2],
    panel_width: i64,
    label_height: i64,
    per_row: usize,
    panels: usize,
    greyscale: bool,
}

impl Layout {
    /// The layout with the largest squares that fits the page.
    pub(super) fn of(panels: &[Panel], marks: &[Mark], style: &Style) -> Self {
        let board = panels[0].position.board();
        let paper = style.width.map_or(WIDEST_FIGURE, |width| width.points);
        let tallest = TALLEST_FIGURE.max(paper * TALLEST_FIGURE / WIDEST_FIGURE);
        let mut square = (paper / f64::from(board.width())).min(tallest / f64::from(board.height()));
        if style.width.is_none() {
            square = square.min(LARGEST_SQUARE);
        }
        // If the text alone is too much for the page, the figure grows downwards.
        let smallest = square / 8.0;
        loop {
            let layout = Self::with_square(square, paper, board, panels, marks, style);
            let [width, height] = layout.size().map(|side| side as f64 * layout.scale);
            if square < smallest || width <= paper && height <= tallest {
                return layout;
            }
            square *= 0.98;
        }
    }

    fn with_square(
        square: f64,
        paper: f64,
        board: &Board,
        panels: &[Panel],
        marks: &[Mark],
        style: &Style,
    ) -> Self {
        let scale = square / SQUARE as f64;
        let units = |points: f64| (points / scale) as i64;
        let text_scale = Scale::of(board).with_text_of(board::FONT, units(SMALLEST_FONT));
        let [board_width, board_height] =
            [board.width(), board.height()].map(|side| i64::from(side) * SQUARE);
        let rail = board::rail(board);
        let margin = if style.labels.coordinates { board::margin(board, text_scale) } else { rail };
        let regions = tags::regions(board, marks, text_scale);
        let (above, below) = tags::room(board, &regions);
        let overhang = regions
            .iter()
            .flat_map(|region| &region.tag)
            .map(|tag| (-tag.top_left.x).max(tag.bottom_right.x - board_width));
        let left = overhang.fold(margin, i64::max);
        let longest = panels.iter().flat_map(|panel| &panel.label).map(String::len).max().unwrap_or(0);
        let letters = longest.min(if panels.len() == 1 { usize::MAX } else { NARROWEST_LABEL });
        let for_label = units((letters as f64 * LABEL_LETTER).min(paper));
        let narrowest = (board_width + 2 * left).max(for_label);
        let rows = panels.len().div_ceil((units(paper) / narrowest).max(1) as usize);
        let per_row = panels.len().div_ceil(rows);
        let filling = style.width.map_or(0, |_| units(paper) / per_row as i64);
        let mut layout = Self {
            squares_per_unit: board.width().max(board.height()).div_ceil(MOST_UNITS),
            above: above.max(rail),
            below: below.max(margin),
            plain: [rail + units(GAP), margin],
            panel_width: narrowest.max(filling),
            label_height: 0,
            panels: panels.len(),
            greyscale: style.greyscale,
            scale,
            text_scale,
            board_width,
            board_height,
            rail,
            left,
            per_row,
        };
        let lines = panels.iter().map(|panel| layout.label_lines(panel).len()).max().unwrap_or(0);
        layout.label_height = units(lines as f64 * LABEL_LINE);
        layout
    }

    fn size(&self) -> [i64; 2] {
        let last = self.panels - 1;
        let bottom = self.offset(last).y + self.label_top(last) + self.label_height;
        [self.per_row as i64 * self.panel_width, self.above + bottom]
    }

    /// How far a panel lies to the right of the first, and below it.
    fn offset(&self, panel: usize) -> Point {
        let height = |row: usize| self.label_top(row * self.per_row) + self.label_height + self.plain[0];
        Point {
            x: (panel % self.per_row) as i64 * self.panel_width,
            y: (0..panel / self.per_row).map(height).sum(),
        }
    }

    fn label_top(&self, panel: usize) -> i64 {
        self.board_height + if panel < self.per_row { self.below } else { self.plain[1] }
    }

    /// The option that moves a panel to its place.
    pub(super) fn shift(&self, panel: usize) -> String {
        format!("shift={{{}}}", self.at(self.offset(panel).plus(0, self.board_height)))
    }

    pub(super) fn bounding_box(&self) -> String {
        let [width, height] = self.size();
        let top_left = Point { x: -self.left.max((self.panel_width - self.board_width) / 2), y: -self.above };
        self.rectangle((top_left, top_left.plus(width, height)))
    }

    /// The top of a panel's label.
    pub(super) fn label_place(&self, panel: usize) -> String {
        self.at(Point { x: self.board_width / 2, y: self.label_top(panel) + (1.5 / self.scale) as i64 })
    }

    pub(super) fn label_lines(&self, panel: &Panel) -> Vec<String> {
        let columns = (self.panel_width as f64 * self.scale / LABEL_LETTER).round() as usize;
        panel.label.iter().flat_map(|part| text::wrap(part, columns, MOST_LABEL_LINES)).collect()
    }

    /// The picture's units, and the styles that it uses.
    pub(super) fn options(&self) -> String {
        let unit = self.length(SQUARE * i64::from(self.squares_per_unit));
        let line = |width: i64| format!("line width={}", self.length(width));
        let rim = |width: i64| {
            format!("preaction={{draw=white, -, shorten >={}, {}}}", self.length(4 * width), line(width + 2))
        };
        let blue = self.colour("0b5cc4");
        let grid = self.colour("b39b68");
        let styles = [
            ("rail", format!("color={}, {}", self.colour("70757d"), line(2 * self.rail))),
            ("open", format!("color={}, {}", self.colour("8a7547"), line(2))),
            ("floor", format!("draw={grid}, {}", line(1))),
            ("squares", format!("floor, fill={}", self.colour("e9d3a3"))),
            ("piece", format!("draw=black, {}", line(2))),
            ("anchor mark", format!("line cap=round, {}", line(2))),
            ("tree", format!("color={}, opacity=.6, line cap=round, {}", self.colour("0a9648"), line(14))),
            ("region", format!("fill opacity=.1, {}", line(4))),
            ("leader", format!("dash pattern=on 1pt off 1pt, {}", line(3))),
            ("move", format!("-stealth, color={blue}, line join=round, {}", line(3))),
            ("walk", format!("move, {}, {}", line(4), rim(4))),
            ("start", format!("draw=white, fill={blue}, {}", line(1))),
            ("push", format!("draw=white, fill={}, {}", self.colour("d1242f"), line(1))),
            ("number", format!("circle, fill={blue}, text=white, inner sep=1.5pt")),
        ];
        let styles = styles.iter().map(|(name, style)| format!(",\n  {name}/.style={{{style}}}")).join("");
        format!("x={unit}, y={unit}, inner sep=0pt{styles}")
    }

    pub(super) fn length(&self, units: i64) -> String {
        format!("{}pt", decimal(units as f64 * self.scale))
    }

    /// The options for text of this size in the drawing's units.
    pub(super) fn font(&self, size: i64) -> String {
        format!("{SCALED_FONT}, scale={}", decimal((size as f64 * self.scale / 10.0).max(0.01)))
    }

    pub(super) fn at(&self, point: Point) -> String {
        let units = |length: i64| decimal(length as f64 / SQUARE as f64 / f64::from(self.squares_per_unit));
        format!("({},{})", units(point.x), units(self.board_height - point.y))
    }

    pub(super) fn path(&self, points: impl IntoIterator<Item = Point>) -> String {
        points.into_iter().map(|point| self.at(point)).join(" -- ")
    }

    pub(super) fn rectangle(&self, (start, end): (Point, Point)) -> String {
        format!("{} rectangle {}", self.at(start), self.at(end))
    }

    /// A colour of six hexadecimal digits, as TikZ takes it with no definition.
    pub(super) fn colour(&self, digits: &str) -> String {
        let colour = Rgb::of(digits).expect("the colour is well formed");
        let Rgb([red, green, blue]) = if self.greyscale { colour.grey() } else { colour };
        format!("{{rgb,255:red,{red};green,{green};blue,{blue}}}")
    }
}

/// Rounds towards zero, so that a figure is never wider than planned.
fn decimal(number: f64) -> String {
    let cut = (number * 1e4 + 1e-6 * number.signum()).trunc() / 1e4;
    format!("{cut:.4}").trim_end_matches('0').trim_end_matches('.').to_owned()
}
