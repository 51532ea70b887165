//! Draws the board for a formula: its gadgets, in a rectangle of white pawns, and the holes that connect them.
//!
//! Each literal has a row of holes that starts at its variable's gadget. There is a hole where that row crosses the
//! column of each clause that has the literal, and the row's other holes lie further right, in the overflow block.
//! Setting a variable fills the row of its false literal. So a clause's column still has a hole exactly if one of its
//! literals is true. `plan` has a sketch of the whole board.
//!
//! With c moves a turn, for c other than two, c + 1 more clause gadgets follow those of the formula. Each has a hole
//! of its own, so the king can pass it. But each is also a wall of pawns, so White cannot dig from a false clause to
//! the reward in one turn.

use std::ops::Range;

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::line::SettingPushes;
use super::plan::{Placed, Plan};
use super::wasting_section::WastingSection;
use super::{Formula, Gadgets, Literal, Q3satBoard, Variable};
use crate::format::{Instance, Mark};
use crate::gadget::harness::{KING, PAWN};
use crate::game::{Area, Direction, MoveLimit, Setup, Square, Tile};
use crate::runtime::{Error, limits};

/// The number of rows of pawns below the white king, counted from the row that the move-wasting gadget joins.
pub(crate) const ROWS_BELOW_KING: u32 = 3;

/// Builds the board on which White wins exactly if the formula is true.
pub fn board(formula: &Formula) -> Result<Q3satBoard, Error> {
    board_from(&Gadgets::default(), formula)
}

/// Builds a formula's board from other gadgets, or for another number of moves a turn.
pub fn board_from(gadgets: &Gadgets, original: &Formula) -> Result<Q3satBoard, Error> {
    if gadgets.has_corridors {
        return super::corridors::board(gadgets, original);
    }
    let formula = original.normalised();
    let wasting_section = WastingSection::of(gadgets);
    let king = Square::new(0, wasting_section.row + ROWS_BELOW_KING);
    let padding = if gadgets.are_the_papers() { 0 } else { gadgets.moves + 1 };
    let plan = Plan::new(gadgets, &formula, formula.clauses.len() as u32 + padding, king)?;
    let rows = LiteralRow::all(&formula, &plan);
    let end = plan.width + rows.iter().map(|row| row.spare_holes).max().unwrap_or(0);
    let size =
        (u64::from(end) + u64::from(wasting_section.width()), plan.height.max(wasting_section.height()));
    let (width, height) = limits::check_board(size.0, size.1.into())?;

    let mut layout = Layout::new(width, height, end, king.row() + 1..plan.bridge.area().low.row());
    layout.add_variables(&formula, &plan)?;
    layout.add_clauses(&formula, &plan, &rows, king)?;
    for row in &rows {
        let mut columns = plan.width..plan.width + row.spare_holes;
        columns.try_for_each(|column| layout.put(Square::new(column, row.row), Tile::Empty))?;
    }
    layout.name_block("overflow block", plan.width..end, 0);
    layout.put(king, KING)?;
    layout.setup.set(Square::new(king.column(), king.row() + 1), PAWN);
    let area = wasting_section.stamp(&mut layout.setup, end);
    layout.name(area, "move-wasting");

    let mut instance = Instance::from(layout.setup.build().map_err(|cause| Error::Usage(cause.to_string()))?);
    instance
        .comments
        .push(format!("White wins exactly if this formula is true (p = {}):", formula.stretch()));
    instance.comments.extend(formula.to_string().lines().map(str::to_owned));
    instance.moves = (!gadgets.are_the_papers()).then_some(MoveLimit::AtMost(gadgets.moves.into()));
    instance.marks = layout.marks;
    let own = formula
        .prefix
        .iter()
        .zip(&plan.variables)
        .filter(|(entry, _)| Some(entry.1) <= original.highest_variable());
    let settings = own.map(|(entry, placed)| SettingPushes::new(entry.1, placed.area()));
    let settings = if gadgets.have_built_in_variables() { settings.collect() } else { Vec::new() };
    let reward_entrance = plan.clauses.last().unwrap_or(&plan.bridge).door("out");
    Ok(Q3satBoard { instance, settings, start: king, reward_entrance })
}

/// The row that holds a literal's holes.
struct LiteralRow {
    literal: Literal,
    row: u32,
    /// The holes that its gadget needs beyond those of its clauses.
    spare_holes: u32,
}

impl LiteralRow {
    fn all(formula: &Formula, plan: &Plan<'_>) -> Vec<Self> {
        let uses = formula.clauses.iter().flatten().counts();
        // Setting a variable true fills its lower row, so that row holds the negative literal's holes.
        let outlets =
            formula.prefix.iter().zip(&plan.variables).cartesian_product([(false, "lower"), (true, "upper")]);
        let row = |((&(_, variable), placed), (positive, outlet)): ((&(_, Variable), &Placed<'_>), _)| {
            let literal = variable.literal(positive);
            let used = uses.get(&literal).map_or(0, |&count| count as u32);
            Self { literal, row: placed.door(outlet).row(), spare_holes: placed.drawing.holes(outlet) - used }
        };
        outlets.map(row).collect()
    }
}

struct Layout {
    setup: Setup,
    /// For each place, whether something has been put there.
    taken: Vec<bool>,
    marks: Vec<Mark>,
    variable_rows: Range<u32>,
}

impl Layout {
    /// A board that is filled with white pawns to the left of the column `end`, and has no other squares.
    fn new(width: u32, height: u32, end: u32, variable_rows: Range<u32>) -> Self {
        let mut setup = Setup::new(width, height, PAWN);
        setup.places().filter(|place| place.column() >= end).for_each(|place| setup.set(place, Tile::Off));
        Self { setup, taken: vec![false; width as usize * height as usize], marks: Vec::new(), variable_rows }
    }

    fn put(&mut self, square: Square, tile: Tile) -> Result<(), Error> {
        let index = square.row() as usize * self.setup.width() as usize + square.column() as usize;
        if self.setup.get(square) == Tile::Off || std::mem::replace(&mut self.taken[index], true) {
            return Err(Error::Usage(format!("the gadgets do not fit together: they collide at {square}")));
        }
        self.setup.set(square, tile);
        Ok(())
    }

    /// Draws a part of a gadget, and returns the area that it covers.
    fn stamp(&mut self, placed: Placed<'_>, part: Area) -> Result<Area, Error> {
        let mut tiles = placed.drawing.tiles().filter(|&(square, _)| part.contains(square));
        tiles.try_for_each(|(square, tile)| self.put(placed.place(square), tile))?;
        Ok(Area { low: placed.place(part.low), high: placed.place(part.high) })
    }

    fn add(&mut self, placed: Placed<'_>) -> Result<Area, Error> {
        self.stamp(placed, placed.drawing.parts()[0])
    }

    fn add_variables(&mut self, formula: &Formula, plan: &Plan<'_>) -> Result<(), Error> {
        let choices = plan.variables.iter().map(|placed| placed.area().high.column() + 1).max().unwrap_or(0);
        let mut after_choices = choices;
        for (&(quantifier, variable), &placed) in formula.prefix.iter().zip(&plan.variables) {
            let area = self.add(placed)?;
            self.name(area, format!("{quantifier} {variable}"));
            if let Some((moved, part)) = placed.with_right_part_at(choices) {
                let area = self.stamp(moved, part)?;
                self.name(area, format!("choice {variable}"));
                after_choices = area.high.column() + 1;
            }
        }
        if after_choices > plan.bridge.area().high.column() + 1 {
            return Err(Error::Usage(
                "the gadgets do not fit together: the bridge must span the variables".into(),
            ));
        }
        self.name_block("variable block I", 0..choices, 0);
        self.name_block("variable block II", choices..after_choices, 1);
        Ok(())
    }

    /// Adds the bridge, the clauses and the reward.
    fn add_clauses(
        &mut self,
        formula: &Formula,
        plan: &Plan<'_>,
        rows: &[LiteralRow],
        king: Square,
    ) -> Result<(), Error> {
        let bridge = self.add(plan.bridge)?;
        self.name(bridge, "bridge");
        let rows: FxHashMap<_, _> = rows.iter().map(|row| (row.literal, row.row)).collect();
        for (place, &placed) in plan.clauses.iter().enumerate() {
            let area = self.add(placed)?;
            let column = placed.door("column").column();
            // No push goes along the row below the king, so a hole there lasts.
            let holes = match formula.clauses.get(place) {
                Some(clause) => {
                    self.name(area, format!("clause {}", place + 1));
                    clause.iter().map(|literal| rows[literal]).collect()
                }
                None => vec![king.row() - 1],
            };
            holes.into_iter().try_for_each(|row| self.put(Square::new(column, row), Tile::Empty))?;
        }
        self.name_clauses(&plan.clauses[formula.clauses.len()..], "padding");
        self.name_clauses(&plan.clauses, "clause block");
        self.name_block("connection block", bridge.high.column() + 1..plan.reward.area().low.column(), 0);
        let reward = self.add(plan.reward)?;
        self.name(reward, "reward");
        for (square, _) in plan.reward.drawing.tiles() {
            if plan.reward.drawing.open_sides(square).contains(&Direction::Up) {
                let edge = plan.reward.place(square);
                self.setup.open(edge, Direction::Up);
                let mut above = edge.row() + 1..self.setup.height();
                above.try_for_each(|row| self.put(Square::new(edge.column(), row), Tile::Off))?;
            }
        }
        Ok(())
    }

    fn name(&mut self, area: Area, name: impl Into<String>) {
        self.marks.push(Mark::Region { area, name: name.into() });
    }

    fn name_clauses(&mut self, clauses: &[Placed<'_>], name: &str) {
        if let Some((first, last)) =
            clauses.first().map(|first| first.area()).zip(clauses.last().map(|last| last.area()))
        {
            let low = Square::new(first.low.column(), first.low.row().min(last.low.row()));
            let high = Square::new(last.high.column(), first.high.row().max(last.high.row()));
            self.name(Area { low, high }, name);
        }
    }

    /// Names a block for pictures, unless it is empty. It covers these columns, in the rows of the variable gadgets
    /// and `below` more rows under them.
    fn name_block(&mut self, name: &str, columns: Range<u32>, below: u32) {
        if !self.variable_rows.is_empty() && !columns.is_empty() {
            let low = Square::new(columns.start, self.variable_rows.start - below);
            self.name(Area { low, high: Square::new(columns.end - 1, self.variable_rows.end - 1) }, name);
        }
    }
}
