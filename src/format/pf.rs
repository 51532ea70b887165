//! The text format of positions.
//!
//! ```text
//! ; A comment starts with a semicolon.
//! moves: 1
//! expect: mate yes
//! #O.x
//! ```
//!
//! A line with a colon gives a key and its value. The other lines are the board, which may be a grid of letters, a
//! standard position in one word, or a drawing that `pushfight show` printed.

use std::fmt;
use std::str::FromStr;

use itertools::Itertools;

use super::drawing::{self, Caption, Drawn};
use super::setup_area::SetupArea;
use super::stated::Locator;
use super::{Instance, Mark, Source, grid, shared_game, short, slips, spaced, standard};
use crate::game::{Edge, Position};
use crate::runtime::{Error, InputError};

/// The keys that only a gadget file has. Their values are for the reader of gadgets.
const GADGET_KEYS: [&str; 10] =
    ["role", "stretch", "sizes", "split", "door", "outlet", "way", "chooser", "leaves", "transition"];

/// A line of a gadget file that says nothing about its position: a key and a value, as slices of the source.
pub(crate) type GadgetLine<'a> = (&'a str, &'a str);

pub(super) fn read(source: &Source) -> Result<(Instance, Vec<GadgetLine<'_>>), Error> {
    let mut rows = Vec::new();
    let mut overrides = Vec::new();
    let mut comments = Vec::new();
    let mut gadget = Vec::new();
    let mut moves = None;
    let mut winner = None;
    let mut expectations = Vec::new();
    let mut marks = Vec::new();
    let mut areas = Vec::new();
    let mut locator = Locator::new(source);
    for line in source.text().lines() {
        // A shared game has `;` between its turns, so a comment after it must follow a space.
        let may_be_game = line.contains(';') || line.contains('=');
        if may_be_game && line.split_whitespace().next().is_some_and(shared_game::resembles) {
            rows.extend(line.trim().split(" ;").next());
            continue;
        }
        let (content, comment) =
            line.split_once(';').map_or((line, None), |(before, after)| (before, Some(after.trim())));
        let content = content.trim_end();
        if content.is_empty() {
            match comment.map(|comment| Mark::from_comment(comment).ok_or(comment)) {
                Some(Ok(mark)) => marks.push(mark),
                Some(Err(comment)) if rows.is_empty() => comments.push(comment.to_owned()),
                _ => {}
            }
            continue;
        }
        let keyed = content.split_once(':').filter(|_| Caption::parse(content).is_none());
        let Some((key, value)) = keyed.map(|(key, value)| (key.trim(), value.trim())) else {
            rows.push(content);
            continue;
        };
        let items = value.split(',').map(str::trim);
        match key.to_ascii_lowercase().as_str() {
            "moves" => set_once(source, &mut moves, key, value)?,
            "winner" => set_once(source, &mut winner, key, value)?,
            "area" => areas.push(value),
            "rail" => overrides.extend(items.map(|item| (Edge::Rail, item))),
            "open" => overrides.extend(items.map(|item| (Edge::Open, item))),
            "expect" => {
                for item in items {
                    match item.split_whitespace().next() {
                        Some(word) if word.eq_ignore_ascii_case("wastes") => gadget.push((key, item)),
                        _ => expectations.push(locator.stated(source.parse(item)?, item)),
                    }
                }
            }
            lower if GADGET_KEYS.contains(&lower) => gadget.push((key, value)),
            _ => {
                let cause = "a keyword is one of moves, rail, open, area, expect and winner, or a gadget's; \
                             a comment starts with `;`";
                return Err(source.error_at(key, cause).into());
            }
        }
    }
    let board = read_board(source, rows, &overrides)?;
    marks.retain(|mark| mark.fits(board.position.board()));
    let areas = areas
        .into_iter()
        .map(|area| SetupArea::read(source, area, board.position.board()))
        .flatten_ok()
        .try_collect()?;
    Ok((
        Instance { moves, comments, expectations, marks, areas, winner: winner.or(board.winner), ..board },
        gadget,
    ))
}

/// Parses the value of a key into `slot`. A key may be repeated only with the same value.
fn set_once<T>(source: &Source, slot: &mut Option<T>, key: &str, value: &str) -> Result<(), InputError>
where
    T: FromStr<Err: ToString> + PartialEq,
{
    match slot.replace(source.parse(value)?) {
        earlier @ Some(_) if earlier != *slot => {
            Err(source.error_at(value, format!("an earlier line gives other `{key}:`")))
        }
        _ => Ok(()),
    }
}

/// Reads the lines that are neither comments nor keyed, in whichever form they spell a board.
fn read_board(source: &Source, rows: Vec<&str>, overrides: &[(Edge, &str)]) -> Result<Instance, Error> {
    if let ([row], []) = (&rows[..], overrides)
        && is_short_form(row.trim())
    {
        return Ok(short::read(source, row.trim())?);
    }
    // The standard board, typed with spaces and with its column names, can look like a drawing. It is tried first.
    let is_column_names = |row: &&str| row.split_whitespace().eq("a b c d e f g h".split(' '));
    let unnamed = rows.iter().copied().filter(|row| !is_column_names(row)).collect();
    let unnamed = without_border(source, without_indentation(unnamed)).ok();
    let is_spaced = unnamed.as_ref().is_some_and(|rows| spaced::close_up(rows).is_some());
    if drawing::is_certain(&rows) || !is_spaced && drawing::resembles(&rows) {
        let Drawn { position, winner, notes } = drawing::read(source, &rows)?;
        let position = grid::overridden(source, position.setup(), overrides)?;
        return Ok(Instance {
            winner,
            notes: notes.iter().map(InputError::headline).collect(),
            ..position.into()
        });
    }
    match unnamed.filter(|_| is_spaced) {
        Some(rows) => read_grid(source, &rows, overrides),
        None => read_grid(source, &without_border(source, without_indentation(rows))?, overrides),
    }
}

/// Reads rows of letters, and notes a probable slip in them.
pub(super) fn read_grid(
    source: &Source,
    rows: &[&str],
    overrides: &[(Edge, &str)],
) -> Result<Instance, Error> {
    if let Some(rows) = spaced::close_up(rows) {
        return Ok(grid::read(source, &rows.iter().map(String::as_str).collect_vec(), overrides)?.into());
    }
    let position = grid::read(source, rows, overrides)?;
    let notes = slips::probable_slip(&position, rows).map(|slip| source.error(slip).headline());
    Ok(Instance { notes: notes.into_iter().collect(), ..position.into() })
}

fn is_short_form(row: &str) -> bool {
    standard::is_index(row)
        || standard::is_minimized_index(row)
        || standard::has_material(row)
        || shared_game::resembles(row)
}

/// Removes the white space that all rows start with, so that indenting with tabs is harmless.
fn without_indentation(rows: Vec<&str>) -> Vec<&str> {
    let first = rows.first().map_or("", |row| &row[..row.len() - row.trim_start_matches([' ', '\t']).len()]);
    let shared = |row: &&str| row.bytes().zip(first.bytes()).take_while(|(a, b)| a == b).count();
    let indent = rows.iter().map(shared).min().unwrap_or(0);
    rows.into_iter().map(|row| &row[indent..]).collect()
}

/// Removes a line of column letters, and row numbers on either side, from a board of four rows.
fn without_border<'a>(source: &Source, mut rows: Vec<&'a str>) -> Result<Vec<&'a str>, InputError> {
    let is_letters = |row: &str| row.trim().eq_ignore_ascii_case("abcdefgh");
    if rows.iter().filter(|row| !is_letters(row)).count() != 4 {
        return Ok(rows);
    }
    rows.retain(|row| !is_letters(row));
    let numbered = |row: &&str| row.trim_start().starts_with(|c: char| c.is_ascii_digit());
    let numbered_on_left = rows.iter().all(numbered);
    for (row, number) in rows.iter_mut().zip(['4', '3', '2', '1']) {
        if numbered_on_left {
            let labelled = row.trim_start();
            let wrong = || source.error_at(&labelled[..1], format!("this is row {number}"));
            *row = labelled.strip_prefix(number).ok_or_else(wrong)?;
        }
        *row = row.strip_suffix(number).unwrap_or(row);
    }
    Ok(rows)
}

pub(super) fn write(instance: &Instance, f: &mut fmt::Formatter<'_>) -> fmt::Result {
    for line in instance.comments.iter().flat_map(|comment| comment.split(['\n', '\r'])) {
        writeln!(f, "{}", format!("; {line}").trim_end())?;
    }
    if let Some(moves) = instance.moves {
        writeln!(f, "moves: {moves}")?;
    }
    if let Some(winner) = instance.winner {
        writeln!(f, "winner: {winner}")?;
    }
    instance.areas.iter().try_for_each(|area| writeln!(f, "area: {area}"))?;
    instance.expectations.iter().try_for_each(|expectation| writeln!(f, "expect: {expectation}"))?;
    write_board(&instance.position, f)?;
    instance.marks.iter().try_for_each(|mark| writeln!(f, "; {mark}"))
}

pub(super) fn write_board(position: &Position, f: &mut fmt::Formatter<'_>) -> fmt::Result {
    let written = grid::write(position);
    written.rows.iter().try_for_each(|row| writeln!(f, "{row}"))?;
    written.rails.iter().try_for_each(|side| writeln!(f, "rail: {side}"))?;
    written.open.iter().try_for_each(|side| writeln!(f, "open: {side}"))
}
