//! The *harness*: the board on which a gadget is checked. It is the drawing with a railed corridor at each door.
//!
//! ```text
//! o o o o o o o o o      A gadget of eight squares that wastes 4 moves,
//!           . . Y o      with a corridor of five pawns at its door.
//! ```
//!
//! In a reduction, a gadget is surrounded by pawns. The drawing's rails represent those, since a row of pawns that
//! ends at a rail stops a push just as a rail does.

use std::collections::BTreeMap;

use itertools::Itertools;

use super::drawing::Drawing;
use super::file::Door;
use super::graph::Ply;
use super::ruling::Playthrough;
use crate::format::{Instance, Mark};
use crate::game::{Area, Colour, Direction, Piece, Position, Setup, Square, Step, Tile, Turn};

pub(crate) const PAWN: Tile = Tile::Piece(Piece::pawn(Colour::White));
pub(crate) const KING: Tile = Tile::Piece(Piece::king(Colour::White));

/// The most places in the bounding box of a drawing that is judged, and the longest corridor.
pub(super) const MOST_PLACES: u32 = 4_096;

/// What the corridors at the doors hold.
#[derive(Clone, Copy)]
pub(super) enum CorridorKind {
    /// For a gadget that wastes this many moves, each has one more white pawn than that.
    Wasting(u32),
    /// For a passage, a door has one hole. An outlet has a pawn, and then its holes.
    Passage,
}

pub(super) struct Harness<'a> {
    pub(super) drawing: Drawing<'a>,
    pub(super) position: Position,
    /// Where the drawing's bottom-left place is.
    origin: Square,
    /// For each door, its square in the drawing and then those of its corridor.
    pub(super) corridors: Vec<Vec<Square>>,
}

/// Why a harness cannot be built: the index of the door that is to blame, if one is, and the cause.
pub(super) struct HarnessError(pub(super) Option<usize>, pub(super) String);

type Place = (i64, i64);

fn beside((x, y): Place, side: Direction) -> Place {
    (x + i64::from(side.offset().0), y + i64::from(side.offset().1))
}

impl<'a> Harness<'a> {
    pub(super) fn new(drawing: Drawing<'a>, corridor_kind: CorridorKind) -> Result<Self, HarnessError> {
        let (width, height) = (drawing.width(), drawing.height());
        if u64::from(width) * u64::from(height) > MOST_PLACES.into() {
            let cause = format!("the drawing is {width} by {height}, and the limit is {MOST_PLACES} squares");
            return Err(HarnessError(None, cause));
        }
        let place = |square: Square| (i64::from(square.column()), i64::from(square.row()));
        let drawn: BTreeMap<Place, Tile> = drawing.tiles().map(|(at, tile)| (place(at), tile)).collect();
        let mut tiles = drawn.clone();
        let mut corridors = Vec::new();
        for (number, door) in drawing.gadget.doors.iter().enumerate() {
            let mut corridor = vec![place(drawing.place(door.square))];
            for tile in corridor_tiles(door, drawing.size, corridor_kind) {
                let before = corridor[corridor.len() - 1];
                let next = beside(before, door.side);
                let mut around = Direction::ALL.into_iter().map(|side| beside(next, side));
                if around.any(|near| near != before && drawn.contains_key(&near)) {
                    return Err(HarnessError(
                        Some(number),
                        "the corridor from here would touch the drawing".into(),
                    ));
                }
                if tiles.insert(next, tile).is_some() {
                    return Err(HarnessError(
                        Some(number),
                        "the corridor from here would cross another".into(),
                    ));
                }
                corridor.push(next);
            }
            corridors.push(corridor);
        }
        let span = |axis: fn(&Place) -> i64| {
            tiles.keys().map(axis).minmax().into_option().filter(|span| span.0 <= 0)
        };
        let empty = || HarnessError(None, "the drawing's first column or row has no squares".into());
        let ((left, right), (bottom, top)) = span(|at| at.0).zip(span(|at| at.1)).ok_or_else(empty)?;
        let square = |&(x, y): &Place| Square::new((x - left) as u32, (y - bottom) as u32);
        let mut setup = Setup::new((right - left + 1) as u32, (top - bottom + 1) as u32, Tile::Off);
        tiles.iter().for_each(|(at, &tile)| setup.set(square(at), tile));
        for (at, _) in drawing.tiles() {
            drawing.open_sides(at).for_each(|side| setup.open(square(&place(at)), side));
        }
        let position = setup.build().map_err(|cause| HarnessError(None, cause.to_string()))?;
        let corridors = corridors.iter().map(|corridor| corridor.iter().map(square).collect()).collect();
        Ok(Self { drawing, position, origin: square(&(0, 0)), corridors })
    }

    /// Where a square of the gadget's file lies on this board.
    pub(super) fn place(&self, square: Square) -> Square {
        let at = self.drawing.place(square);
        Square::new(at.column() + self.origin.column(), at.row() + self.origin.row())
    }

    /// A position on this board, with the file's comments and the corridors named.
    pub(super) fn named(&self, position: &Position) -> Instance {
        let gadget = self.drawing.gadget;
        let mut instance = Instance::from(position.clone());
        (instance.comments, instance.moves) = (gadget.instance.comments.clone(), gadget.instance.moves);
        for (door, corridor) in gadget.doors.iter().zip(&self.corridors) {
            let (first, last) = (corridor[1], corridor[corridor.len() - 1]);
            let name = if door.name == door.square.to_string() { "door" } else { &door.name };
            let area = Area { low: first.min(last), high: first.max(last) };
            instance.marks.push(Mark::Region { area, name: name.into() });
        }
        instance
    }
}

fn corridor_tiles(door: &Door, size: u32, corridor_kind: CorridorKind) -> Vec<Tile> {
    match (corridor_kind, door.holes) {
        (CorridorKind::Wasting(moves), _) => vec![PAWN; moves as usize + 1],
        (CorridorKind::Passage, None) => vec![Tile::Empty],
        (CorridorKind::Passage, Some(holes)) => {
            [vec![PAWN], vec![Tile::Empty; holes.at(size) as usize]].concat()
        }
    }
}

/// The position with a railed row of these tiles at its top left, apart from the rest, and that row's number.
pub(super) fn with_strip(position: &Position, strip: &[Tile]) -> (Position, u32) {
    let own = position.setup();
    let row = position.board().height() + 1;
    let mut setup = Setup::new(own.width().max(strip.len() as u32), row + 1, Tile::Off);
    for square in position.board().squares() {
        setup.set(square, own.get(square));
        let open = Direction::ALL.into_iter().filter(|&side| own.is_open(square, side));
        open.for_each(|side| setup.open(square, side));
    }
    (0..).zip(strip).for_each(|(column, &tile)| setup.set(Square::new(column, row), tile));
    (setup.build().expect("a strip adds no anchor"), row)
}

/// Two kings and a hole: whichever king is behind can push the other into the hole, on every turn.
pub(super) fn shuttle(colour: Colour) -> [Tile; 3] {
    [Tile::Piece(Piece::king(colour)), Tile::Piece(Piece::king(colour)), Tile::Empty]
}

/// The position with the anchor on the king at `anchor`, or with no anchor.
pub(super) fn anchored(position: &Position, anchor: Option<Square>) -> Position {
    position.clone().anchored_at(anchor)
}

/// Makes a legal line of play from plies in which `absent` pushes somewhere else.
///
/// The board gets a strip with two kings of that colour and a hole, where they can push each other back and forth for
/// ever.
pub(crate) fn play_through<T>(board: &Instance, absent: Colour, line: &[&Ply<T>]) -> Playthrough {
    let play = play_as_far_as_legal(board, absent, line);
    assert_eq!(play.line.len(), line.len(), "the line came from the plain rules");
    play
}

/// [`play_through`], for a line that may push more pieces out of a door than this board has room for.
pub(super) fn play_as_far_as_legal<T>(board: &Instance, absent: Colour, line: &[&Ply<T>]) -> Playthrough {
    let (position, row) = with_strip(&board.position, &shuttle(absent));
    let mut board = Instance { position, ..board.clone() };
    let area = Area { low: Square::new(0, row), high: Square::new(2, row) };
    board.marks.push(Mark::Region { area, name: format!("{absent}'s push") });
    let shuttle = |column| Step { from: Square::new(column, row), to: Square::new(1, row) };
    let mut elsewhere = [shuttle(0), shuttle(2)].into_iter().cycle();
    let turn = |ply: &&Ply<T>| Some(Turn::new(ply.moves.clone(), ply.push.or_else(|| elsewhere.next())?));
    let replayed = line.iter().filter_map(turn).scan(board.position.clone(), |position, turn| {
        *position = position.play_within(&turn, board.move_limit()).ok()?.position;
        Some(turn)
    });
    Playthrough { line: replayed.collect(), board, strip_row: row }
}
