//! The standard board, typed with spaces between its letters.
//!
//! In any other grid a space is a place off the board, so such a text would be a scatter of separate squares.

use itertools::Itertools;

use super::standard;
use crate::game::{Square, Tile};

/// The four rows, and two more of rails.
const MOST_ROWS: usize = 6;

/// No row of the standard board is longer, however widely it is spaced.
const MOST_BYTES: usize = 200;

/// The rows without the spaces between their letters, if they then are the standard board.
pub(super) fn close_up(rows: &[&str]) -> Option<Vec<String>> {
    if rows.len() > MOST_ROWS || rows.iter().any(|row| row.len() > MOST_BYTES || !row.is_ascii()) {
        return None;
    }
    if let [row] = rows {
        return standard::spaced_letters(row).map(|letters| standard::rows(&letters));
    }
    let letters = rows.iter().map(|row| letters(row)).collect::<Option<Vec<_>>>()?;
    let columns = letters.iter().flatten().map(|&(column, _)| column).sorted().dedup().collect_vec();
    let pitch = columns.iter().tuple_windows().map(|(left, right)| right - left).all_equal_value().ok()?;
    let close = |row: &Vec<(usize, char)>| {
        let at = |column: &usize| row.iter().find(|(at, _)| at == column).map_or(' ', |&(_, letter)| letter);
        columns.iter().map(at).collect::<String>()
    };
    let rows = letters.iter().map(close).collect_vec();
    (pitch > 1 && is_standard(&rows)).then_some(rows)
}

/// A row's letters with their columns. Between tabs, as from a spreadsheet, each cell counts as two columns.
fn letters(row: &str) -> Option<Vec<(usize, char)>> {
    if !row.contains('\t') {
        return Some(row.char_indices().filter(|&(_, letter)| letter != ' ').collect());
    }
    let cells = row.split('\t').map(str::trim).enumerate().filter(|(_, cell)| !cell.is_empty());
    cells.map(|(index, cell)| Some((2 * index, cell.chars().exactly_one().ok()?))).collect()
}

fn is_standard(rows: &[String]) -> bool {
    let is_square = |&(_, letter): &(u32, char)| Tile::from_letter(letter).is_some();
    let row = |(y, row): (u32, &String)| {
        (0..).zip(row.chars()).filter(is_square).map(|(x, _)| (x, y)).collect_vec()
    };
    let places = (0..).zip(rows).flat_map(row).collect_vec();
    let left = places.iter().map(|&(x, _)| x).min().unwrap_or(0);
    let bottom = places.last().map_or(0, |&(_, y)| y);
    places.iter().map(|&(x, y)| Square::new(x - left, bottom - y)).eq(standard::squares())
}
