//! A position as text for a terminal.
//!
//! Each place takes three characters of one line. A rail is drawn in the place that it faces, which is off the
//! board and so has room: the outer characters show the rails at its sides, and the middle one those above and
//! below it. An open edge is blank. `format::drawing` reads all of it back.

use std::io::{self, Write};

use anstyle::{AnsiColor, Style};
use rustc_hash::FxHashMap;

use crate::format::drawing::rail_glyphs;
use crate::game::{Colour, Direction, Edge, Position, Square, Tile, Turn};

const FAINT: Style = Style::new().dimmed();
const RAIL: Style = AnsiColor::BrightBlack.on_default();
const WHITE: Style = AnsiColor::Yellow.on_default();
const BLACK: Style = AnsiColor::Cyan.on_default().bold();
const MOVE: Brackets = Brackets('(', ')', AnsiColor::Green.on_default().bold());
const PUSH: Brackets = Brackets('[', ']', AnsiColor::Red.on_default().bold());

/// The characters that go before and after a highlighted square, and their style.
#[derive(Clone, Copy)]
struct Brackets(char, char, Style);

type Glyph = (char, Style);

const BLANK: Glyph = (' ', Style::new());

/// Draws the board. The squares that a highlighted turn names get brackets, round for its moves and square for
/// its push, so the position may be the one before the turn or the one after it.
pub(crate) fn draw(position: &Position, highlight: Option<&Turn>, out: &mut dyn Write) -> io::Result<()> {
    let board = position.board();
    let steps = highlight
        .into_iter()
        .flat_map(|turn| turn.moves().iter().map(|&step| (step, MOVE)).chain([(turn.push(), PUSH)]));
    let marked: FxHashMap<_, _> =
        steps.flat_map(|(step, mark)| [(step.from, mark), (step.to, mark)]).collect();
    let digits = board.height().to_string().len();
    for y in (-1..=i64::from(board.height())).rev() {
        let number =
            if (0..board.height().into()).contains(&y) { (y + 1).to_string() } else { String::new() };
        let places = (-1..=i64::from(board.width())).flat_map(|x| {
            match Square::at(x, y).filter(|&at| board.contains(at)) {
                Some(at) => letter(position.tile(at), marked.get(&at)),
                None => rails(position, x, y).map(|rail| (rail, RAIL)),
            }
        });
        write_line(faint(&format!("{number:>digits$}")).chain(places.skip(1)), out)?;
    }
    let names: Vec<String> = (0..board.width()).map(|column| Square::new(column, 0).column_name()).collect();
    // The names of the columns are written downwards, with their last letters in one line.
    for from_end in (0..names.last().map_or(0, String::len)).rev() {
        let letters =
            names.iter().flat_map(|name| [' ', name.chars().nth_back(from_end).unwrap_or(' '), ' ']);
        write_line(faint(&format!("{:digits$}  {}", "", String::from_iter(letters))), out)?;
    }
    Ok(())
}

fn faint(text: &str) -> impl Iterator<Item = Glyph> {
    text.chars().map(|c| (c, FAINT))
}

fn letter(tile: Tile, brackets: Option<&Brackets>) -> [Glyph; 3] {
    let style = match tile.piece().map(|piece| piece.colour) {
        None => Style::new(),
        Some(Colour::White) => WHITE,
        Some(Colour::Black) => BLACK,
    };
    let letter = (tile.letter(), if matches!(tile, Tile::Anchored(_)) { style.invert() } else { style });
    brackets.map_or([BLANK, letter, BLANK], |&Brackets(open, close, ink)| [(open, ink), letter, (close, ink)])
}

/// The rails that face a place off the board.
fn rails(position: &Position, x: i64, y: i64) -> [char; 3] {
    rail_glyphs(Direction::ALL.map(|side| {
        let (dx, dy) = side.offset();
        let beside = Square::at(x + i64::from(dx), y + i64::from(dy));
        beside.and_then(|at| position.board().edge(at, side.opposite())) == Some(Edge::Rail)
    }))
}

/// Writes a line without its trailing spaces, or nothing if it is blank.
fn write_line(glyphs: impl Iterator<Item = Glyph>, out: &mut dyn Write) -> io::Result<()> {
    let mut line = Vec::new();
    let mut current = Style::new();
    let mut spaces = 0;
    for (character, style) in glyphs {
        if character == ' ' {
            spaces += 1;
            continue;
        }
        let (end, start) = if style == current { Default::default() } else { (current, style) };
        write!(line, "{end:#}{}{start}{character}", " ".repeat(spaces))?;
        current = style;
        spaces = 0;
    }
    if line.is_empty() {
        return Ok(());
    }
    writeln!(line, "{current:#}")?;
    out.write_all(&line)
}

#[cfg(test)]
mod tests {
    use itertools::Itertools;

    use super::*;
    use crate::boards::{Family, seeds};
    use crate::render::samples::{self, STANDARD};
    use crate::render::{Medium, Scene};

    fn plain(position: &str, turn: Option<&str>) -> String {
        let mut out = Vec::new();
        draw(&position.parse().unwrap(), turn.map(|turn| turn.parse().unwrap()).as_ref(), &mut out).unwrap();
        crate::format::Source::from_bytes("drawing", out).text().into()
    }

    #[test]
    fn the_standard_board_reads_without_colour() {
        let expected = [
            "         ▄▄▄▄▄▄▄▄▄▄▄▄▄▄▄",
            "4         .  O  X  .  .",
            "3   .  .  . (o) x  Y  .  .",
            "2   . (.)[O][o] x  .  .  .",
            "1      .  .  O  X  .",
            "      ▀▀▀▀▀▀▀▀▀▀▀▀▀▀▀",
            "    a  b  c  d  e  f  g  h",
        ];
        assert_eq!(plain(STANDARD, Some("d3-b2,c2-d2")).lines().collect_vec(), expected);
    }

    #[test]
    fn each_choice_of_rails_round_a_gap_looks_different() {
        let choices = ["b1 up", "b3 down", "a2 right", "c2 left"].into_iter().powerset();
        let files = choices
            .map(|rails| rails.iter().map(|rail| format!("rail: {rail}\n")).join("") + "...\n.-.\n...");
        assert_eq!(files.map(|file| plain(&file, None)).unique().count(), 16);
    }

    #[test]
    fn every_drawing_reads_back_as_its_board() {
        let sizes = [(1..=9, 1..=5, 600), (1..=30, 8..=12, 60), (700..=710, 1..=2, 2)];
        for (widths, heights, count) in sizes {
            let family = Family { widths, heights, letters: "...oxOX-#", holes: 0..=2, rails: 0.5 };
            for seed in seeds(count) {
                let position: Position = family.board(seed).parse().unwrap();
                let text = Scene::new("", &position.clone().into(), &[]).unwrap().draw(Medium::Terminal);
                for text in [text.replace('\n', "\r\n"), format!("\t {}", text.replace('\n', "\n\t ")), text]
                {
                    assert_eq!(
                        text.parse::<Position>().unwrap_or_else(|error| panic!("{error}\n{text}")),
                        position
                    );
                }
            }
        }
    }

    #[test]
    fn a_wide_board_stacks_its_column_names_and_fits() {
        let text = plain(&(samples::crowd(34, &[]) + "rail: ah1 right"), None);
        assert!(text.lines().all(|line| line.chars().count() <= 110 && !line.ends_with(' ')));
        let [first, second] = text.lines().tail(2).collect_array().unwrap();
        assert_eq!(first.trim(), "a  a  a  a  a  a  a  a");
        assert!(second.ends_with("z  a  b  c  d  e  f  g  h") && first.len() == second.len());
    }

    #[test]
    fn a_gap_may_be_wider_than_a_format_width() {
        let text = plain(&format!("O{}x", "-".repeat(30_000)), None);
        assert_eq!(text.lines().next().unwrap().len(), 90_008);
    }
}
