//! Patterns: turns written with every square that they touch, so that what they need can be read off.
//!
//! Where those squares hold the right things the turn can be played, whatever stands elsewhere. So a few patterns
//! answer thousands of the opponent's turns, and a pattern that no turn can disturb from afar gives a focus.

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use super::grid::{Ball, Filling, Grid, PushOutcome};
use super::listing::Arrangement;
use super::records::{Records, cell, ensure, rejected};
use super::statement::Statement;
use crate::game::{Board, Cell, Colour, Direction};
use crate::runtime::{Halt, Meter, Stop};

/// How a pattern's push ends.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Ending {
    /// An enemy piece falls.
    Mate,
    /// The row moves into a hole.
    Quiet,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Pattern {
    pub(crate) ending: Ending,
    /// What each square must hold before the turn, from the end of the push backwards.
    needs: Vec<(Cell, Filling)>,
}

/// Plays a pattern on a board of which nothing is known, and notes what it has to assume.
#[derive(Default)]
struct SymbolicPlay {
    needs: Vec<(Cell, Filling)>,
    /// For each square met so far: `None` if it is now empty, or else the need of the piece on it.
    standing: FxHashMap<Cell, Option<usize>>,
}

impl SymbolicPlay {
    /// What stands on a square. If it has not been met, it is taken to be `assumed`.
    fn look(&mut self, cell: Cell, assumed: Filling) -> &mut Option<usize> {
        self.standing.entry(cell).or_insert_with(|| {
            self.needs.push((cell, assumed));
            (assumed != Filling::HOLE).then_some(self.needs.len() - 1)
        })
    }
}

/// Reads `b2-b3-c3`: two or more adjacent squares, with the direction of each step.
pub(super) fn read_path(board: &Board, text: &str) -> Result<(Vec<Cell>, Vec<Direction>), Halt> {
    let cells: Vec<Cell> = text.split('-').map(|name| cell(board, name)).try_collect()?;
    let side = |pair: &[Cell]| board.square(pair[0]).direction_to(board.square(pair[1]));
    let sides = cells.windows(2).map(side).collect::<Option<Vec<_>>>().filter(|sides| !sides.is_empty());
    Ok((cells, sides.ok_or_else(|| rejected(format_args!("no path of adjacent squares is `{text}`")))?))
}

impl Pattern {
    /// Reads `b2-b3-c3,c3-d3-e3`: the path of each move, and then the king, its row and any hole at the end.
    pub(crate) fn read(
        board: &Board,
        hero: Colour,
        ending: Ending,
        text: &str,
        moves: u32,
    ) -> Result<Self, Halt> {
        let own = Filling::pieces_of(hero);
        let victims = Filling::loose(hero.other());
        let mut paths = text.split(',');
        let (row, sides) = read_path(board, paths.next_back().unwrap_or_default())?;
        ensure!(paths.clone().count() <= moves as usize, "the pattern has too many moves");
        let mut symbolic_play = SymbolicPlay::default();
        for text in paths {
            let (squares, _) = read_path(board, text)?;
            let piece = symbolic_play.look(squares[0], own).take();
            let clear = squares[1..].iter().all(|&cell| symbolic_play.look(cell, Filling::HOLE).is_none());
            ensure!(piece.is_some() && clear, "the pattern has no piece, or no way, for `{text}`");
            symbolic_play.standing.insert(squares[squares.len() - 1], piece);
        }
        let king =
            symbolic_play.look(row[0], own).ok_or_else(|| rejected("the pattern has no king to push"))?;
        symbolic_play.needs[king].1 = Filling::king(hero).or(Filling::anchored(hero));
        let between = &row[1..row.len() - 1];
        let last = row[row.len() - 1];
        let unbroken = between.iter().all(|&cell| symbolic_play.look(cell, own.or(victims)).is_some());
        let ends_well = match ending {
            Ending::Mate => {
                symbolic_play.needs.push((last, victims));
                board.is_open(last, sides[0]) && !symbolic_play.standing.contains_key(&last)
            }
            Ending::Quiet => !between.is_empty() && symbolic_play.look(last, Filling::HOLE).is_none(),
        };
        ensure!(sides.iter().all_equal() && unbroken && ends_well, "the pattern's push does not work");
        symbolic_play.needs.reverse();
        Ok(Self { ending, needs: symbolic_play.needs })
    }

    pub(crate) fn fits(&self, grid: &Grid) -> bool {
        self.needs.iter().all(|&(cell, need)| grid.at(cell).is_within(need))
    }

    /// The squares that the turn touches.
    pub(super) fn cells(&self) -> impl Iterator<Item = Cell> {
        self.needs.iter().map(|need| need.0)
    }

    /// Squares such that this pattern still fits after any turn whose moves change none of them. `reach` holds the
    /// squares from which the mover could push.
    fn focus(&self, grid: &Grid, reach: &Ball) -> Option<Vec<Cell>> {
        let mut focus = Vec::new();
        for &(cell, _) in self.needs.iter().filter(|&&(cell, _)| !grid.at(cell).is(Filling::ANCHORED)) {
            if grid.at(cell) == Filling::king(grid.mover) {
                return None;
            }
            focus.push(cell);
            for direction in Direction::ALL {
                // While the first hole in sight stays empty, no push from beyond it gets this far.
                if let Some(nearest) = grid.sight(cell, direction).position(|next| reach.has(next)) {
                    focus.push(
                        grid.sight(cell, direction).take(nearest + 1).find(|&next| grid.is_hole(next))?,
                    );
                }
            }
        }
        Some(focus)
    }
}

/// The patterns that a strategy has declared so far.
#[derive(Default)]
pub(super) struct PatternList {
    pub(super) listed: Vec<Pattern>,
    /// The patterns as they were written. Nothing may be said twice, so that a file cannot be padded without end.
    texts: FxHashSet<(Ending, String)>,
}

impl PatternList {
    /// Reads any `pattern` lines that come next.
    pub(super) fn read(
        &mut self,
        statement: &Statement,
        hero: Colour,
        records: &mut Records,
    ) -> Result<(), Halt> {
        while let Some(mut fields) = records.take("pattern")? {
            ensure!(fields.next::<usize>()? == self.listed.len(), "expected `pattern {}`", self.listed.len());
            let ending = match fields.word() {
                "mate" => Ending::Mate,
                "quiet" => Ending::Quiet,
                _ => return Err(rejected("expected `mate` or `quiet`")),
            };
            let text: String = fields.last()?;
            self.listed.push(Pattern::read(
                statement.position.board(),
                hero,
                ending,
                &text,
                statement.moves.cap(),
            )?);
            ensure!(self.texts.insert((ending, text)), "the pattern is given twice");
        }
        Ok(())
    }
}

/// The patterns that one node may use.
#[derive(Default)]
pub(crate) struct Repertoire {
    /// In the certificate's order, which decides whose focus is used.
    listed: Vec<Pattern>,
    /// Places in that list, with the one that fitted last in front.
    recent: Vec<usize>,
}

impl Repertoire {
    pub(crate) fn add(&mut self, pattern: Pattern) {
        self.recent.insert(0, self.listed.len());
        self.listed.push(pattern);
    }

    /// Whether some pattern fits.
    pub(crate) fn answers(&mut self, grid: &Grid) -> bool {
        let found = self.recent.iter().position(|&place| self.listed[place].fits(grid));
        found.inspect(|&found| self.recent[..=found].rotate_right(1)).is_some()
    }

    /// Squares such that, if the remaining moves change none, the push drops a piece or a pattern answers it.
    pub(crate) fn focus(
        &self,
        grid: &Grid,
        at: &Arrangement,
        reach: &mut Ball,
        meter: &mut Meter,
    ) -> Result<Option<Vec<Cell>>, Stop> {
        if at.moves_left == 0 {
            return Ok(None);
        }
        Ok(self.threat_focus(grid, at, reach, meter)?.or_else(|| stuck_focus(grid, at)))
    }

    /// The focus of the first pattern that fits and has one. A move must be left.
    pub(crate) fn threat_focus(
        &self,
        grid: &Grid,
        at: &Arrangement,
        reach: &mut Ball,
        meter: &mut Meter,
    ) -> Result<Option<Vec<Cell>>, Stop> {
        debug_assert!(at.moves_left > 0, "the kings would not be in their own reach");
        meter.spend(self.listed.len() as u64)?;
        let mut fitting = self.listed.iter().filter(|pattern| pattern.fits(grid)).peekable();
        if fitting.peek().is_some() {
            reach.measure(grid, &at.kings, at.moves_left, meter)?;
        }
        Ok(fitting.find_map(|pattern| pattern.focus(grid, reach)))
    }
}

/// If no push fills a hole, none will while the kings and the rows in front of them stay as they are.
fn stuck_focus(grid: &Grid, at: &Arrangement) -> Option<Vec<Cell>> {
    let mut focus = at.kings.to_vec();
    for (king, direction) in at.pushes() {
        if let PushOutcome::Fills(_) = grid.shove(king, direction) {
            return None;
        }
        focus.extend(grid.sight(king, direction).take_while_inclusive(|&cell| !grid.is_hole(cell)));
    }
    Some(focus)
}
