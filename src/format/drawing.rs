//! Reads a board as `pushfight show` draws it, pasted from a terminal.
//!
//! Each place takes three characters. A rail is drawn in the place off the board that it faces, as [`rail_glyphs`]
//! spells it. Nothing is guessed: a rail that faces no square, or a caption that the board contradicts, is an error.

use itertools::Itertools;

use super::{Source, standard};
use crate::game::{Colour, Direction, Position, Setup, Square, Tile};
use crate::runtime::{Error, InputError, limits};

const PLACE_WIDTH: usize = 3;

const RAIL_GLYPHS: [char; 9] = ['▌', '▐', '▛', '▀', '▜', '▙', '▄', '▟', '█'];

const PASTE_ALL: &str = "paste all that `show` printed, with its spaces";

/// The three characters of a place off the board, given the rails above it, below it, to its left and to its right.
pub(crate) fn rail_glyphs([above, below, left, right]: [bool; 4]) -> [char; 3] {
    let [with_left, middle, with_right] = match (above, below) {
        (false, false) => ['▌', ' ', '▐'],
        (true, false) => ['▛', '▀', '▜'],
        (false, true) => ['▙', '▄', '▟'],
        (true, true) => ['▌', '█', '▐'],
    };
    [if left { with_left } else { middle }, middle, if right { with_right } else { middle }]
}

/// A line of words under a drawing.
#[derive(Clone, Copy)]
pub(super) enum Caption<'a> {
    Mover(Colour),
    Winner(Colour),
    /// The 26 letters of a standard position.
    Standard(&'a str),
}

impl<'a> Caption<'a> {
    pub(super) fn parse(line: &'a str) -> Option<Self> {
        match line.split_whitespace().take(7).collect_vec()[..] {
            [player, "to", "move"] | [player, "plays", _] => player.parse().ok().map(Self::Mover),
            [player, "has", "won"] | ["A", _, _, "falls:", player, "wins"] => {
                player.parse().ok().map(Self::Winner)
            }
            ["Standard", "position", letters, "index", _] => {
                Some(Self::Standard(letters.trim_end_matches(',')))
            }
            _ => None,
        }
    }
}

/// Whether the lines hold something that only `show` prints.
pub(super) fn is_certain(lines: &[&str]) -> bool {
    lines.iter().any(|line| !line.is_ascii() && line.contains(RAIL_GLYPHS) || Caption::parse(line).is_some())
}

/// Whether the lines are numbered rows above the names of columns.
pub(super) fn resembles(lines: &[&str]) -> bool {
    lines.last().is_some_and(|line| is_column_names(line)) && lines.iter().any(|line| number(line).is_some())
}

fn is_column_names(line: &str) -> bool {
    let is_letter = |word: &str| matches!(word.as_bytes(), [b'a'..=b'z']);
    line.trim_start().starts_with('a') && line.split_whitespace().all(is_letter)
}

/// The number that starts a row, and the rest of the row.
fn number(line: &str) -> Option<(&str, &str)> {
    let line = line.trim_start_matches([' ', '\t']);
    let digits = line.bytes().take_while(u8::is_ascii_digit).count();
    (digits > 0).then(|| line.split_at(digits))
}

pub(super) struct Drawn {
    pub(super) position: Position,
    pub(super) winner: Option<Colour>,
    pub(super) notes: Vec<InputError>,
}

/// Reads the last drawing in the lines, which are slices of the source and not blank.
pub(super) fn read(source: &Source, lines: &[&str]) -> Result<Drawn, Error> {
    let is_prompt_or_fence =
        |line: &&str| ["$ ", "```"].iter().any(|mark| line.trim_start().starts_with(mark));
    let lines = lines.iter().copied().filter(|line| !is_prompt_or_fence(line)).collect_vec();
    let is_caption = |line: &&str| Caption::parse(line).is_some();
    // Each drawing ends with its captions.
    let parts = lines.chunk_by(|line, next| !is_caption(line) || is_caption(next)).collect_vec();
    let last = parts.last().copied().unwrap_or_default();
    let (board, captions) = last.split_at(last.iter().position(is_caption).unwrap_or(last.len()));
    let mut notes = Vec::new();
    if let (2.., Some(line)) = (parts.len(), board.first()) {
        notes.push(source.error_at(line, format!("of {} drawings, only this last one is read", parts.len())));
    }
    let position = Paste::new(source, board)?.position()?;
    let mut drawn = Drawn { position, winner: None, notes };
    for &line in captions {
        match Caption::parse(line) {
            Some(Caption::Winner(winner)) => drawn.winner = Some(winner),
            Some(Caption::Mover(mover)) if mover != drawn.position.mover() => {
                let cause = format!("by the anchor in the drawing, {} is to move", mover.other());
                return Err(source.error_at(line.trim(), cause).into());
            }
            Some(Caption::Standard(letters)) if standard::read(source, letters)? != drawn.position => {
                let cause = format!("the drawing is of another board; {PASTE_ALL}, or remove this line");
                return Err(source.error_at(letters, cause).into());
            }
            _ => {}
        }
    }
    if standard::lacks_top_rail(&drawn.position) {
        drawn.notes.push(
            source.error("this is the standard board without its top rail; is the first line missing?"),
        );
    }
    Ok(drawn)
}

/// The lines of one drawing.
struct Paste<'a> {
    source: &'a Source,
    /// From the line under the bottom row to the line over the top one, each without its margin.
    lines: Vec<&'a str>,
    column_names: Option<&'a str>,
}

impl<'a> Paste<'a> {
    fn new(source: &'a Source, lines: &[&'a str]) -> Result<Self, InputError> {
        let fail = |line: &str, cause: &str| source.error_at(line.trim(), format!("{cause}; {PASTE_ALL}"));
        let names = lines.iter().rev().take_while(|line| is_column_names(line)).count();
        let column_names = lines.last().copied().filter(|_| names > 0);
        let lines = &lines[..lines.len() - names];
        let Some((first, (_, rest))) = lines.iter().find_map(|line| Some((line, number(line)?))) else {
            return Err(source.error(format!("this drawing has no numbered rows; {PASTE_ALL}")));
        };
        let margin = first.len() - rest.len();
        let rails = |line: Option<&&'a str>| match line.filter(|line| number(line).is_none()) {
            None => Ok(""),
            Some(line) if !line.trim().chars().all(|c| c == ' ' || RAIL_GLYPHS.contains(&c)) => {
                Err(fail(line, "expected a numbered row, or rails"))
            }
            Some(line) => {
                let indented = line.split_at_checked(margin).filter(|(blank, _)| blank.trim().is_empty());
                indented
                    .map(|(_, rest)| rest)
                    .ok_or_else(|| fail(line, "these rails have lost their indentation"))
            }
        };
        let (top, bottom) = (rails(lines.first())?, rails(lines.last())?);
        let rows = &lines[usize::from(!top.is_empty())..lines.len() - usize::from(!bottom.is_empty())];
        let mut paste = Self { source, lines: vec![bottom], column_names };
        for (expected, line) in (1..).zip(rows.iter().rev()) {
            let row = number(line).filter(|(digits, _)| digits.parse() == Ok(expected));
            let (_, places) = row.ok_or_else(|| fail(line, &format!("expected row {expected}")))?;
            paste.lines.push(places);
        }
        if let (None, "", Some(last)) = (column_names, bottom, rows.last()) {
            return Err(fail(last, "the drawing ends here, so rails may be missing"));
        }
        paste.lines.push(top);
        Ok(paste)
    }

    /// Splits a line into places, each with its three characters and its slice of the source. The first place is in the
    /// column to the left of the board. Its first character is not drawn, and is taken to equal its second.
    fn places(line: &'a str) -> impl Iterator<Item = ([char; 3], &'a str)> {
        let mut rest = line;
        (0..).map_while(move |index| {
            let count = if index == 0 { PLACE_WIDTH - 1 } else { PLACE_WIDTH };
            let (text, after) =
                rest.split_at(rest.char_indices().nth(count).map_or(rest.len(), |(at, _)| at));
            rest = after;
            let mut glyphs = std::iter::repeat_n(' ', PLACE_WIDTH - count).chain(text.chars());
            let mut glyphs = [(); 3].map(|()| glyphs.next().unwrap_or(' '));
            if index == 0 {
                glyphs[0] = glyphs[1];
            }
            (!text.is_empty()).then_some((glyphs, text))
        })
    }

    /// Reads the squares, with every edge open, and then the rails.
    fn position(&self) -> Result<Position, Error> {
        let columns = self.lines.iter().map(|line| line.chars().count() / PLACE_WIDTH).max().unwrap_or(0);
        // The last column may hold only rails.
        limits::check_board(columns.saturating_sub(1) as u64, self.lines.len() as u64 - 2)?;
        let mut setup = Setup::new(columns as u32, self.lines.len() as u32 - 2, Tile::Off);
        let places = || {
            let line = |(y, &line): (i64, &&'a str)| {
                (-1..).zip(Self::places(line)).map(move |(x, place)| (x, y, place))
            };
            (-1..).zip(&self.lines).flat_map(line)
        };
        let fail = |text: &str, cause: &str| self.source.error_at(text, format!("{cause}; {PASTE_ALL}"));
        for (x, y, ([before, letter, after], text)) in places() {
            let Some(tile) = Tile::from_letter(letter) else { continue };
            let is_framed = matches!((before, after), (' ', ' ') | ('(', ')') | ('[', ']'));
            let square = Square::at(x, y).filter(|_| is_framed);
            let square = square.ok_or_else(|| fail(text, "this letter is out of line with the columns"))?;
            setup.set(square, tile);
            Direction::ALL.into_iter().for_each(|side| setup.open(square, side));
        }
        for (x, y, (glyphs, text)) in places() {
            let [before, middle, after] = glyphs;
            if glyphs == [' '; 3] || Tile::from_letter(middle).is_some() {
                continue;
            }
            let rails =
                [matches!(middle, '▀' | '█'), matches!(middle, '▄' | '█'), before != middle, after != middle];
            if rail_glyphs(rails) != glyphs {
                return Err(fail(text, "expected a square or rails, in line with the columns").into());
            }
            for (side, _) in Direction::ALL.into_iter().zip(rails).filter(|&(_, is_rail)| is_rail) {
                let (dx, dy) = side.offset();
                let faced =
                    Square::at(x + i64::from(dx), y + i64::from(dy)).filter(|&at| setup.get(at) != Tile::Off);
                setup.rail(faced.ok_or_else(|| fail(text, "this rail faces no square"))?, side.opposite());
            }
        }
        let position = setup.build().map_err(|error| self.source.error(error))?;
        let width = position.board().width() as usize;
        match self.column_names.filter(|names| names.split_whitespace().count() != width) {
            Some(names) => Err(fail(names.trim(), &format!("the rows above have {width} columns")).into()),
            None => Ok(position),
        }
    }
}
