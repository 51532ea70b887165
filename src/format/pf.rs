//! The text format of positions.

use std::fmt;

use super::{Instance, Mark, Source, grid, standard};
use crate::game::{Edge, Position};
use crate::runtime::{Error, InputError};

pub(super) fn read(source: &Source) -> Result<Instance, Error> {
    let (mut rows, mut overrides, mut comments) = (Vec::new(), Vec::new(), Vec::new());
    let (mut moves, mut expectations, mut marks) = (None, Vec::new(), Vec::new());
    for line in source.text().lines() {
        let (content, comment) = line.split_once(';').map_or((line, None), |(a, b)| (a, Some(b.trim())));
        let content = content.trim_end();
        if content.is_empty() {
            match comment.map(|comment| Mark::from_comment(comment).ok_or(comment)) {
                Some(Ok(mark)) => marks.push(mark),
                Some(Err(comment)) if rows.is_empty() => comments.push(comment.to_owned()),
                _ => {}
            }
            continue;
        }
        let Some((key, value)) = content.split_once(':').map(|(key, value)| (key.trim(), value.trim()))
        else {
            rows.push(content);
            continue;
        };
        let items = value.split(',').map(str::trim);
        match key.to_ascii_lowercase().as_str() {
            "moves" => {
                let limit = source.parse(value)?;
                if moves.replace(limit).is_some_and(|earlier| earlier != limit) {
                    return Err(source.error_at(value, "an earlier line gives other `moves:`").into());
                }
            }
            "rail" => overrides.extend(items.map(|item| (Edge::Rail, item))),
            "open" => overrides.extend(items.map(|item| (Edge::Open, item))),
            "expect" => {
                for item in items {
                    expectations.push(source.parse(item)?);
                }
            }
            _ => {
                let cause = "a keyword is one of moves, rail, open and expect; a comment starts with `;`";
                return Err(source.error_at(key, cause).into());
            }
        }
    }
    let position = match rows[..] {
        [row] if overrides.is_empty() && is_short_form(row.trim()) => standard::read(source, row.trim())?,
        _ => grid::read(source, &without_border(source, without_indentation(rows))?, &overrides)?,
    };
    marks.retain(|mark| mark.fits(position.board()));
    Ok(Instance { moves, comments, expectations, marks, ..position.into() })
}

fn is_short_form(row: &str) -> bool {
    standard::is_index(row) || standard::has_material(row)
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
