//! The patterns of one strategy.
//!
//! A pattern is a turn together with the squares that it relies on, so it can be played in any position that agrees on
//! those. Each is declared once in the certificate, under a number. Later nodes try the recent patterns before they ask
//! the search, which saves both time and lines.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::{Transcript, refuted};
use crate::certificate::grid::Grid;
use crate::certificate::pattern::{Ending, Pattern, Repertoire};
use crate::game::{Cell, Position, Square, Turn};
use crate::runtime::Halt;

/// How many of the most recently used patterns are tried before the search is asked for a new one.
const RECALLED: usize = 256;

#[derive(Default)]
pub(super) struct PatternLibrary {
    patterns: Vec<Pattern>,
    numbers: FxHashMap<(Ending, String), usize>,
    /// The numbers of the patterns that were used last, latest first.
    recent: Vec<usize>,
    /// The patterns of the current node.
    pub(super) repertoire: Repertoire,
    /// Their numbers.
    used: Vec<usize>,
    /// The lines that declare those of them that are new.
    declarations: Vec<String>,
}

impl PatternLibrary {
    /// Adds to the node an earlier pattern that fits and has a good ending, and says whether there was one.
    pub(super) fn recall(&mut self, grid: &Grid, is_good: impl Fn(Ending) -> bool) -> bool {
        let serves = |number: &usize| {
            let pattern = &self.patterns[*number];
            pattern.fits(grid) && is_good(pattern.ending) && !self.used.contains(number)
        };
        self.recent.iter().copied().find(serves).inspect(|&number| self.use_in_node(number)).is_some()
    }

    /// Adds to the node the pattern of a turn that drops no piece of the mover's.
    pub(super) fn learn(&mut self, position: &Position, turn: &Turn) -> Result<(), Halt> {
        let (ending, text) =
            spell(position, turn).ok_or_else(|| refuted(format_args!("{turn} is not legal")))?;
        let next = self.patterns.len();
        let number = *self.numbers.entry((ending, text.clone())).or_insert(next);
        if number == next {
            self.patterns.push(Pattern::read(position.board(), position.mover(), ending, &text, u32::MAX)?);
            let word = if ending == Ending::Mate { "mate" } else { "quiet" };
            self.declarations.push(format!("pattern {number} {word} {text}"));
        }
        if !self.used.contains(&number) {
            self.use_in_node(number);
        }
        Ok(())
    }

    fn use_in_node(&mut self, number: usize) {
        self.used.push(number);
        self.repertoire.add(self.patterns[number].clone());
        self.recent.retain(|&other| other != number);
        self.recent.truncate(RECALLED - 1);
        self.recent.insert(0, number);
    }

    /// Writes the head of a node, and makes ready for the next.
    pub(super) fn write_node(&mut self, number: u64, transcript: &mut Transcript) -> Result<(), Halt> {
        self.declarations.drain(..).try_for_each(|line| transcript.line(line))?;
        transcript.line(format_args!("node {number}"))?;
        self.repertoire = Repertoire::default();
        if !self.used.is_empty() {
            transcript.line(format_args!("uses {}", self.used.drain(..).format(" ")))?;
        }
        Ok(())
    }
}

/// How a turn ends, and its text as a pattern, which names every square of its moves' paths and of its push's row.
fn spell(position: &Position, turn: &Turn) -> Option<(Ending, String)> {
    let board = position.board();
    let mut position = position.clone();
    let mut paths = Vec::new();
    for &step in turn.moves() {
        paths.push(position.path(board.cell(step.from)?, board.cell(step.to)?)?);
        position.make_move(step).ok()?;
    }
    let king = board.cell(turn.push().from)?;
    let direction = turn.push().from.direction_to(turn.push().to)?;
    let row = board.ray(king, direction).take_while_inclusive(|&cell| !position.is_hole(cell));
    let row: Vec<Cell> = std::iter::once(king).chain(row).collect();
    let ending = if position.is_hole(*row.last()?) { Ending::Quiet } else { Ending::Mate };
    paths.push(row);
    let squares = |path: Vec<Cell>| path.into_iter().map(|cell| board.square(cell)).collect();
    Some((ending, spelled(&paths.into_iter().map(squares).collect_vec())))
}

/// Paths as a certificate gives them, such as `b2-b3-c3,c3-d3-e3`.
pub(super) fn spelled(paths: &[Vec<Square>]) -> String {
    paths.iter().map(|path| path.iter().format("-")).join(",")
}
