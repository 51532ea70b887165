//! The board for a formula: where each gadget goes, and the holes that connect them.
//!
//! ```text
//!                bridge  clause
//!                |             clause
//!                |                   reward
//!       variable  choice  connection         overflow
//! variable        choice  connection         overflow
//! king
//! three rows of pawns                                 move-wasting
//! ```

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::line::Switch;
use super::{Formula, Gadgets, Literal, Q3satBoard, Quantifier, row_holes};
use crate::format::{Instance, Mark};
use crate::game::{Area, Colour, Direction, MoveLimit, Piece, Setup, Square, Tile};
use crate::runtime::{Error, limits};

const KING: Square = Square::new(0, 3);
/// The bottom-left square of the first variable gadget.
const FIRST: Square = Square::new(0, 4);
/// The columns that a variable gadget shares with the next one, or with the bridge.
const SHARED: u32 = 2;
const PAWN: Tile = Tile::Piece(Piece::pawn(Colour::White));

/// Builds the board on which White wins exactly if the formula is true.
pub fn board(formula: &Formula) -> Result<Q3satBoard, Error> {
    board_from(&Gadgets::default(), formula)
}

/// Builds a formula's board from any gadgets of the usual sizes.
pub fn board_from(gadgets: &Gadgets, original: &Formula) -> Result<Q3satBoard, Error> {
    let formula = original.normalised();
    let mut layout = Layout::new(gadgets, &formula)?;
    let mut switches = layout.add_variables();
    let reward_entrance = layout.add_clauses();
    layout.add_overflow();
    layout.add_kings();
    switches.retain(|switch| Some(switch.variable) <= original.highest_variable());

    let mut instance = Instance::from(layout.setup.build().map_err(|cause| Error::Usage(cause.to_string()))?);
    instance.comments.push(format!("White wins exactly if this formula is true (p = {}):", layout.p));
    instance.comments.extend(formula.to_string().lines().map(str::to_owned));
    instance.moves = gadgets.wasting.as_ref().map(|&(moves, _)| MoveLimit::AtMost(moves.into()));
    instance.marks = layout.marks;
    Ok(Q3satBoard { instance, switches, start: KING, reward_entrance })
}

struct Layout<'a> {
    gadgets: &'a Gadgets,
    formula: &'a Formula,
    /// The stretch of the variable gadgets.
    p: u32,
    /// The number of clauses.
    m: u32,
    /// Each literal with its row, and the holes that the row needs beyond those of its clauses.
    rows: FxHashMap<Literal, (u32, u32)>,
    /// The bottom-left square of the bridge.
    bridge: Square,
    /// The first column of the clause gadgets, that of the overflow block, and the one after it.
    clauses: u32,
    overflow: u32,
    end: u32,
    setup: Setup,
    marks: Vec<Mark>,
}

impl<'a> Layout<'a> {
    /// Measures the board, and fills it with white pawns if it is within the limit.
    fn new(gadgets: &'a Gadgets, formula: &'a Formula) -> Result<Self, Error> {
        let uses = formula.clauses.iter().flatten().counts();
        let padding = gadgets.wasting.as_ref().map_or(0, |(moves, _)| moves + 1);
        let (p, m) = (formula.stretch(), formula.clauses.len() as u32 + padding);
        let wasting = gadgets
            .wasting
            .as_ref()
            .map_or(gadgets.move_wasting.width(0), |(_, drawing)| padding + drawing.board().width());
        let (mut x, mut y) = (u64::from(FIRST.column()), FIRST.row());
        let mut rows = FxHashMap::default();
        for &(quantifier, variable) in &formula.prefix {
            // Setting a variable true fills its lower row, so that row holds the negative literal's holes.
            for (row, (positive, holes)) in (y..).zip([false, true].into_iter().zip(row_holes(quantifier, p)))
            {
                let literal = variable.literal(positive);
                rows.insert(literal, (row, holes - uses.get(&literal).map_or(0, |&count| count as u32)));
            }
            x += u64::from(gadgets.variable(quantifier).width(p) - SHARED);
            y += gadgets.variable(quantifier).height(p);
        }
        let clauses = x + u64::from(gadgets.bridge.width(m));
        let overflow = clauses + u64::from(m * gadgets.clause.width(0) + gadgets.reward.width(m));
        let end = overflow + rows.values().map(|&(_, spare)| u64::from(spare)).max().unwrap_or(0);
        let (width, height) = (end + u64::from(wasting), y + gadgets.bridge.height(m));
        let (width, height) = limits::check_board(width, height.into())?;

        let [x, clauses, overflow, end] = [x, clauses, overflow, end].map(|column| column as u32);
        let mut setup = Setup::new(width, height, PAWN);
        setup.places().filter(|place| place.column() >= end).for_each(|place| setup.set(place, Tile::Off));
        let bridge = Square::new(x, y);
        Ok(Self { gadgets, formula, p, m, rows, bridge, clauses, overflow, end, setup, marks: Vec::new() })
    }

    fn add_variables(&mut self) -> Vec<Switch> {
        let (mut low, mut switches) = (FIRST, Vec::new());
        let choices = self.bridge.column() + SHARED;
        for &(quantifier, variable) in &self.formula.prefix {
            let area = self.gadgets.variable(quantifier).stamp(&mut self.setup, low, self.p);
            self.marks.push(area.named(format!("{quantifier} {variable}")));
            if quantifier == Quantifier::Forall {
                let choice =
                    self.gadgets.choice.stamp(&mut self.setup, Square::new(choices, low.row() - 1), 0);
                self.marks.push(choice.named(format!("choice {variable}")));
            }
            switches.push(Switch::new(variable, area));
            low = Square::new(area.high.column() + 1 - SHARED, area.high.row() + 1);
        }
        self.name_block("variable block I", FIRST.column()..choices, FIRST.row());
        if self.formula.prefix.iter().any(|entry| entry.0 == Quantifier::Forall) {
            self.name_block("variable block II", choices..self.clauses, FIRST.row() - 1);
        }
        switches
    }

    /// Adds the bridge, the clauses and the reward. Returns the king's last square before the reward.
    fn add_clauses(&mut self) -> Square {
        let bridge = self.gadgets.bridge.stamp(&mut self.setup, self.bridge, self.m);
        self.marks.push(bridge.named("bridge"));
        let (mut column, mut top) = (self.clauses, bridge.high.row() - 1);
        for number in 1..=self.m {
            let clause = self.formula.clauses.get(number as usize - 1);
            let low = Square::new(column, top + 1 - self.gadgets.clause.height(0));
            let area = self.gadgets.clause.stamp(&mut self.setup, low, 0);
            self.marks.push(area.named(format!("clause {number}")));
            if clause.is_none() {
                self.setup.set(Square::new(column + 1, KING.row() - 1), Tile::Empty);
            }
            for literal in clause.into_iter().flatten() {
                self.setup.set(Square::new(column + 1, self.rows[literal].0), Tile::Empty);
            }
            (column, top) = (area.high.column() + 1, top - 1);
        }
        if self.m > 0 {
            let (low, high) =
                (Square::new(self.clauses, self.bridge.row()), Square::new(column - 1, top + self.m));
            self.marks.push(Area { low, high }.named("clause block"));
        }
        self.name_block("connection block", self.clauses..column, FIRST.row());
        let reward =
            self.gadgets.reward.stamp(&mut self.setup, Square::new(column, self.bridge.row()), self.m);
        self.marks.push(reward.named("reward"));
        Square::new(column - 1, top)
    }

    /// Adds the holes that the literals' rows still lack.
    fn add_overflow(&mut self) {
        for &(row, spare) in self.rows.values() {
            for column in self.overflow..self.overflow + spare {
                self.setup.set(Square::new(column, row), Tile::Empty);
            }
        }
        self.name_block("overflow block", self.overflow..self.end, FIRST.row());
    }

    fn add_kings(&mut self) {
        self.setup.set(KING, Tile::Piece(Piece::king(Colour::White)));
        self.setup.set(FIRST, PAWN);
        if let Some((moves, drawing)) = &self.gadgets.wasting {
            // The door is at the left end of the lowest row, once the drawing is the right way up.
            let (own, flipped) = (drawing.setup(), *moves != 6);
            let left = self.end + moves + 1 - u32::from(*moves == 8);
            (self.end..=self.end + moves).for_each(|column| self.setup.set(Square::new(column, 0), PAWN));
            for square in drawing.board().squares() {
                let row = if flipped { own.height() - 1 - square.row() } else { square.row() };
                let place = Square::new(left + square.column(), row);
                self.setup.set(place, own.get(square));
                for side in Direction::ALL.into_iter().filter(|&side| own.is_open(square, side)) {
                    let upright = matches!(side, Direction::Up | Direction::Down);
                    self.setup.open(place, if flipped && upright { side.opposite() } else { side });
                }
            }
            let high = Square::new(left + own.width() - 1, own.height() - 1);
            return self.marks.push(Area { low: Square::new(self.end, 0), high }.named("move-wasting"));
        }
        let area = self.gadgets.move_wasting.stamp(&mut self.setup, Square::new(self.end, 0), 0);
        self.marks.push(area.named("move-wasting"));
    }

    /// Names some columns, from a row up to the top of the variable gadgets, if there are any.
    fn name_block(&mut self, name: &str, columns: std::ops::Range<u32>, bottom: u32) {
        if !self.formula.prefix.is_empty() {
            let high = Square::new(columns.end - 1, self.bridge.row() - 1);
            self.marks.push(Area { low: Square::new(columns.start, bottom), high }.named(name));
        }
    }
}
