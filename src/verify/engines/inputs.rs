//! Positions to check: random ones, and simpler ones.

use itertools::Itertools;
use rand::seq::SliceRandom;
use rand::{Rng, RngExt};

use crate::format::{Instance, standard};
use crate::game::{Arrangements, Colour, Direction, Edge, MoveLimit, Piece, Position, Setup, Square, Tile};
use crate::runtime::Error;
use crate::verify::sweep;

/// The fewest and the most squares that a random board can be asked to have.
const FEWEST_SQUARES: u32 = 4;
const MOST_SQUARES: u32 = 10_000;

/// Only brute force can confirm that no number of moves mates, so larger random boards have a limit.
const UNLIMITED_SQUARES: u32 = 12;
/// The limits on moves that are drawn. A limit that is listed more often is likelier.
const MOVES: [u64; 7] = [0, 1, 1, 2, 2, 2, 3];

pub(in crate::verify) fn with_moves(position: Position, moves: MoveLimit) -> Instance {
    Instance { moves: Some(moves), ..position.into() }
}

/// The boards from which random positions are drawn.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum RandomBoards {
    /// Boards of any shape, each within a box of at most this many squares.
    Squares(u32),
    /// The standard board, with its pieces.
    Standard,
}

impl RandomBoards {
    pub(in crate::verify) fn check(self) -> Result<(), Error> {
        match self {
            Self::Squares(squares) => sweep::check_range("squares", squares, FEWEST_SQUARES..=MOST_SQUARES),
            Self::Standard => Ok(()),
        }
    }

    pub(in crate::verify) fn draw(self, rng: &mut impl Rng) -> Instance {
        match self {
            Self::Squares(squares) => random(squares, rng),
            Self::Standard => random_standard(rng),
        }
    }
}

/// Random positions without end, which the seed decides, each within a box of at most this many squares.
pub fn draws(squares: u32, seed: u64) -> Result<impl Iterator<Item = Instance>, Error> {
    RandomBoards::Squares(squares).check()?;
    Ok(sweep::draws(seed, move |rng| random(squares, rng)))
}

/// A position within a box of at most this many squares. One whose mover is stuck tests little, so it is kept
/// only as the last of a few draws.
pub(crate) fn random(squares: u32, rng: &mut impl Rng) -> Instance {
    let can_push = |instance: &Instance| {
        let mut nearby = Arrangements::new(&instance.position, instance.move_limit()).take(100);
        nearby.any(|(position, _)| position.legal_pushes().next().is_some())
    };
    (0..3).map(|_| draw(squares, rng)).find_or_last(can_push).expect("there are draws")
}

/// Boards differ in how full they are, and in how many edges are open. Both sides have a king.
fn draw(squares: u32, rng: &mut impl Rng) -> Instance {
    let area = rng.random_range(FEWEST_SQUARES.max(squares / 2)..=squares);
    let height = if rng.random_ratio(1, 3) { rng.random_range(1..=area.isqrt()) } else { area.isqrt() };
    let mut setup = Setup::new(area / height, height, Tile::Empty);
    let filled = rng.random_range(0.2..0.8);
    let open = rng.random_range(0.05..0.5);
    let mut places = setup.places().collect_vec();
    places.shuffle(rng);
    let mover = if rng.random() { Colour::White } else { Colour::Black };
    for &place in &places {
        let colour = if rng.random_ratio(3, 5) { mover } else { mover.other() };
        if rng.random_ratio(1, 12) {
            setup.set(place, Tile::Off);
        } else if rng.random_bool(filled) {
            let piece = if rng.random_ratio(1, 4) { Piece::king(colour) } else { Piece::pawn(colour) };
            setup.set(place, Tile::Piece(piece));
        }
        Direction::ALL.into_iter().filter(|_| rng.random_bool(open)).for_each(|side| setup.open(place, side));
    }
    setup.set(places[0], Tile::Piece(Piece::king(mover)));
    let is_opening = mover == Colour::White && rng.random();
    setup.set(
        places[1],
        if is_opening { Tile::Piece(Piece::king(Colour::Black)) } else { Tile::Anchored(mover.other()) },
    );
    setup.set(places[2], Tile::Piece(Piece::pawn(mover.other())));
    let moves = if area <= UNLIMITED_SQUARES && rng.random_ratio(1, 8) {
        MoveLimit::Unlimited
    } else {
        MoveLimit::AtMost(MOVES[rng.random_range(0..MOVES.len())])
    };
    with_moves(setup.build().expect("the board has squares, and at most one anchor"), moves)
}

/// Any position of the standard board, each as likely as another.
pub(crate) fn random_standard(rng: &mut impl Rng) -> Instance {
    standard::from_index(rng.random_range(0..standard::POSITIONS)).expect("the index is in range").into()
}

/// The position with fewer moves in a turn, or with one row, column, square, piece or open edge removed.
pub(in crate::verify) fn simpler(instance: &Instance) -> impl Iterator<Item = Instance> {
    let position = &instance.position;
    let moves = instance.move_limit();
    let board = position.board();
    let edited = move |edit: &dyn Fn(&mut Setup)| {
        let mut setup = position.setup();
        edit(&mut setup);
        setup.build().ok().filter(|new| new != position).map(|new| with_moves(new, moves))
    };
    let without = move |gone: &dyn Fn(Square) -> bool| {
        edited(&|setup| setup.places().filter(|&place| gone(place)).for_each(|x| setup.set(x, Tile::Off)))
    };
    let limits = (0..4).map(MoveLimit::AtMost).filter(move |&fewer| fewer < moves);
    let rows = (0..board.height()).map(move |row| without(&|square| square.row() == row));
    let columns = (0..board.width()).map(move |column| without(&|square| square.column() == column));
    let squares = board.squares().map(move |gone| without(&|square| square == gone));
    let pieces = board.squares().map(move |square| edited(&|setup| setup.set(square, Tile::Empty)));
    let sides = board.squares().flat_map(|square| Direction::ALL.map(|side| (square, side)));
    let open = sides.filter(|&(square, side)| board.edge(square, side) == Some(Edge::Open));
    let edges = open.map(move |(square, side)| edited(&|setup| setup.rail(square, side)));
    let boards = rows.chain(columns).chain(squares).chain(pieces).chain(edges).flatten();
    limits.map(|fewer| with_moves(position.clone(), fewer)).chain(boards)
}
