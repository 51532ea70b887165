//! The boards that a figure shows: one for each of some turns, or one with the paths of the pieces.

use itertools::Itertools;

use super::scene::{Replayed, Scene};
use super::style::Style;
use crate::game::{Colour, Direction, Position, Setup, Square, Tile};
use crate::runtime::Error;

/// The most turns that get a panel each, unless the author chooses them.
const MOST_TURNS: usize = 19;

/// The most panels that an author can choose.
const MOST_PANELS: usize = 30;

/// The most columns or rows of a board that gets more than one panel, unless the author chooses them.
const LONGEST_SIDE: u32 = 20;

/// A label states the number of a turn's moves only if there are more than this.
const FEW_MOVES: usize = 4;

pub(super) struct Panel {
    pub(super) position: Position,
    pub(super) turn: Option<Replayed>,
    /// For each piece that walks, the squares that it passes.
    pub(super) paths: Vec<Vec<Square>>,
    /// Paragraphs under the board.
    pub(super) label: Vec<String>,
}

impl Scene {
    /// Sets how figures of the scene are drawn. It fails if the style chooses a turn that the line lacks.
    pub fn with_style(mut self, style: Style) -> Result<Self, Error> {
        let turns = self.turns.len();
        let ends = style
            .turns
            .iter()
            .flat_map(|choice| &choice.ranges)
            .flat_map(|range| [*range.start(), *range.end()]);
        if let Some(missing) = ends.into_iter().find(|&number| number > turns && number != usize::MAX) {
            return Err(Error::Usage(format!("there is no turn {missing} to draw: the line has {turns}")));
        }
        if style.path && turns == 0 {
            return Err(Error::Usage("there is no turn, so there is no path to draw".into()));
        }
        self.style = style;
        match self.chosen().filter(|_| !self.style.path).map_or(0, |chosen| chosen.len()) {
            count if count > MOST_PANELS => Err(Error::Usage(format!(
                "a figure has at most {MOST_PANELS} panels, and this would have {count}; choose fewer turns, or a path"
            ))),
            _ => Ok(self),
        }
    }

    /// The places in the line of the turns that the author chose. The place after the last is the final position.
    fn chosen(&self) -> Option<Vec<usize>> {
        let choice = self.style.turns.as_ref()?;
        let is_named = |place: usize| choice.ranges.iter().any(|range| *range == (place + 1..=place + 1));
        let is_spanned = |place: usize| choice.ranges.iter().any(|range| range.contains(&(place + 1)));
        let turns = (0..self.turns.len())
            .filter(|&place| is_named(place) || is_spanned(place) && self.is_seen(place));
        let chosen = turns.chain(choice.has_end.then_some(self.turns.len())).collect_vec();
        Some(if chosen.is_empty() { vec![choice.ranges[0].start() - 1] } else { chosen })
    }

    /// Whether a turn changes anything that a figure shows, apart from the anchor.
    fn is_seen(&self, place: usize) -> bool {
        let turn = &self.turns[place];
        !turn.moves.is_empty() || !self.is_hidden(turn.push.step.from)
    }

    /// Unless the author chooses, a short line on a small board gets a panel for each turn and one for the final
    /// position. Any other line is drawn as a path if it is one king's walk, and otherwise by its first turn.
    pub(super) fn panels(&self) -> Vec<Panel> {
        let seen = (0..self.turns.len()).filter(|&place| self.is_seen(place)).collect_vec();
        let board = self.start.board();
        let is_short = board.width().max(board.height()) <= LONGEST_SIDE && seen.len() <= MOST_TURNS;
        let mut panels = match self.chosen() {
            chosen if self.style.path => vec![self.path_panel(&chosen.unwrap_or(seen))],
            Some(chosen) => self.turn_panels(&chosen),
            None if self.turns.len() <= 1 => {
                let only = self.turns.first();
                let outcome = only.and_then(|only| only.fall.map(|_| only.outcome()));
                let label =
                    [only.map_or(self.opening(), |only| self.describe(only))].into_iter().chain(outcome);
                vec![self.panel(&self.start, only, label.collect())]
            }
            None if is_short => self.turn_panels(&[seen, vec![self.turns.len()]].concat()),
            None if self.paths(&seen).len() <= 2 => vec![self.path_panel(&seen)],
            None => {
                let label = format!("Turn 1 of {}. {}", self.turns.len(), self.describe(&self.turns[0]));
                vec![self.panel(&self.start, self.turns.first(), vec![label])]
            }
        };
        if !self.style.labels.turns {
            panels.iter_mut().for_each(|panel| panel.label.clear());
        }
        panels
    }

    fn turn_panels(&self, places: &[usize]) -> Vec<Panel> {
        let ending = self.turns.last().map_or(self.opening(), Replayed::outcome);
        let panel = |(place, position): (usize, Position)| {
            let turn = self.turns.get(place);
            let label = turn.map_or(ending.clone(), |turn| format!("{}. {}", place + 1, self.describe(turn)));
            self.panel(&position, turn, vec![label])
        };
        self.positions()
            .enumerate()
            .filter(|(place, _)| places.contains(place))
            .take(places.len())
            .map(panel)
            .collect()
    }

    fn path_panel(&self, places: &[usize]) -> Panel {
        let turns = places.iter().copied().filter(|&place| place < self.turns.len()).collect_vec();
        let first = places.first().copied().unwrap_or(0);
        let position = self.positions().nth(first).expect("the place is in the line");
        let label = match turns[..] {
            [] => Vec::new(),
            [only] => vec![format!("Turn {}", only + 1)],
            [first, .., last] => vec![format!("Turns {} to {}", first + 1, last + 1)],
        };
        Panel { paths: self.paths(&turns), ..self.panel(&position, None, label) }
    }

    /// Joins each move and push to the path that ends where it starts, if that path is of the same colour.
    fn paths(&self, places: &[usize]) -> Vec<Vec<Square>> {
        let mut paths: Vec<(Colour, Vec<Square>)> = Vec::new();
        for turn in places.iter().map(|&place| &self.turns[place]) {
            for action in
                turn.moves.iter().chain([&turn.push]).filter(|action| !self.is_hidden(action.step.from))
            {
                let continues = |path: &&mut (Colour, Vec<Square>)| {
                    path.0 == turn.mover && path.1.last() == Some(&action.step.from)
                };
                match paths.iter_mut().rev().find(continues) {
                    Some((_, path)) => path.extend(&action.route[1..]),
                    None => paths.push((turn.mover, action.route.clone())),
                }
            }
        }
        paths.into_iter().map(|(_, path)| path).collect()
    }

    fn panel(&self, position: &Position, turn: Option<&Replayed>, label: Vec<String>) -> Panel {
        Panel { position: self.without_strip(position), turn: turn.cloned(), paths: Vec::new(), label }
    }

    fn without_strip(&self, position: &Position) -> Position {
        if self.strip_row.is_none() {
            return position.clone();
        }
        let whole = position.setup();
        let shown = position.board().squares().filter(|&square| !self.is_hidden(square)).collect_vec();
        let span = |axis: fn(Square) -> u32| shown.iter().map(|&square| axis(square) + 1).max().unwrap_or(1);
        let mut setup = Setup::new(span(Square::column), span(Square::row), Tile::Off);
        for &square in &shown {
            setup.set(square, whole.get(square));
            Direction::ALL
                .into_iter()
                .filter(|&side| whole.is_open(square, side))
                .for_each(|side| setup.open(square, side));
        }
        setup.build().expect("the gadget has squares")
    }

    /// Who plays the turn, and its steps.
    fn describe(&self, turn: &Replayed) -> String {
        let moves = turn.moves.len();
        let count = if moves > FEW_MOVES { format!(", {moves} moves") } else { String::new() };
        let steps = turn.moves.iter().chain([&turn.push]).map(|action| action.step);
        let shown = steps.filter(|step| !self.is_hidden(step.from)).join(", ");
        match shown.is_empty() {
            true => format!("{} pushes elsewhere", turn.mover),
            false => format!("{}{count}: {shown}", turn.mover),
        }
    }
}
