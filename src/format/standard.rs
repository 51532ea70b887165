//! The original 26-square board, and the short forms of a position on it: letters, and Verver's two indices.

use std::ops::Range;
use std::sync::LazyLock;

use itertools::Itertools;

use super::Source;
use crate::game::{Board, Direction, Piece, Position, Setup, Square, Tile};
use crate::runtime::InputError;

pub(crate) const SQUARES: usize = 26;

/// The columns of each row, from the top.
const ROWS: [Range<u32>; 4] = [2..7, 0..8, 0..8, 1..6];

/// The squares that the original game's pieces leave empty.
pub(super) const HOLES: usize = 16;

/// Letters in their order, each with its count.
type Material = [(char, u64); 6];

/// The letters of an indexed position.
const MATERIAL: Material = [('.', HOLES as u64), ('o', 2), ('O', 3), ('x', 2), ('X', 2), ('Y', 1)];

/// The arrangements of [`MATERIAL`].
pub(crate) const POSITIONS: u64 = 401_567_166_000;

/// The positions that have a minimized index.
const MINIMIZED_POSITIONS: u64 = 86_208_131_520;

/// The squares in the order of the 26 letters.
pub(crate) fn squares() -> impl Iterator<Item = Square> {
    (0..4).rev().zip(ROWS).flat_map(|(row, columns)| columns.map(move |column| Square::new(column, row)))
}

/// The same squares as a list.
static ORDER: LazyLock<Vec<Square>> = LazyLock::new(|| squares().collect());

/// The board, with its rails.
pub(crate) fn board() -> &'static Board {
    static EMPTY: LazyLock<Position> = LazyLock::new(empty_board);
    EMPTY.board()
}

pub(super) fn has_shape(setup: &Setup) -> bool {
    (setup.width(), setup.height()) == (8, 4)
        && setup.places().all(|place| {
            (setup.get(place) != Tile::Off) == ROWS[3 - place.row() as usize].contains(&place.column())
        })
}

/// Gives a setup of the standard shape its rails: above the top row and below the bottom one.
pub(super) fn set_rails(setup: &mut Setup) {
    for square in squares() {
        for side in Direction::ALL {
            match (square.row(), side) {
                (3, Direction::Up) | (0, Direction::Down) => setup.rail(square, side),
                _ => setup.open(square, side),
            }
        }
    }
}

/// Whether an argument seems meant as letters or an index, and not as a file name.
pub(super) fn resembles(text: &str) -> bool {
    let letters = text.chars().filter(|&c| Tile::from_letter(c).is_some()).count();
    is_index(text)
        || is_minimized_index(text)
        || (letters >= 20 && letters + 2 >= text.chars().count() && !text.contains('/'))
}

pub(crate) fn is_index(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}

pub(super) fn is_minimized_index(text: &str) -> bool {
    text.strip_prefix(['+', '-']).is_some_and(is_index)
}

/// Whether a row of text is 26 letters with the original game's pieces.
pub(super) fn has_material(text: &str) -> bool {
    text.len() == SQUARES && text.matches('.').count() == HOLES && has_pieces(text)
}

/// Whether the letters hold the original game's pieces, among any number of empty squares.
pub(super) fn has_pieces(text: &str) -> bool {
    let count = |letters: &str| text.chars().filter(|&c| letters.contains(c)).count();
    ["o", "OP", "x", "XY"].map(count) == [2, 3, 2, 3]
}

/// The 26 letters of a text that has white space between some of them.
pub(super) fn spaced_letters(text: &str) -> Option<String> {
    Some(text.split_whitespace().collect::<String>())
        .filter(|letters| letters != text.trim() && has_material(letters))
}

/// The grid of 26 letters.
pub(super) fn rows(letters: &str) -> Vec<String> {
    let mut letters = letters.chars();
    let row = |columns: Range<u32>| {
        std::iter::repeat_n(' ', columns.start as usize).chain(letters.by_ref().take(columns.len())).collect()
    };
    ROWS.map(row).into()
}

/// Whether the board would be the standard one with a rail along its top row.
pub(super) fn lacks_top_rail(position: &Position) -> bool {
    if position.board().area() != SQUARES || !has_shape(&position.setup()) || letters(position).is_some() {
        return false;
    }
    let mut mended = position.setup();
    ROWS[0].clone().for_each(|column| mended.rail(Square::new(column, 3), Direction::Up));
    mended.build().is_ok_and(|mended| letters(&mended).is_some())
}

/// Reads `text`, a slice of the source, as an index or as 26 letters.
pub(super) fn read(source: &Source, text: &str) -> Result<Position, InputError> {
    let fail = |cause: String| source.error_at(text, cause);
    if is_index(text) {
        let position = text.parse().ok().and_then(from_index);
        return position.ok_or_else(|| fail(format!("the last standard index is {}", POSITIONS - 1)));
    }
    if is_minimized_index(text) {
        let last = MINIMIZED_POSITIONS - 1;
        let too_large =
            || fail(format!("with a sign, this is Verver's minimized index, whose last is {last}"));
        return read(source, &minimized_letters(text).ok_or_else(too_large)?);
    }
    let tiles = text.char_indices().map(|(at, letter)| {
        Tile::from_letter(letter).ok_or_else(|| {
            let cause = format!("`{letter}` is not one of the letters .oOPxXY");
            source.error_at(&text[at..at + letter.len_utf8()], cause)
        })
    });
    let tiles: Vec<Tile> = tiles.collect::<Result<_, _>>()?;
    if tiles.len() != SQUARES {
        return Err(fail(format!("a standard position has {SQUARES} letters, and this has {}", tiles.len())));
    }
    let anchors = tiles.iter().positions(|tile| matches!(tile, Tile::Anchored(_)));
    match anchors.at_most_one() {
        Ok(anchor) => Ok(position(std::array::from_fn(|place| tiles[place].piece()), anchor)),
        // Building it in the general way gives the error its words.
        Err(_) => setup(tiles.iter().copied()).build().map_err(|error| fail(error.to_string())),
    }
}

fn setup(tiles: impl IntoIterator<Item = Tile>) -> Setup {
    let mut setup = Setup::new(8, 4, Tile::Off);
    squares().zip(tiles).for_each(|(square, tile)| setup.set(square, tile));
    set_rails(&mut setup);
    setup
}

fn empty_board() -> Position {
    setup([Tile::Empty; SQUARES]).build().expect("the board has squares, and no anchor")
}

/// The position with these contents, in the order of the 26 letters, and with the anchor at this place among them.
fn position(contents: [Option<Piece>; SQUARES], anchor: Option<usize>) -> Position {
    thread_local! {
        /// Positions share their board. Each thread has its own, as counting references across threads is slow.
        static EMPTY: Position = empty_board();
    }
    let order = &ORDER[..];
    EMPTY.with(|empty| {
        empty.with_pieces(order.iter().copied().zip(contents), anchor.map(|place| order[place]))
    })
}

/// The position of this rank among the arrangements of the standard letters.
pub(crate) fn from_index(index: u64) -> Option<Position> {
    static PIECES: LazyLock<[Option<Piece>; 6]> =
        LazyLock::new(|| MATERIAL.map(|(letter, _)| Tile::from_letter(letter).and_then(Tile::piece)));
    let pieces = &*PIECES;
    let mut contents = [None; SQUARES];
    let mut places = [0; 6];
    arrangement(MATERIAL, index, |place, letter| {
        contents[place] = pieces[letter];
        places[letter] = place;
    })?;
    // The anchored king is the last letter of the material.
    Some(position(contents, places.last().copied()))
}

/// The number of orders in which the letters can stand.
fn arrangements(material: &Material) -> u64 {
    // Each further letter multiplies the orders by the places for it, and divides them by its copies so far.
    let copies = material.iter().flat_map(|&(_, count)| 1..=count);
    copies.zip(1..).fold(1, |orders, (copy, places)| orders * places / copy)
}

/// Any part of [`MATERIAL`] has a number, to which one more copy of each letter adds this much.
const STRIDES: [usize; 6] = [1, 17, 17 * 3, 17 * 3 * 4, 17 * 3 * 4 * 3, 17 * 3 * 4 * 3 * 3];

/// Counts for each part of the material. They are looked up, since a batch reads millions of indices.
struct Orders {
    /// The number of orders in which the part's letters can stand.
    all: Vec<u64>,
    /// For each letter, how many of those start with an earlier letter.
    earlier: Vec<[u64; 6]>,
}

static ORDERS: LazyLock<Orders> = LazyLock::new(|| {
    let count = |part: usize, letter: usize| (part / STRIDES[letter]) as u64 % (MATERIAL[letter].1 + 1);
    let material = |part| std::array::from_fn(|letter| (MATERIAL[letter].0, count(part, letter)));
    let all = (0..2 * STRIDES[5]).map(|part| arrangements(&material(part))).collect_vec();
    let starting = |part, letter| if count(part, letter) > 0 { all[part - STRIDES[letter]] } else { 0 };
    let earlier = |part| std::array::from_fn(|letter| (0..letter).map(|first| starting(part, first)).sum());
    Orders { earlier: (0..all.len()).map(earlier).collect(), all }
});

/// Finds the order of the letters that has this rank. `put` is given the place of each piece, and its letter's number.
///
/// The orders are sorted as words are, and the hole is the first letter. So the orders with the most holes in front come
/// first, and the rank says how many holes there are before the first piece. Among the rest, it says in the same way which
/// piece that is.
fn arrangement(material: Material, mut rank: u64, mut put: impl FnMut(usize, usize)) -> Option<()> {
    let Orders { all, earlier } = &*ORDERS;
    let counts = material.map(|(_, count)| count as usize);
    let length: usize = counts.iter().sum();
    // The number of the part that has the pieces which are left, and no hole.
    let mut pieces: usize = counts.iter().zip(STRIDES).skip(1).map(|(count, stride)| count * stride).sum();
    if rank >= all[pieces + counts[0]] {
        return None;
    }
    for pieces_left in (1..=length - counts[0]).rev() {
        let holes_after = passed(&all[pieces..][..HOLES], rank);
        let earlier = &earlier[pieces + holes_after];
        let letter = 1 + passed(&earlier[2..], rank);
        put(length - holes_after - pieces_left, letter);
        rank -= earlier[letter];
        pieces -= STRIDES[letter];
    }
    Some(())
}

/// How many of the counts are at most the rank. It takes the sign of each difference, and so has no branch to mispredict.
#[inline]
fn passed(counts: &[u64], rank: u64) -> usize {
    counts.iter().map(|count| count.wrapping_sub(rank + 1) >> 63).sum::<u64>() as usize
}

/// The letters of a minimized index, which counts only the positions whose anchor is in the top half of the board
/// and could have just pushed. A `-` in place of the `+` turns the board half round.
///
/// The positions are sorted by the anchor's square, then by the letters around it, and then by the other letters.
pub(super) fn minimized_letters(text: &str) -> Option<String> {
    let mut rank: u64 = text.strip_prefix(['+', '-']).filter(|digits| is_index(digits))?.parse().ok()?;
    for fixed in (0..SQUARES / 2).flat_map(surroundings) {
        let Some(rest) = without(MATERIAL, fixed.iter().map(|&(_, letter)| letter)) else { continue };
        if let Some(later) = rank.checked_sub(arrangements(&rest)) {
            rank = later;
            continue;
        }
        let mut letters = vec!['.'; SQUARES - fixed.len()];
        arrangement(rest, rank, |place, letter| letters[place] = MATERIAL[letter].0)?;
        for (place, letter) in fixed {
            letters.insert(place, letter);
        }
        if text.starts_with('-') {
            letters.reverse();
        }
        return Some(String::from_iter(letters));
    }
    None
}

/// The ways to surround an anchor at this place of the 26 so that it could have just pushed: a push leaves a hole
/// behind it and a piece in front. Pushes along the row come first. Each way lists places and letters, by place.
fn surroundings(anchor: usize) -> Vec<Vec<(usize, char)>> {
    let beside = |side| {
        let neighbour = squares().nth(anchor)?.neighbour(side)?;
        squares().position(|square| square == neighbour)
    };
    let could_have_pushed = |one: char, other: char| (one == '.') != (other == '.');
    let pairs = || ".oOxX".chars().cartesian_product(".oOxX".chars());
    let Some((left, right)) = beside(Direction::Left).zip(beside(Direction::Right)) else {
        return Vec::new();
    };
    let row = |before, after| [(left, before), (anchor, 'Y'), (right, after)];

    let along_row = pairs().filter(|&(before, after)| could_have_pushed(before, after));
    let mut ways = along_row.map(|(before, after)| row(before, after).to_vec()).collect_vec();
    if let Some((up, down)) = beside(Direction::Up).zip(beside(Direction::Down)) {
        for ((above, before), (after, below)) in pairs().cartesian_product(pairs()) {
            if could_have_pushed(above, below) && !could_have_pushed(before, after) {
                ways.push([&[(up, above)][..], &row(before, after), &[(down, below)]].concat());
            }
        }
    }
    ways
}

/// What is left when these letters are taken, if there are enough of each.
fn without(mut material: Material, taken: impl Iterator<Item = char>) -> Option<Material> {
    for letter in taken {
        let (_, count) = material.iter_mut().find(|(other, _)| *other == letter)?;
        *count = count.checked_sub(1)?;
    }
    Some(material)
}

impl Position {
    /// The 26 letters that spell the position, if its board is the standard one.
    pub fn standard_letters(&self) -> Option<String> {
        letters(self)
    }

    /// Verver's index of the position, if it has the standard board and pieces, and an anchored black king.
    pub fn standard_index(&self) -> Option<u64> {
        index(self)
    }
}

/// The 26 letters of a position on the standard board, rails included.
pub(crate) fn letters(position: &Position) -> Option<String> {
    (position.board() == board()).then(|| squares().map(|at| position.tile(at).letter()).collect())
}

/// The index of a position with the standard pieces and an anchored black king.
pub(crate) fn index(position: &Position) -> Option<u64> {
    let mut material = MATERIAL;
    let mut index = 0;
    let mut arrangements = POSITIONS;
    for (letter, left) in letters(position)?.chars().zip((1..=SQUARES as u64).rev()) {
        let place = material.iter().position(|&(other, count)| other == letter && count > 0)?;
        index += material[..place].iter().map(|(_, count)| arrangements * count / left).sum::<u64>();
        arrangements = arrangements * material[place].1 / left;
        material[place].1 -= 1;
    }
    Some(index)
}
